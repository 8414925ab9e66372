//! Carries values into and out of a module. On the host's side they are held as the interpreter's
//! values, in a separate heap. So the same host closures and conversions serve both the interpreter
//! and the sandbox.

use std::collections::hash_map::{Entry, HashMap};
use std::sync::Arc;

use wasmi::{Func, FuncType, Val, ValType};

use super::running::Running;
use crate::embedding::caller::Engine;
use crate::embedding::convert::{FromQscm, IntoQscm, Scope, Unfit};
use crate::evaluator::evaluation::host::Refusal;
use crate::evaluator::fault::{Cause, kind_of};
use crate::evaluator::values::heap::Heap;
use crate::evaluator::values::value::{HANDLE, HOST, OBJECT, Value};
use crate::syntax::ast::Program;
use crate::syntax::text::{quoted, takes_but_is_given};
use crate::{Error, FaultKind};

/// The host's handles are numbers that no address has.
const FIRST_HANDLE: u32 = 1 << 31;

#[derive(Clone, PartialEq)]
enum Kind {
    Number,
    String,
    Bytes,
    Handle,
    Fun(Signature),
}

/// The kind of the result, and then of each parameter.
#[derive(Clone, PartialEq)]
pub struct Signature(Arc<[Kind]>);

impl Signature {
    /// Reads a function's signature from the notes that the compiler has left in the module. A
    /// function with no note takes and gives numbers.
    pub fn of(
        notes: &HashMap<String, String>,
        way: &str,
        name: &str,
        types: &FuncType,
    ) -> Result<Self, Error> {
        let plain = || Self(vec![Kind::Number; types.params().len() + 1].into());
        let signature =
            notes.get(&format!("{way} {name}")).map_or_else(plain, |note| Self::parse(note, ' '));
        if signature.fits(types) {
            return Ok(signature);
        }
        Err(Error::Module(format!(
            "the module's {way} {} has a type that cannot cross",
            quoted(name.as_bytes())
        )))
    }

    fn parse(note: &str, separator: char) -> Self {
        let kind = |word: &str| match word {
            "string" => Kind::String,
            "bytes" => Kind::Bytes,
            "handle" => Kind::Handle,
            _ => word
                .strip_prefix("fun,")
                .map_or(Kind::Number, |inner| Kind::Fun(Self::parse(inner, ','))),
        };
        Self(note.split(separator).map(kind).collect())
    }

    fn fits(&self, types: &FuncType) -> bool {
        let is_fit = |(kind, given): (&Kind, &ValType)| match kind {
            Kind::Number => given.is_num(),
            _ => *given == ValType::I32,
        };
        self.0.len() == types.params().len() + 1
            && types.results().len() <= 1
            && self
                .0
                .iter()
                .zip(types.results())
                .chain(self.0[1..].iter().zip(types.params()))
                .all(is_fit)
    }
}

#[derive(Default)]
pub struct Shared {
    heap: Heap,
    /// Conversions need a program. This one defines no kinds of record.
    program: Program,
    /// The host's objects that the module has been given, by their numbers. They are never
    /// released, because a module does not say when it has finished with an object.
    objects: HashMap<usize, Value>,
    object_bytes: usize,
    /// The exports and callbacks that the host has been given. The host sees each as a value of the
    /// kind `HOST`.
    callees: Vec<(String, Func, Signature)>,
    numbers: HashMap<String, usize>,
}

impl Shared {
    fn callee(&mut self, name: &str, function: Func, signature: Signature) -> Value {
        let number = *self.numbers.entry(name.into()).or_insert(self.callees.len());
        if number == self.callees.len() {
            self.callees.push((name.into(), function, signature));
        }
        Value::new(HOST, 0, number as i64)
    }

    /// Keeps `object` for the module, unless all that it has would then be more than `limit`.
    fn keep_object(&mut self, object: Value, limit: usize) -> Result<(), Error> {
        if let Entry::Vacant(entry) = self.objects.entry(object.index()) {
            let bytes = self.object_bytes.saturating_add(self.heap.kept.size_of(object));
            if bytes > limit {
                let message = "out of memory: the module's handles are larger than the limit";
                return Err(Error::fault(FaultKind::OutOfMemory, message));
            }
            self.object_bytes = bytes;
            entry.insert(object);
        }
        Ok(())
    }

