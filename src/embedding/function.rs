//! Rust closures that qscm can call.

use std::any::Any;
use std::cell::RefCell;
use std::fmt::Display;
use std::ops::Range;

use super::caller::{Caller, Engine};
use super::convert::{FromQscm, IntoQscm, Scope, Unfit};
use super::data;
use super::handle::{LOCKED_TWICE, unless_locked_twice};
use super::kind::Kind;
use crate::Error;
use crate::evaluator::evaluation::host::{Host, Refusal};
use crate::evaluator::evaluation::machine::Machine;
use crate::evaluator::fault::Cause;
use crate::evaluator::values::value::Value;
use crate::syntax::source::Span;

/// A closure of up to eight arguments, each [`FromQscm`], `&str`, `&[u8]` or `&[T]`, that gives
/// an [`IntoQscm`], or a `Result` of one with any error that can be displayed.
///
/// It may take `&mut Caller` first. It can then be re-entered, and so must be `Fn`.
/// `Signature` is inferred.
pub trait HostFunction<'a, Signature> {
    #[doc(hidden)]
    fn into_body(self) -> Body<'a>;
}

type Closure<'a> = dyn Fn(&mut Caller, &[Value]) -> Result<Value, Failure> + 'a;

pub struct Body<'a> {
    parameter_count: usize,
    closure: Box<Closure<'a>>,
}

pub enum Failure {
    Argument(usize, Unfit),
    Result(Unfit),
    Message(String),
    /// An error from a callback into the program, which the host's function has passed on.
    Relayed(Box<Error>),
}

/// A closure's parameter, which may borrow from what is `Held` for the call.
pub trait Parameter {
    type Held: FromQscm;
    type Given<'h>;
    fn give(held: &mut Option<Self::Held>) -> Option<Self::Given<'_>>;
}

impl<T: FromQscm> Parameter for T {
    type Held = T;
    type Given<'h> = T;
    fn give(held: &mut Option<T>) -> Option<T> {
        held.take()
    }
}

impl Parameter for &str {
    type Held = String;
    type Given<'h> = &'h str;
    fn give(held: &mut Option<String>) -> Option<&str> {
        held.as_deref()
    }
}

impl<T: 'static> Parameter for &[T]
where
    Vec<T>: FromQscm,
{
    type Held = Vec<T>;
    type Given<'h> = &'h [T];
    fn give(held: &mut Option<Vec<T>>) -> Option<&[T]> {
        held.as_deref()
    }
}

pub trait Outcome {
    fn into_value(self, caller: &mut Caller) -> Result<Value, Failure>;
}

impl<T: IntoQscm> Outcome for T {
    #[inline]
    fn into_value(self, caller: &mut Caller) -> Result<Value, Failure> {
        self.into_qscm(&mut caller.0.scope()).map(|raw| raw.0).map_err(Failure::Result)
    }
}

impl<T: IntoQscm, E: Display + 'static> Outcome for Result<T, E> {
    #[inline]
    fn into_value(self, caller: &mut Caller) -> Result<Value, Failure> {
        let fail = |error: E| {
            let message = error.to_string();
            let own = (Box::new(error) as Box<dyn Any>).downcast::<Error>();
            own.map_or(Failure::Message(message), Failure::Relayed)
        };
        self.map_err(fail)?.into_value(caller)
    }
}

#[inline]
fn argument<T: FromQscm>(
    caller: &mut Caller,
    arguments: &[Value],
    index: &mut usize,
) -> Result<Option<T>, Failure> {
    let scope = &mut caller.0.scope();
    *index += 1;
    let converted = T::from_qscm(scope.raw(arguments[*index - 1]), scope);
    converted.map(Some).map_err(|why| Failure::Argument(*index, why))
}

