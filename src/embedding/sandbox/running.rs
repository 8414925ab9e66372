//! One call from the host into a module: its limits, its calls of the host, and how it ends.

use std::mem::take;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, Ordering};

use wasmi::{Func, ResumableCall, ResumableCallHostTrap, TrapCode, Val};

use super::Settings;
use super::machine::Machine;
use super::meter::Meter;
use super::system::{Request, Streams};
use crate::embedding::function::Functions;
use crate::evaluator::evaluation::host::DEEPEST_HOST_CALLS;
use crate::evaluator::evaluation::machine::{Deadline, reason_to_stop};
use crate::evaluator::fault::{Cause, out_of_time};
use crate::syntax::stack::with_room;
use crate::syntax::text::readable;
use crate::{Diagnostic, Error, Fault, FaultKind};

/// The steps that a stopped module is given to write out its buffers.
const STEPS_TO_FLUSH: u64 = 625_000;

/// A machine during one call from the host.
pub struct Running<'r, 'a> {
    pub machine: &'r mut Machine,
    pub settings: &'r Settings,
    pub functions: &'r Functions<'a>,
    streams: Streams<'r>,
    meter: Meter,
    /// The interrupt flag and the deadline that can stop the call. This is `None` while tidying up
    /// after a stopped call, which only fuel limits.
    watch: Option<(&'r AtomicBool, Option<Deadline>)>,
}

impl<'r, 'a> Running<'r, 'a> {
    pub fn new(
        machine: &'r mut Machine,
        settings: &'r Settings,
        streams: Streams<'r>,
        functions: &'r Functions<'a>,
    ) -> Self {
        Self { machine, settings, functions, streams, meter: Meter::default(), watch: None }
    }

    /// If the last call was stopped, lets the module put its heap in order, which takes a whole
    /// collection. The module would do that on entering any export, at that call's expense.
    pub fn recover(&mut self) -> Result<(), Error> {
        if take(&mut self.machine.was_abandoned) {
            let heap_bytes = self.machine.heap_bytes();
            self.use_meter(Meter::for_upkeep(heap_bytes));
            // Once the top level has run, `_initialize` is an export that does nothing else.
            if self.call_if_any("qscm_recover")? {
                self.call_if_any("_initialize")?;
            }
        }
        Ok(())
    }

    /// Starts to count the call's steps, and to heed its flag and its deadline.
    pub fn begin(&mut self, interrupt: &'r AtomicBool, deadline: Option<Deadline>) {
        let heap_bytes = self.machine.heap_bytes();
        self.use_meter(Meter::new(self.settings.max_steps, heap_bytes));
        self.watch = Some((interrupt, deadline));
    }

    fn use_meter(&mut self, meter: Meter) {
        self.meter = meter;
        self.machine.waiting.forget_measurement();
        _ = self.machine.store.set_fuel(self.meter.first_slice());
    }

    /// Runs the module's top level, and gives whether the module has a top level.
    pub fn run_top_level(&mut self) -> Result<bool, Error> {
        match self.call_if_any("_start") {
            Ok(false) => self.call_if_any("_initialize"),
            Ok(true) | Err(Error::Exit(0)) => Ok(true),
            Err(error @ Error::Exit(_)) => Err(error),
            Err(error) => {
                self.use_meter(Meter::new(STEPS_TO_FLUSH, 0));
                self.watch = None;
                self.machine.was_abandoned = false;
                _ = self.call_if_any("__flush");
                Err(error)
            }
        }
    }

    fn call_if_any(&mut self, name: &str) -> Result<bool, Error> {
        let function = self.machine.function(name);
        function.map_or(Ok(false), |function| self.execute(function, &[]).map(|_| true))
    }

    /// Gives the result, if the function has one. Other calls may be waiting for the host.
    pub fn execute(&mut self, function: Func, arguments: &[Val]) -> Result<Option<Val>, Error> {
        let waiting = &mut self.machine.waiting;
        if waiting.len() == 0 {
            return self.run_to_end(function, arguments);
        }
        let has_room = waiting.len() <= DEEPEST_HOST_CALLS
            && waiting.fit(self.settings.max_memory, self.meter.spent);
        // Each level also takes native stack, of which the host's thread may have little.
        let outcome = has_room.then(|| with_room(0, || self.run_to_end(function, arguments)));
        outcome.flatten().unwrap_or_else(|| Err(out_of_stack()))
    }

    fn run_to_end(&mut self, function: Func, arguments: &[Val]) -> Result<Option<Val>, Error> {
        self.check_flag()?;
        if self.machine.was_abandoned {
            return Err(abandoned());
        }
        let types = function.ty(&self.machine.store);
        let mut results: Vec<_> =
            types.results().iter().copied().map(Val::default_for_ty).collect();
        let mut state = function.call_resumable(&mut self.machine.store, arguments, &mut results);
        loop {
            state = match state {
                Ok(ResumableCall::Finished) => return Ok(results.pop()),
                Ok(ResumableCall::HostTrap(suspended)) => {
                    let (suspended, answer) = self.serve(suspended)?;
                    suspended.resume(&mut self.machine.store, answer.as_slice(), &mut results)
                }
                Ok(ResumableCall::OutOfFuel(suspended)) => {
                    let refuelled = self.refuel(suspended.required_fuel());
                    refuelled.inspect_err(|_| self.machine.was_abandoned = true)?;
                    suspended.resume(&mut self.machine.store, &mut results)
                }
                Err(error) => return Err(self.explain(&error)),
            };
        }
    }

