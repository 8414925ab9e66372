//! The state of a running program.

use std::cell::OnceCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::call::{Body, CallStack};
use super::foreign::{C, CCall};
use super::host::Host;
use crate::evaluator::fault::{Cause, Fault};
use crate::evaluator::primitives::streams::{StreamError, Streams};
use crate::evaluator::values::heap::Heap;
use crate::evaluator::values::value::Value;
use crate::syntax::ast::Program;
use crate::syntax::source::Span;

/// How many steps pass between two looks at the limits and the interrupt flag. Whatever can make
/// one step slow, such as a large block or a host's function, also looks at the flag itself.
const STEPS_PER_CHECK: u64 = 1 << 10;

/// When a call from the host must end, and the limit on time that says so.
#[derive(Clone, Copy)]
pub struct Deadline {
    pub at: Instant,
    pub limit: Duration,
}

/// Why a call from the host must stop now, if it must.
pub fn reason_to_stop(interrupt: &AtomicBool, deadline: Option<Deadline>) -> Option<Cause> {
    // The flag is read before the clock, since it is also set when the deadline passes.
    let is_interrupted = interrupt.load(Ordering::Relaxed);
    match deadline {
        Some(Deadline { at, limit }) if Instant::now() >= at => {
            // The flag may be late, and a host's function that ignores this fault must not go on.
            interrupt.store(true, Ordering::Relaxed);
            Some(Cause::OutOfTime(limit))
        }
        _ => is_interrupted.then_some(Cause::Interrupted),
    }
}

/// What a program is given and allowed.
#[derive(Clone)]
pub struct Settings {
    pub arguments: Vec<Vec<u8>>,
    pub allow_files: bool,
    pub allow_environment: bool,
    pub allow_processes: bool,
    /// Bytes, for the heap and for the stack each.
    pub max_memory: usize,
    /// A step is a call of a function, or a turn of a `loop`.
    pub max_steps: u64,
    /// The interrupt flag. Once set, it stays set until the host's call has ended.
    pub interrupt: Arc<AtomicBool>,
    pub deadline: Option<Deadline>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            arguments: Vec::new(),
            allow_files: false,
            allow_environment: false,
            allow_processes: false,
            max_memory: 2 << 30,
            max_steps: u64::MAX,
            interrupt: Arc::default(),
            deadline: None,
        }
    }
}

/// What lasts from one run to the next.
#[derive(Default)]
pub struct State {
    pub heap: Heap,
    pub globals: Vec<Value>,
    /// Which globals have had their only `def`, and so are constants from now on.
    pub is_settled: Vec<bool>,
    /// The value of each string literal, or `UNSET` if the literal has no block at present.
    pub literals: Vec<Value>,
    pub literal_bytes: usize,
    pub functions_made: i64,
    pub file_error: i64,
    /// The last form at top level that was started, unless its run got to the end.
    pub last_form: Option<Span>,
}

/// Why a program did not give a value.
pub enum Stop {
    Fault(Fault),
    Exit(u8, Span),
    Stream(StreamError),
}

pub struct Machine<'p> {
    /// The frames of the calls in progress: parameters, captured values, then temporaries.
    pub stack: Vec<Value>,
    pub state: State,
    pub calls: CallStack<'p>,
    pub program: &'p Program,
    pub bodies: &'p [OnceCell<Body>],
    pub streams: Streams<'p>,
    pub host: &'p dyn Host,
    /// How many calls from the host's functions back into the program are in progress.
    pub host_depth: usize,
    pub c: Option<&'p dyn C>,
    pub c_calls: Vec<CCall>,
    /// Pointers into the blocks that those calls have been given.
    pub lent: Vec<Value>,
    pub settings: &'p Settings,
    pub steps_until_check: u64,
    pub steps_in_reserve: u64,
    /// While the library or a record's function runs, the user's call that it is working for.
    pub user_call: Option<Span>,
    pub stop: Option<Stop>,
    /// Given back when the program stops, so that there is memory to say why.
    pub spare_memory: Vec<u8>,
    /// Where a fast path puts text together.
    pub scratch: Vec<u8>,
}

