//! Calls of externs: every value is checked as it crosses, in either direction.

use std::io;

use super::machine::{Machine, Site, Stop};
use super::node::{Node, node};
use crate::evaluator::fault::{Cause, Crossing, Flaw, ForeignFault};
use crate::evaluator::primitives::streams::StreamError;
use crate::evaluator::values::value::{HANDLE, HOST, OBJECT, POINTER, PRIMITIVE, Value};
use crate::syntax::ast::{DeclarationId, Program};
use crate::syntax::diagnostic::Diagnostic;
use crate::syntax::foreign::{MOST_PARAMETERS, Type, TypeKind};
use crate::syntax::source::Span;
use crate::syntax::text::io_reason;

/// What C can ask of the interpreter that has called it.
pub trait Waiting {
    /// Calls a closure for C, with `words` as its arguments. `site` is the extern and the parameter
    /// through which C was given the closure. Gives the closure's result, or `None` to abandon the
    /// call of C.
    fn call_back(&mut self, site: Option<(DeclarationId, usize)>, words: &[u64]) -> Option<u64>;

    /// C is ending the process. This writes out the program's buffers, and gives whether all is
    /// well. If it is not, it has said so on standard error.
    fn save_output(&mut self) -> bool;
}

/// The way to call C functions. Each value crosses as one word: an integer, a float's bits or an
/// address.
pub trait C {
    fn call(
        &self,
        program: &Program,
        declaration: DeclarationId,
        arguments: &[u64],
        waiting: &mut dyn Waiting,
    ) -> Result<u64, Failure>;

    /// The string at an address that C has just given as one.
    fn string_at(&self, address: u64) -> Vec<u8>;

    /// Adds `bytes` to C's standard output, unless the program's goes elsewhere.
    fn share_output(&self, bytes: &[u8]) -> Option<io::Result<()>>;

    fn flush_output(&self) -> io::Result<()>;
}

pub enum Failure {
    Abandoned,
    /// C has crashed with this signal.
    Crashed(i32),
    /// C has called `exit` with this status, in a process that is not its to end.
    Exited(u8),
    Unavailable(Box<Diagnostic>),
}

/// A call of C that is in progress, and where its arguments are.
pub struct CCall {
    declaration: DeclarationId,
    frame: usize,
}

/// A machine that has called the extern `id` at `span`, and whose stack is in use up to `top`.
struct WaitingMachine<'m, 'p> {
    machine: &'m mut Machine<'p>,
    id: DeclarationId,
    top: usize,
    span: Span,
}

impl Waiting for WaitingMachine<'_, '_> {
    fn call_back(&mut self, site: Option<(DeclarationId, usize)>, words: &[u64]) -> Option<u64> {
        self.machine.call_back(site, words, self.top, self.span).unwrap_or_else(|fault| {
            let id = site.map_or(self.id, |site| site.0);
            self.machine.fault(Cause::Foreign(id, fault), self.span);
            None
        })
    }

    fn save_output(&mut self) -> bool {
        let Machine { streams, state, .. } = &mut *self.machine;
        let mut failures = Vec::new();
        // Whoever has closed the pipe has all the output that they want.
        if let Err(StreamError::Write(error)) = streams.flush()
            && error.kind() != io::ErrorKind::BrokenPipe
        {
            failures.push(format!("cannot write standard output: {}", io_reason(&error)));
        }
        failures.extend(state.heap.flush_files().into_iter().map(|(message, _)| message));
        for byte in failures.iter().flat_map(|message| format!("error: {message}\n").into_bytes()) {
            _ = streams.put_error(byte);
        }
        failures.is_empty()
    }
}

/// A function's arguments are the first slots of its frame.
pub struct CallForeign(pub DeclarationId, pub Site);

node!([] CallForeign, |self, machine, frame| {
    let declaration = &machine.program.declarations[self.0];
    let span = machine.user_call.filter(|_| !declaration.is_constant).unwrap_or(self.1.span);
    let (lent, top) = (machine.lent.len(), frame + self.1.depth);
    let result = match declaration.is_from_host {
        true => machine.call_host_extern(self.0, frame, top, span),
        false => machine.call_c(self.0, frame, top, span),
    };
    machine.lent.truncate(lent);
    result.unwrap_or_else(|fault| machine.fault(Cause::Foreign(self.0, fault), span))
});

