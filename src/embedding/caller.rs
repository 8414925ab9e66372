//! Calls with Rust's own types, wherever they are made from.

use super::convert::{Arguments, FromQscm, IntoQscm, Scope, Unfit};
use super::values::Function;
use crate::evaluator::values::value::Value;
use crate::{Error, FaultKind};

/// What runs a program: the interpreter, between runs or during one, or the sandbox.
pub(crate) trait Engine {
    fn scope(&mut self) -> Scope<'_>;
    fn call(&mut self, callee: Value, arguments: &[Value]) -> Result<Value, Error>;
    /// Collects if that is due, and gives whether what the host has made is within the limit.
    fn has_room(&mut self) -> bool;
}

/// Lets a host's function call back into the program that has called it. A closure gets a `Caller`
/// by taking `&mut Caller` as its first parameter.
pub struct Caller<'c>(pub(crate) &'c mut dyn Engine);

impl From<Unfit> for Error {
    fn from(why: Unfit) -> Self {
        match why.is_too_large {
            true => Self::fault(FaultKind::OutOfMemory, format!("out of memory: {why}")),
            false => Self::Data(why.to_string()),
        }
    }
}

impl Caller<'_> {
    /// Calls `function`. The program can go on after an error. If the host's function returns that
    /// error, the program meets the original fault or exit.
    pub fn invoke<R: FromQscm>(
        &mut self,
        function: &Function,
        arguments: impl Arguments,
    ) -> Result<R, Error> {
        let callee = function.into_qscm(&mut self.0.scope())?.0;
        self.apply(callee, arguments)
    }

    /// Converts by way of qscm: a [`Value`](crate::Value) to any type that it fits, or the reverse.
    pub fn convert<R: FromQscm>(&mut self, value: impl IntoQscm) -> Result<R, Error> {
        let scope = &mut self.0.scope();
        let result = value.into_qscm(scope).and_then(|value| R::from_qscm(value, scope));
        Ok(if self.0.has_room() { result } else { Err(Unfit::too_large()) }?)
    }

    #[inline]
    pub(crate) fn apply<R: FromQscm>(
        &mut self,
        callee: Value,
        arguments: impl Arguments,
    ) -> Result<R, Error> {
        // Most calls have few arguments, and allocating for them would be much of the call's time.
        let (mut few, mut many, mut count) = ([Value::ZERO; 4], Vec::new(), 0);
        arguments.each(&mut self.0.scope(), |argument| {
            match few.get_mut(count) {
                Some(slot) => *slot = argument.0,
                None if many.is_empty() => many = [&few[..], &[argument.0]].concat(),
                None => many.push(argument.0),
            }
            count += 1;
        })?;
        let result = self.0.call(callee, few.get(..count).unwrap_or(&many))?;
        self.take(result)
    }

    #[inline]
    pub(crate) fn take<R: FromQscm>(&mut self, value: Value) -> Result<R, Error> {
        let scope = &mut self.0.scope();
        Ok(R::from_qscm(scope.raw(value), scope)?)
    }
}