macro_rules! host_functions {
    () => { host_functions!(@); };
    (@ $($name:ident)*) => {
        // The closure has two bounds. The first lets Rust infer its parameter types, and the second
        // is the one through which it is called.
        #[allow(non_snake_case, unused_variables, unused_mut)]
        impl<'a, Function, R: Outcome, $($name: Parameter),*> HostFunction<'a, fn($($name),*) -> R> for Function
        where
            Function: FnMut($($name),*) -> R + FnMut($($name::Given<'_>),*) -> R + 'a,
        {
            fn into_body(self) -> Body<'a> {
                fn call<R, $($name),*>(mut function: impl FnMut($($name),*) -> R, ($($name,)*): ($($name,)*)) -> R {
                    function($($name),*)
                }
                let function = RefCell::new(self);
                let closure = move |caller: &mut Caller, arguments: &[Value]| {
                    let mut index = 0;
                    $(let mut $name = argument::<$name::Held>(caller, arguments, &mut index)?;)*
                    let given = ($($name::give(&mut $name).expect("it was just converted"),)*);
                    call(&mut *function.borrow_mut(), given).into_value(caller)
                };
                Body { parameter_count: <[&str]>::len(&[$(stringify!($name)),*]), closure: Box::new(closure) }
            }
        }

        #[allow(non_snake_case, unused_variables, unused_mut)]
        impl<'a, Function, R: Outcome, $($name: Parameter),*> HostFunction<'a, (fn($($name),*) -> R,)> for Function
        where
            Function: Fn(&mut Caller, $($name),*) -> R + Fn(&mut Caller, $($name::Given<'_>),*) -> R + 'a,
        {
            fn into_body(self) -> Body<'a> {
                fn call<R, $($name),*>(
                    function: impl Fn(&mut Caller, $($name),*) -> R,
                    caller: &mut Caller,
                    ($($name,)*): ($($name,)*),
                ) -> R {
                    function(caller, $($name),*)
                }
                let closure = move |caller: &mut Caller, arguments: &[Value]| {
                    let mut index = 0;
                    $(let mut $name = argument::<$name::Held>(caller, arguments, &mut index)?;)*
                    let given = ($($name::give(&mut $name).expect("it was just converted"),)*);
                    call(&self, caller, given).into_value(caller)
                };
                Body { parameter_count: <[&str]>::len(&[$(stringify!($name)),*]), closure: Box::new(closure) }
            }
        }
    };
    ($first:ident $($name:ident)*) => {
        host_functions!(@ $first $($name)*);
        host_functions!($($name)*);
    };
}

host_functions!(A B C D E F G H);

impl<'a> Body<'a> {
    pub(crate) fn with_kinds(
        kinds: &[Kind],
        closure: impl FnMut(&[lexpr::Value]) -> Result<lexpr::Value, String> + 'a,
    ) -> Self {
        let (parameter_count, kinds, closure) =
            (kinds.len(), kinds.to_vec(), RefCell::new(closure));
        let closure = move |caller: &mut Caller, arguments: &[Value]| {
            let scope = caller.0.scope();
            let export = |(position, (kind, argument)): (usize, (&Kind, &Value))| {
                kind.export(scope.raw(*argument), &scope)
                    .map_err(|why| Failure::Argument(position, why))
            };
            let passed: Result<Vec<_>, _> =
                (1..).zip(kinds.iter().zip(arguments)).map(export).collect();
            closure.borrow_mut()(&passed?).into_value(caller)
        };
        Self { parameter_count, closure: Box::new(closure) }
    }
}

/// A host's functions, with their names. A later function hides an earlier one of that name.
#[derive(Default)]
pub(crate) struct Functions<'a>(pub Vec<(String, Body<'a>)>);

impl Functions<'_> {
    pub fn parameter_count(&self, function: usize) -> usize {
        self.0[function].1.parameter_count
    }

    pub fn apply(
        &self,
        function: usize,
        engine: &mut dyn Engine,
        arguments: &[Value],
    ) -> Result<Value, Refusal> {
        let (name, takes) = (&self.0[function].0, self.parameter_count(function));
        if takes != arguments.len() {
            return Err(Refusal::Fault(Cause::HostArity(name.clone(), takes, arguments.len())));
        }
        let closure = &self.0[function].1.closure;
        let outcome = unless_locked_twice(|| closure(&mut Caller(engine), arguments));
        outcome.unwrap_or_else(|| Err(Failure::Message(LOCKED_TWICE.into()))).map_err(|failure| {
            let failed = |why: &dyn Display| Cause::HostFailed(format!("`{name}` failed: {why}"));
            Refusal::Fault(match failure {
                Failure::Argument(_, why) | Failure::Result(why) if why.is_too_large => {
                    Cause::OutOfMemory(engine.scope().limit())
                }
                Failure::Argument(position, why) => {
                    Cause::HostArgument(format!("argument {position} of `{name}`: {why}"))
                }
                Failure::Result(why) => failed(&why),
                Failure::Message(message) => failed(&message),
                Failure::Relayed(error) => match *error {
                    Error::Exit(status) => return Refusal::Exit(status),
                    Error::Fault(fault) => Cause::Relayed(fault.kind, fault.diagnostic.into()),
                    other => failed(&other),
                },
            })
        })
    }
}

impl Host for Functions<'_> {
    fn find(&self, name: &str) -> Option<usize> {
        self.0.iter().rposition(|(known, _)| known == name)
    }

    fn show(&self, value: Value, machine: &Machine) -> String {
        data::show(&data::preview(value, machine.program, &machine.state.heap))
    }

    fn call(
        &self,
        function: usize,
        machine: &mut Machine,
        slots: Range<usize>,
        span: Span,
    ) -> Result<Value, Refusal> {
        // The arguments are copied, since the function may call back and move the stack.
        let given = &machine.stack[slots.clone()];
        let (mut few, mut many) = ([Value::ZERO; 8], Vec::new());
        let arguments: &[Value] = if let Some(few) = few.get_mut(..given.len()) {
            few.copy_from_slice(given);
            few
        } else {
            many.extend_from_slice(given);
            &many
        };
        self.apply(function, &mut Running { machine, top: slots.end, span }, arguments)
    }
}

/// The interpreter, while it waits for a host's function that was called at `span`.
struct Running<'m, 'p> {
    machine: &'m mut Machine<'p>,
    top: usize,
    span: Span,
}

impl Engine for Running<'_, '_> {
    fn scope(&mut self) -> Scope<'_> {
        let machine = &mut *self.machine;
        Scope::new(&mut machine.state.heap, machine.program, machine.settings.max_memory)
    }

    fn has_room(&mut self) -> bool {
        self.machine.has_room_for_host(self.top, &[])
    }

    fn call(&mut self, callee: Value, arguments: &[Value]) -> Result<Value, Error> {
        self.machine
            .call_from_host(callee, arguments, self.top, self.span)
            .map_err(|ending| Error::ended(ending, self.machine.program, &self.machine.state.heap))
    }
}
