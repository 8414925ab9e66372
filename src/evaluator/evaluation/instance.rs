//! One interpreter: it keeps a program's state from one run to the next.

use std::any::Any;
use std::cell::OnceCell;
use std::io::{self, Read, Write};
use std::mem::take;
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::call::{Body, CallStack};
use super::foreign::C;
use super::host::Host;
use super::lower::lower_form;
use super::machine::{Machine, Settings, State, Stop};
use super::node::Node;
use crate::evaluator::fault::Cause;
use crate::evaluator::primitives::streams::{ReadAhead, StreamError, Streams};
use crate::evaluator::values::value::Value;
use crate::syntax::ast::{Expr, GlobalId, Meaning, Module, Program};
use crate::syntax::diagnostic::Diagnostic;
use crate::syntax::source::Span;
use crate::syntax::stack::{drop_trees, forget_spare, no_room};
use crate::syntax::text::io_reason;

const SPARE_BYTES: usize = 64 << 10;
const KEPT_SLOTS: usize = 8 << 10;
const FAULT_STATUS: u8 = 70;

#[derive(Default)]
pub struct Instance {
    pub settings: Settings,
    pub state: State,
    bodies: Vec<OnceCell<Body>>,
    /// The nesting depth of the program that `bodies` were lowered from.
    nesting: usize,
    ahead: ReadAhead,
    /// These two are kept from one run to the next, since making them takes longer than a call.
    stack: Vec<Value>,
    spare_memory: Vec<u8>,
}

/// What is outside the program.
pub struct Console<'a> {
    pub input: &'a mut dyn Read,
    pub output: &'a mut dyn Write,
    pub errors: &'a mut dyn Write,
    pub host: &'a dyn Host,
    pub c: Option<&'a dyn C>,
}

/// How a run ended, if not with a value.
pub enum Ending {
    Exit(u8, Span),
    Fault(Box<Cause>, Diagnostic),
    /// Standard input or output failed.
    Stream(io::Error),
    /// The host's own code panicked.
    Panic(Box<dyn Any + Send>),
}

impl Instance {
    /// Runs each of `modules` in turn, and gives the value of the last one's last form.
    pub fn run(
        &mut self,
        program: &Program,
        modules: &[Module],
        console: Console,
    ) -> Result<Value, Ending> {
        self.run_forms(program, modules.iter().map(|it| (it, it.forms.iter().collect())), console)
    }

    /// Like `run`, with the given forms in place of each module's own.
    pub fn run_forms<'p>(
        &mut self,
        program: &Program,
        modules: impl Iterator<Item = (&'p Module, Vec<&'p Expr>)>,
        console: Console,
    ) -> Result<Value, Ending> {
        self.with_machine(program, console, |machine| {
            let mut value = Value::ZERO;
            for (module, forms) in modules {
                value = machine.run_module(module, &forms);
                if value.is_signal() {
                    return value;
                }
            }
            machine.state.last_form = None;
            value
        })
    }

    pub fn forget_input(&mut self) {
        self.ahead = ReadAhead::default();
    }

    /// Some globals that were constants are about to change, so all code is lowered anew.
    pub fn forget_constants(&mut self, program: &Program) {
        drop_trees(self.nesting, take(&mut self.bodies));
        for (is_settled, global) in self.state.is_settled.iter_mut().zip(&program.globals) {
            *is_settled &= global.is_set_once;
        }
    }

    /// Calls `callee`, which the source at `span` stands for in messages.
    pub fn call(
        &mut self,
        program: &Program,
        callee: Value,
        arguments: &[Value],
        span: Span,
        console: Console,
    ) -> Result<Value, Ending> {
        self.with_machine(program, console, |machine| {
            machine.call_for_host(callee, arguments, 0, span)
        })
    }

    /// Collects garbage. This is only for use between runs, since the stack is not among its roots.
    pub fn collect(&mut self) -> usize {
        let State { heap, globals, literals, .. } = &mut self.state;
        heap.collect(&[globals, literals], self.settings.max_memory)
    }

    /// Whether what the host has made between runs is within the limit. It collects if that is due.
    pub fn has_room_for_host(&mut self) -> bool {
        !self.state.heap.is_collection_due(0) || self.collect() > 0
    }

    /// Like `has_room_for_host`, for a `value` that is to replace the values of `variables`. The
    /// old values need not fit in the heap beside the new one.
    pub fn has_room_to_replace(&mut self, variables: &[GlobalId], value: Value) -> bool {
        let State { heap, globals, literals, .. } = &mut self.state;
        if value.is_integer() || !heap.is_collection_due(0) {
            return true;
        }
        let limit = self.settings.max_memory;
        if heap.collect(&[globals, literals, &[value]], limit) > 0 {
            return true;
        }
        let mut after = globals.clone();
        variables.iter().for_each(|id| after[*id] = value);
        heap.measure(&[&after, literals]).is_some_and(|bytes| bytes < limit)
    }

    fn with_machine(
        &mut self,
        program: &Program,
        console: Console,
        work: impl FnOnce(&mut Machine) -> Value,
    ) -> Result<Value, Ending> {
        self.bodies.resize_with(program.functions.len(), OnceCell::new);
        self.nesting = program.nesting;
        self.state.globals.resize(program.globals.len(), Value::UNSET);
        self.state.is_settled.resize(program.globals.len(), false);
        self.state.literals.resize(program.literals.len(), Value::UNSET);
        self.spare_memory.reserve_exact(SPARE_BYTES);
        let mut machine = Machine {
            stack: take(&mut self.stack),
            state: take(&mut self.state),
            calls: CallStack::default(),
            program,
            bodies: &self.bodies,
            streams: Streams::new(
                console.input,
                console.output,
                console.errors,
                console.c,
                take(&mut self.ahead),
            ),
            host: console.host,
            host_depth: 0,
            c: console.c,
            c_calls: Vec::new(),
            lent: Vec::new(),
            settings: &self.settings,
            steps_until_check: 0,
            steps_in_reserve: self.settings.max_steps,
            user_call: None,
            stop: None,
            spare_memory: take(&mut self.spare_memory),
            scratch: Vec::new(),
        };
        let outcome = catch_unwind(AssertUnwindSafe(|| match machine.with_more_stack(work) {
            Some(value) => machine.conclude_run(value),
            None => {
                let cause = Cause::OutOfMemory(self.settings.max_memory);
                Err(Ending::Fault(cause.into(), no_room(program.nesting)))
            }
        }));
        (self.state, self.ahead) = (machine.state, machine.streams.ahead);
        self.spare_memory = machine.spare_memory;
        if machine.stack.len() <= KEPT_SLOTS {
            self.stack = machine.stack;
        } else {
            forget_spare();
        }
        let outcome = outcome.unwrap_or_else(|panic| Err(Ending::Panic(panic)));
        with_failed_writes(outcome, &self.state.heap.flush_files(), console.errors)
    }
}