/// Where a node is in the source, and how much of its frame is in use there.
#[derive(Clone, Copy)]
pub struct Site {
    pub span: Span,
    pub depth: usize,
}

impl Machine<'_> {
    #[cold]
    pub fn stop(&mut self, stop: Stop) -> Value {
        self.spare_memory = Vec::new();
        self.stop = Some(stop);
        Value::STOP
    }

    #[cold]
    #[inline(never)]
    pub fn fault(&mut self, cause: Cause, span: Span) -> Value {
        self.stop(Stop::Fault(Fault::new(cause, span, self.users_place(span))))
    }

    /// The place in the user's own code that stands for `span`, which is running.
    pub fn users_place(&self, span: Span) -> Span {
        self.user_call.filter(|_| self.program.is_in_std(span)).unwrap_or(span)
    }

    /// Why the program must stop, if the interrupt flag is set. Until then it reads no clock.
    #[inline(always)]
    pub fn interruption(&self) -> Option<Cause> {
        let Settings { interrupt, deadline, .. } = self.settings;
        if interrupt.load(Ordering::Relaxed) { reason_to_stop(interrupt, *deadline) } else { None }
    }

    /// Whether steps may go uncounted, because there is no step limit and no interrupt is pending.
    #[inline(always)]
    pub fn may_skip_steps(&self) -> bool {
        self.settings.max_steps == u64::MAX && !self.settings.interrupt.load(Ordering::Relaxed)
    }

    /// Counts a step, and gives whether the program may go on.
    #[inline(always)]
    pub fn step(&mut self, span: &Span) -> bool {
        let (left, is_due) = self.steps_until_check.overflowing_sub(1);
        self.steps_until_check = left;
        !is_due || self.check_steps(span)
    }

    #[cold]
    #[inline(never)]
    fn check_steps(&mut self, span: &Span) -> bool {
        let Settings { interrupt, deadline, .. } = self.settings;
        let cause = if let Some(cause) = reason_to_stop(interrupt, *deadline) {
            cause
        } else if self.steps_in_reserve == 0 {
            Cause::OutOfSteps(self.settings.max_steps)
        } else {
            let granted = self.steps_in_reserve.min(STEPS_PER_CHECK);
            self.steps_in_reserve -= granted;
            self.steps_until_check = granted - 1;
            return true;
        };
        // A host's function may ignore the fault, and go on.
        self.steps_until_check = 0;
        self.fault(cause, *span);
        false
    }

    /// Collects if that is due, and gives whether `bytes` more are within the limit.
    /// The roots are the stack below `top`, and `held`.
    #[inline(always)]
    pub fn make_room(&mut self, bytes: usize, top: usize, held: &[Value]) -> bool {
        !self.state.heap.is_collection_due(bytes) || self.collect(bytes, top, held)
    }

    /// Like `make_room`, for values that the host has already allocated without collecting. If no
    /// collection is due, this succeeds even in a full heap, so that the host can still call a
    /// function that lets go of data.
    #[inline(always)]
    pub fn has_room_for_host(&mut self, top: usize, held: &[Value]) -> bool {
        !self.state.heap.is_collection_due(0) || self.collect(1, top, held)
    }

    #[cold]
    #[inline(never)]
    fn collect(&mut self, bytes: usize, top: usize, held: &[Value]) -> bool {
        let State { heap, globals, literals, .. } = &mut self.state;
        let roots = [&self.stack[..top], held, &self.lent, globals, literals];
        let has_room = heap.collect(&roots, self.settings.max_memory) >= bytes;
        if !has_room {
            // The same request must not succeed later merely because no collection is due.
            heap.make_collection_due();
        }
        has_room
    }

    #[cold]
    pub fn out_of_memory(&mut self, span: Span) -> Value {
        self.fault(Cause::OutOfMemory(self.settings.max_memory), span)
    }
}