impl Machine<'_> {
    fn call_host_extern(
        &mut self,
        id: DeclarationId,
        frame: usize,
        top: usize,
        span: Span,
    ) -> Result<Value, ForeignFault> {
        let declaration = &self.program.declarations[id];
        let (parameters, result) =
            (&declaration.signature.parameters, &declaration.signature.result);
        for (index, wanted) in parameters.iter().enumerate() {
            self.check(self.stack[frame + index], wanted, OBJECT, Crossing::Argument(index))?;
        }
        let function = self.host.find(&declaration.name).ok_or(ForeignFault::NotSupplied)?;
        let value = self.call_host(function, top - parameters.len()..top, span);
        match result.kind {
            _ if value.is_signal() => Ok(value),
            TypeKind::Void => Ok(Value::ZERO),
            _ => self.check(value, result, OBJECT, Crossing::Result).map(|()| value),
        }
    }

    fn call_c(
        &mut self,
        id: DeclarationId,
        frame: usize,
        top: usize,
        span: Span,
    ) -> Result<Value, ForeignFault> {
        let (program, c) = (self.program, self.c.ok_or(ForeignFault::NotSupplied)?);
        let signature = &program.declarations[id].signature;
        let (mut words, mut literals) = ([0; MOST_PARAMETERS], Vec::new());
        for (index, wanted) in signature.parameters.iter().enumerate() {
            let value = self.stack[frame + index];
            words[index] = self.give(value, wanted, Crossing::Argument(index))?;
            literals.extend(self.literal_bytes(value).map(|bytes| (value, bytes.to_vec())));
        }
        if let Err(error) = self.streams.hand_over() {
            return Ok(self.stop(Stop::Stream(error)));
        }
        self.c_calls.push(CCall { declaration: id, frame });
        let mut waiting = WaitingMachine { machine: self, id, top, span };
        let outcome = c.call(program, id, &words[..signature.parameters.len()], &mut waiting);
        self.c_calls.pop();
        let mut written = None;
        for (literal, before) in literals {
            let bytes = &mut self.state.heap.blocks.entries[literal.owner()].bytes;
            written = written.or((**bytes != before).then_some(literal));
            bytes.copy_from_slice(&before);
        }
        match (outcome, written) {
            (Err(Failure::Abandoned), _) => Ok(Value::STOP),
            (Err(Failure::Exited(status)), _) => Ok(self.stop(Stop::Exit(status, span))),
            (Err(Failure::Crashed(signal)), _) => Err(ForeignFault::Crashed(signal)),
            (Err(Failure::Unavailable(why)), _) => Err(ForeignFault::Unavailable(why)),
            (_, Some(literal)) => Err(ForeignFault::WroteLiteral(literal)),
            (Ok(word), None) => self.take(word, &signature.result, Crossing::Result, top, span),
        }
    }

    fn literal_bytes(&self, value: Value) -> Option<&[u8]> {
        let block = self.state.heap.blocks.entries.get(value.owner());
        Some(&block.filter(|block| value.kind() == POINTER && block.is_literal)?.bytes)
    }

    /// Gives `None` once the machine has stopped.
    fn call_back(
        &mut self,
        site: Option<(DeclarationId, usize)>,
        words: &[u64],
        top: usize,
        span: Span,
    ) -> Result<Option<u64>, ForeignFault> {
        let (id, parameter) = site.ok_or(ForeignFault::LateCallback)?;
        let lender = self.c_calls.iter().rfind(|call| call.declaration == id);
        let callee = self.stack[lender.ok_or(ForeignFault::LateCallback)?.frame + parameter];
        let TypeKind::Fun(signature) =
            &self.program.declarations[id].signature.parameters[parameter].kind
        else {
            return Err(ForeignFault::LateCallback);
        };
        if !self.reserve_slots(top + words.len(), &span) {
            return Ok(None);
        }
        for (index, (word, given)) in words.iter().zip(&signature.parameters).enumerate() {
            let crossing = Crossing::CallbackArgument(index);
            self.stack[top + index] = self.take(*word, given, crossing, top + index, span)?;
            if self.stack[top + index].is_signal() {
                return Ok(None);
            }
        }
        self.user_call = Some(span);
        let result = self.call(callee, top, words.len(), &span);
        if result.is_signal() {
            if let Some(Stop::Fault(fault)) = &mut self.stop {
                fault.has_left_c = true;
            }
            return Ok(None);
        }
        let word = self.give(result, &signature.result, Crossing::CallbackResult)?;
        Ok(self
            .streams
            .hand_over()
            .map_err(|error| self.stop(Stop::Stream(error)))
            .ok()
            .map(|()| word))
    }

    /// Checks that `value` fits the type `wanted`. `handle` is the kind of value that a handle must
    /// be, which differs between C and a Rust host.
    fn check(
        &self,
        value: Value,
        wanted: &Type,
        handle: u8,
        crossing: Crossing,
    ) -> Result<(), ForeignFault> {
        let heap = &self.state.heap;
        let flaw = match (&wanted.kind, value.kind()) {
            (TypeKind::Void, _) => return Ok(()),
            (TypeKind::Handle, kind) if kind == handle => return Ok(()),
            (TypeKind::Float, _) if value.is_float() => return Ok(()),
            (TypeKind::Int, _) if value.is_integer() => return Ok(()),
            (TypeKind::Int | TypeKind::Float, _) => Flaw::Kind,
            _ if value.is_zero() => return Ok(()),
            (TypeKind::String | TypeKind::Bytes, POINTER) if heap.bytes_from(value).is_none() => {
                Flaw::OutsideBlock
            }
            (TypeKind::String, POINTER) if heap.string_at(value).is_none() => Flaw::Unended,
            (TypeKind::String | TypeKind::Bytes, POINTER) | (TypeKind::Fun(_), HOST) => {
                return Ok(());
            }
            (TypeKind::Fun(signature), kind) if value.is_fun() || kind == PRIMITIVE => {
                let takes = match value.as_primitive() {
                    Some(primitive) => primitive.parameter_count(),
                    None => self.program.functions[value.owner()].parameters.len(),
                };
                if takes == signature.parameters.len() {
                    return Ok(());
                }
                Flaw::Arity { takes, given: signature.parameters.len() }
            }
            _ => Flaw::Kind,
        };
        Err(ForeignFault::Unfit { crossing, wanted: wanted.kind.word(), value, flaw })
    }

    /// A block that C is given stays until the call of C returns.
    fn give(
        &mut self,
        value: Value,
        wanted: &Type,
        crossing: Crossing,
    ) -> Result<u64, ForeignFault> {
        self.check(value, wanted, HANDLE, crossing)?;
        Ok(match wanted.kind {
            TypeKind::Void => 0,
            TypeKind::Fun(_) => (!value.is_zero()).into(),
            _ if value.kind() == POINTER => {
                self.lent.push(value);
                let bytes = &mut self.state.heap.blocks.entries[value.owner()].bytes;
                bytes.as_mut_ptr().expose_provenance() as u64 + value.bits as u64
            }
            _ => value.bits as u64,
        })
    }

    fn take(
        &mut self,
        word: u64,
        given: &Type,
        crossing: Crossing,
        top: usize,
        span: Span,
    ) -> Result<Value, ForeignFault> {
        Ok(match (&given.kind, self.c) {
            (TypeKind::Int, _) => Value::integer(word as i64),
            (TypeKind::Float, _) => Value::float(f64::from_bits(word)),
            _ if word == 0 => Value::ZERO,
            (TypeKind::Bytes, _) => self.pointer_at(word).ok_or(ForeignFault::NoBlock(crossing))?,
            (TypeKind::String, Some(c)) => {
                let string = self.string(&c.string_at(word), top, span);
                string.unwrap_or_else(|cause| self.fault(cause, span))
            }
            _ => Value::new(HANDLE, 0, word as i64),
        })
    }

    /// Finds the block that contains `address`. The blocks that C has been lent are the most
    /// likely. One block may start where another ends, so a block's end is only a second choice.
    fn pointer_at(&self, address: u64) -> Option<Value> {
        let blocks = &self.state.heap.blocks.entries;
        let within = |block: usize, end: u64| {
            let offset = address.checked_sub(blocks[block].bytes.as_ptr().addr() as u64)?;
            (offset < blocks[block].bytes.len() as u64 + end).then_some(Value::new(
                POINTER,
                block,
                offset as i64,
            ))
        };
        let lent = || self.lent.iter().map(|pointer| pointer.owner());
        (lent().find_map(|block| within(block, 0)))
            .or_else(|| lent().find_map(|block| within(block, 1)))
            .or_else(|| (0..blocks.len()).find_map(|block| within(block, 0)))
    }
}
