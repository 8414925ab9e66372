//! One interpreter: it keeps a program's state from one run to the next.

use std::cell::OnceCell;
use std::io::{self, Read, Write};
use std::mem::take;

use super::call::{Body, CallStack};
use super::fault::Cause;
use super::lower::lower_form;
use super::machine::{Host, Machine, Settings, State, Stop};
use super::node::Node;
use super::streams::{ReadAhead, StreamError, Streams};
use super::value::Value;
use crate::syntax::ast::{Meaning, Module, Program};
use crate::syntax::diagnostic::Diagnostic;
use crate::syntax::source::Span;
use crate::syntax::stack::on_large_stack;
use crate::syntax::text::io_reason;

#[derive(Default)]
pub struct Instance {
    pub settings: Settings,
    pub state: State,
    bodies: Vec<OnceCell<Body>>,
    ahead: ReadAhead,
}

/// What is outside the program.
pub struct Console<'a> {
    pub input: &'a mut dyn Read,
    pub output: &'a mut dyn Write,
    pub errors: &'a mut dyn Write,
    pub host: &'a mut dyn Host,
}

/// How a run ended, if not with a value.
pub enum Ending {
    Exit(u8),
    Fault(Box<Cause>, Diagnostic),
    /// Standard input or output failed.
    Stream(io::Error),
}

impl Instance {
    /// Runs each of `modules` in turn, and gives the value of the last one's last form.
    pub fn run(
        &mut self,
        program: &Program,
        modules: &[Module],
        console: Console,
    ) -> Result<Value, Ending> {
        self.with_machine(program, console, |machine| {
            let mut value = Value::ZERO;
            for module in modules {
                value = machine.run_module(module);
                if value.is_signal() {
                    break;
                }
            }
            value
        })
    }

    pub fn forget_input(&mut self) {
        self.ahead = ReadAhead::default();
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
            machine.stack.extend(arguments);
            // The host made the arguments without collecting, and the callee may never allocate.
            if !machine.make_room(1, arguments.len(), &[]) {
                return machine.out_of_memory(span);
            }
            machine.call(callee, 0, arguments.len(), &span)
        })
    }

    fn with_machine(
        &mut self,
        program: &Program,
        console: Console,
        work: impl FnOnce(&mut Machine) -> Value,
    ) -> Result<Value, Ending> {
        self.bodies.resize_with(program.functions.len(), OnceCell::new);
        let mut machine = Machine {
            stack: Vec::new(),
            state: take(&mut self.state),
            calls: CallStack::default(),
            program,
            bodies: &self.bodies,
            streams: Streams::new(
                console.input,
                console.output,
                console.errors,
                take(&mut self.ahead),
            ),
            host: console.host,
            settings: &self.settings,
            steps_until_check: 0,
            steps_in_reserve: self.settings.max_steps,
            stop: None,
        };
        let value =
            if machine.add_new_names() { machine.with_more_stack(work) } else { Value::STOP };
        let flush_failure = machine.streams.flush().err().map(Stop::Stream);
        (self.state, self.ahead) = (machine.state, machine.streams.ahead);
        let stop = match machine.stop {
            Some(Stop::Exit(_)) | None => flush_failure.or(machine.stop),
            failure => failure,
        };
        Err(match stop {
            None => return Ok(value),
            Some(Stop::Exit(status)) => Ending::Exit(status),
            Some(Stop::Fault(fault)) => {
                let diagnostic = fault.diagnostic(program, &self.state.heap);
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
}

fn stream_ending(action: &str, error: &io::Error) -> Ending {
    Ending::Stream(io::Error::new(error.kind(), format!("cannot {action}: {}", io_reason(error))))
}

impl Drop for Instance {
    /// Dropping a tree of nodes recurses as deeply as its source nests.
    fn drop(&mut self) {
        on_large_stack(|| self.bodies.clear());
    }
}

impl Machine<'_> {
    /// Makes room for the globals and literals that the state has not yet seen.
    fn add_new_names(&mut self) -> bool {
        self.state.globals.resize(self.program.globals.len(), Value::UNSET);
        self.state.is_settled.resize(self.program.globals.len(), false);
        for literal in &self.program.literals[self.state.literals.len()..] {
            let Some(pointer) =
                self.state.heap.add_string(&literal.bytes, true, Some(literal.span))
            else {
                self.out_of_memory(literal.span);
                return false;
            };
            self.state.literals.push(pointer);
        }
        true
    }

    fn run_module(&mut self, module: &Module) -> Value {
        for &(global, source) in &module.inherited {
            self.state.globals[global] = match source {
                Meaning::Global(source) => self.state.globals[source],
                Meaning::Primitive(primitive) => Value::primitive(primitive),
            };
        }
        let mut value = Value::ZERO;
        for form in &module.forms {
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