    /// Collects the host's side of the heap. Only the module's objects are roots, because every
    /// value in transit has been converted by now.
    fn collect_if_due(&mut self) {
        if self.heap.is_collection_due(1) {
            self.heap.collect(&[&self.objects.values().copied().collect::<Vec<_>>()], usize::MAX);
        }
    }
}

impl Running<'_, '_> {
    pub fn export(&mut self, name: &str) -> Result<Value, Error> {
        let machine = &mut *self.machine;
        machine.shared.collect_if_due();
        if let Some(number) = machine.shared.numbers.get(name) {
            return Ok(Value::new(HOST, 0, *number as i64));
        }
        let absent =
            || Error::Module(format!("the module does not export {}", quoted(name.as_bytes())));
        let function = machine.function(name).ok_or_else(absent)?;
        let signature =
            Signature::of(&machine.notes, "export", name, &function.ty(&machine.store))?;
        Ok(machine.shared.callee(name, function, signature))
    }

    pub fn call_import(&mut self, index: usize, arguments: &[Val]) -> Result<Option<Val>, Error> {
        self.machine.shared.collect_if_due();
        let (function, signature, result) = self.machine.imports[index].clone();
        let given = signature.0[1..].iter().zip(arguments);
        let values: Result<Vec<_>, _> = given.map(|(kind, value)| self.take(kind, value)).collect();
        let functions = self.functions;
        let value = functions.apply(function, self, &values?).map_err(|refusal| match refusal {
            Refusal::Exit(status) => Error::Exit(status),
            Refusal::Fault(Cause::Relayed(kind, diagnostic)) => {
                Error::Fault(crate::Fault::new(kind, *diagnostic))
            }
            Refusal::Fault(
                ref cause @ (Cause::HostArgument(ref message) | Cause::HostFailed(ref message)),
            ) => Error::fault(kind_of(cause), message),
            Refusal::Fault(_) => Unfit::too_large().into(),
        })?;
        let subject = || format!("the result of `{}`", functions.0[function].0);
        result.map(|wanted| self.give(&signature.0[0], wanted, value, subject)).transpose()
    }

    fn take(&mut self, kind: &Kind, value: &Val) -> Result<Value, Error> {
        let outside = || {
            Error::fault(FaultKind::Pointer, "the module has given a pointer that leads nowhere")
        };
        let address = match (kind, value) {
            (_, Val::I64(number)) => return Ok(Value::integer(*number)),
            (_, Val::F32(float)) => return Ok(Value::float(float.to_float().into())),
            (_, Val::F64(float)) => return Ok(Value::float(float.to_float())),
            (Kind::Number, _) | (_, Val::I32(0)) => {
                return Ok(Value::integer(value.i32().unwrap_or(0).into()));
            }
            _ => value.i32().unwrap_or(0) as u32,
        };
        match kind {
            Kind::String => {
                let mut text = self.machine.string_at(address).ok_or_else(outside)?;
                text.push(0);
                Ok(text.into_qscm(&mut self.scope())?.0)
            }
            Kind::Bytes => {
                let room = self.call_helper("qscm_room", address)? as usize;
                let bytes =
                    self.machine.memory().get(address as usize..).and_then(|rest| rest.get(..room));
                Ok(bytes.ok_or_else(outside)?.to_vec().into_qscm(&mut self.scope())?.0)
            }
            Kind::Fun(signature) => {
                let machine = &mut *self.machine;
                let table = machine.instance.get_table(&machine.store, "__indirect_function_table");
                let item = table.and_then(|table| table.get(&machine.store, address.into()));
                let function =
                    item.and_then(|item| item.as_func()?.val().map(|function| **function));
                let function = function
                    .filter(|it| signature.fits(&it.ty(&machine.store)))
                    .ok_or_else(outside)?;
                Ok(machine.shared.callee(
                    &format!("callback {address}"),
                    function,
                    signature.clone(),
                ))
            }
            _ => {
                let object =
                    self.machine.shared.objects.get(&(address.wrapping_sub(FIRST_HANDLE) as usize));
                Ok(object.copied().unwrap_or(Value::new(HANDLE, 0, address.into())))
            }
        }
    }