/// Turns `outcome` into a fault if any writes turn out to have failed. An exit or a failed stream
/// must still end a session, so those outcomes stay, and the failures go to standard error as they
/// do in compiled code.
fn with_failed_writes(
    outcome: Result<Value, Ending>,
    failures: &[(String, Span)],
    errors: &mut dyn Write,
) -> Result<Value, Ending> {
    let Some(((first, opened_at), others)) = failures.split_first() else { return outcome };
    let noting = |diagnostic, failures: &[(String, Span)]| {
        failures.iter().map(|(message, _)| message.clone()).fold(diagnostic, Diagnostic::note)
    };
    let ending = match outcome {
        Ok(_) => {
            let diagnostic = noting(Diagnostic::new(first.clone()), others);
            return Err(Ending::Fault(Cause::FailedWrite(first.clone()).into(), diagnostic));
        }
        Err(Ending::Fault(cause, diagnostic)) => {
            return Err(Ending::Fault(cause, noting(diagnostic, failures)));
        }
        Err(Ending::Exit(_, span)) => Ending::Exit(FAULT_STATUS, span),
        Err(Ending::Stream(error)) if error.kind() == io::ErrorKind::BrokenPipe => {
            Ending::Exit(FAULT_STATUS, *opened_at)
        }
        Err(stream) => stream,
    };
    let text: String = failures.iter().map(|(message, _)| format!("error: {message}\n")).collect();
    // There is nowhere to report that standard error has failed.
    _ = errors.write_all(text.as_bytes()).and_then(|()| errors.flush());
    Err(ending)
}

fn stream_ending(action: &str, error: &io::Error) -> Ending {
    Ending::Stream(io::Error::new(error.kind(), format!("cannot {action}: {}", io_reason(error))))
}

impl Drop for Instance {
    fn drop(&mut self) {
        drop_trees(self.nesting, take(&mut self.bodies));
    }
}

impl Machine<'_> {
    /// Flushes the streams, and gives `value`, or why the machine has stopped.
    #[inline]
    pub fn conclude_run(&mut self, value: Value) -> Result<Value, Ending> {
        let flush_failure = self.streams.flush().err().map(Stop::Stream);
        let stop = match self.stop.take() {
            stop @ (Some(Stop::Exit(..)) | None) => flush_failure.or(stop),
            failure => failure,
        };
        Err(match stop {
            None => return Ok(value),
            Some(Stop::Exit(status, span)) => Ending::Exit(status, span),
            Some(Stop::Fault(fault)) => {
                let diagnostic = fault.diagnostic(self.program, &self.state.heap);
                Ending::Fault(fault.cause.into(), diagnostic)
            }
            Some(Stop::Stream(StreamError::Read(error))) => {
                stream_ending("read standard input", &error)
            }
            Some(Stop::Stream(StreamError::Write(error))) => {
                stream_ending("write standard output", &error)
            }
        })
    }

    fn run_module(&mut self, module: &Module, forms: &[&Expr]) -> Value {
        self.user_call = None;
        if !self.add_literals(forms) {
            return Value::STOP;
        }
        for &(global, source) in &module.inherited {
            self.state.globals[global] = match source {
                Meaning::Global(source) => self.state.globals[source],
                Meaning::Primitive(primitive) => Value::primitive(primitive),
            };
        }
        let mut value = Value::ZERO;
        for form in forms {
            self.state.last_form = Some(form.span);
            let (code, frame_size) = lower_form(self.program, &self.state, form);
            value = if self.reserve_slots(frame_size, &form.span) {
                code.eval(self, 0)
            } else {
                Value::STOP
            };
            if value.is_signal() {
                break;
            }
        }
        value
    }
}