    /// Gives the module its next slice of fuel, if it may go on.
    fn refuel(&mut self, required: u64) -> Result<(), Error> {
        self.check_flag_and_clock()?;
        let unused = self.machine.store.get_fuel().unwrap_or(0);
        let slice = self.meter.next_slice(unused, required, self.machine.is_in_upkeep());
        _ = self.machine.store.set_fuel(slice.unwrap_or(0));
        slice.map(drop).ok_or_else(|| self.explain(&TrapCode::OutOfFuel.into()))
    }

    /// The flag is also set when the deadline passes, so this seldom has to read the clock.
    #[inline]
    fn check_flag(&self) -> Result<(), Error> {
        let is_set = self.watch.is_some_and(|(flag, _)| flag.load(Ordering::Relaxed));
        if is_set { self.check_flag_and_clock() } else { Ok(()) }
    }

    fn check_flag_and_clock(&self) -> Result<(), Error> {
        match self.watch.and_then(|(flag, deadline)| reason_to_stop(flag, deadline)) {
            None => Ok(()),
            Some(Cause::OutOfTime(limit)) => {
                Err(Error::fault(FaultKind::OutOfTime, out_of_time(limit)))
            }
            Some(_) => Err(Error::fault(FaultKind::Interrupted, "interrupted")),
        }
    }

    /// Does what the `suspended` module has asked for, and gives the module back with the answer.
    fn serve(
        &mut self,
        suspended: ResumableCallHostTrap,
    ) -> Result<(ResumableCallHostTrap, Option<Val>), Error> {
        let Some(request) = self.machine.store.data_mut().request.take() else {
            return Err(self.explain(suspended.host_error()));
        };
        self.machine.waiting.push(suspended);
        let answer = catch_unwind(AssertUnwindSafe(|| {
            let answer = match &request {
                Request::Import(index, arguments) => self.call_import(*index, arguments),
                Request::Stream(transfer) => {
                    Ok(Some(self.streams.serve(transfer, self.machine.memory()).into()))
                }
            };
            // The host may have been slow, or have ignored or reworded a callback's interruption.
            self.check_flag().and(answer)
        }));
        let suspended = self.machine.waiting.pop();
        let was_abandoned = self.machine.was_abandoned;
        self.machine.was_abandoned |= !matches!(answer, Ok(Ok(_)));
        let answer = answer.unwrap_or_else(|panic| resume_unwind(panic))?;
        if was_abandoned { Err(abandoned()) } else { Ok((suspended, answer)) }
    }

    fn explain(&mut self, error: &wasmi::Error) -> Error {
        if error.as_trap_code() == Some(TrapCode::UnreachableCodeReached)
            && let Some(message) = self.own_message()
        {
            let kind = match message.lines().next().unwrap_or_default() {
                "out of memory" => FaultKind::OutOfMemory,
                "out of stack" => FaultKind::OutOfStack,
                "division by zero" => FaultKind::Arithmetic,
                "assertion failed" => FaultKind::Assertion,
                "no clause matches" => FaultKind::NoMatch,
                _ => FaultKind::Raised,
            };
            let (message, place) = message.rsplit_once("\n --> ").unwrap_or((&message, ""));
            let place = (!place.is_empty()).then(|| format!("at {place}"));
            let diagnostic = place.into_iter().fold(Diagnostic::new(message), Diagnostic::note);
            return Error::Fault(Fault::new(kind, diagnostic));
        }
        self.machine.was_abandoned = true;
        match (error.i32_exit_status(), error.as_trap_code()) {
            (Some(status), _) => Error::Exit(status as u8),
            (_, Some(TrapCode::StackOverflow)) => out_of_stack(),
            (_, Some(TrapCode::OutOfFuel)) => {
                let message = format!("out of steps: the limit is {}", self.settings.max_steps);
                Error::fault(FaultKind::OutOfSteps, message)
            }
            (_, Some(TrapCode::IntegerDivisionByZero)) => {
                Error::fault(FaultKind::Arithmetic, "division by zero")
            }
            _ => Error::fault(FaultKind::Trap, format!("the module has trapped: {error}")),
        }
    }

    /// The message that a module with exports has left about its fault.
    fn own_message(&mut self) -> Option<String> {
        let address = self.machine.ask_for_address("qscm_error")?;
        self.machine.string_at(address).map(|text| readable(&text))
    }
}

fn out_of_stack() -> Error {
    Error::fault(FaultKind::OutOfStack, "out of stack")
}

fn abandoned() -> Error {
    Error::fault(
        FaultKind::Host,
        "a call back into the module was stopped, so this one cannot go on",
    )
}