    fn give(
        &mut self,
        kind: &Kind,
        wanted: ValType,
        value: Value,
        subject: impl Fn() -> String,
    ) -> Result<Val, Error> {
        let unfit =
            |why: Unfit| Error::fault(FaultKind::WrongKind, why.within(subject()).to_string());
        let scope = &mut self.scope();
        let raw = scope.raw(value);
        let bytes = match (kind, wanted) {
            (_, ValType::I64) => return i64::from_qscm(raw, scope).map(Val::from).map_err(unfit),
            (_, ValType::F32) => return f32::from_qscm(raw, scope).map(Val::from).map_err(unfit),
            (_, ValType::F64) => return f64::from_qscm(raw, scope).map(Val::from).map_err(unfit),
            (Kind::Number, _) => {
                return i64::from_qscm(raw, scope)
                    .map(|number| Val::I32(number as i32))
                    .map_err(unfit);
            }
            _ if value.is_zero() => return Ok(Val::I32(0)),
            (Kind::String | Kind::Bytes, _) => Vec::<u8>::from_qscm(raw, scope).map_err(unfit)?,
            (Kind::Handle, _) if value.kind() == HANDLE => return Ok(Val::I32(value.bits as i32)),
            (Kind::Handle, _) if value.kind() == OBJECT => {
                self.machine.shared.keep_object(value, self.settings.max_memory)?;
                return Ok(Val::I32((FIRST_HANDLE + value.bits as u32) as i32));
            }
            _ => return Err(unfit(Unfit::expected("a handle", raw))),
        };
        // The extra byte is a final 0, in case the module uses these bytes as a string.
        let size = u32::try_from(bytes.len() + 1).map_err(|_| Unfit::too_large())?;
        let address = self.call_helper("qscm_allocate", size)?;
        let space = self
            .machine
            .memory()
            .get_mut(address as usize..)
            .and_then(|rest| rest.get_mut(..bytes.len()));
        space.ok_or_else(Unfit::too_large)?.copy_from_slice(&bytes);
        Ok(Val::I32(address as i32))
    }

    fn call_helper(&mut self, name: &str, argument: u32) -> Result<u32, Error> {
        let absent = || Error::Module(format!("the module does not export `{name}`"));
        let function = self.machine.function(name).ok_or_else(absent)?;
        let result = self.execute(function, &[Val::I32(argument as i32)])?;
        Ok(result.and_then(|value| value.i32()).ok_or_else(absent)? as u32)
    }
}

impl Engine for Running<'_, '_> {
    fn scope(&mut self) -> Scope<'_> {
        let Shared { heap, program, .. } = &mut self.machine.shared;
        Scope::new(heap, program, self.settings.max_memory)
    }

    fn has_room(&mut self) -> bool {
        self.machine.shared.collect_if_due();
        true
    }

    fn call(&mut self, callee: Value, arguments: &[Value]) -> Result<Value, Error> {
        let (name, function, signature) = self.machine.shared.callees[callee.index()].clone();
        let (name, types) = (quoted(name.as_bytes()), function.ty(&self.machine.store));
        if types.params().len() != arguments.len() {
            let message = takes_but_is_given(&name, types.params().len(), arguments.len());
            return Err(Error::fault(FaultKind::Arity, message));
        }
        let mut values = Vec::new();
        for (index, (wanted, value)) in (1..).zip(types.params().iter().zip(arguments)) {
            let subject = || format!("argument {index} of {name}");
            values.push(self.give(&signature.0[index], *wanted, *value, subject)?);
        }
        self.execute(function, &values)?
            .map_or(Ok(Value::ZERO), |result| self.take(&signature.0[0], &result))
    }
}
