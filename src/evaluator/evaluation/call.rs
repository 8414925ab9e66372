//! Calls: frames, closures, tail calls, and the limits on recursion.

use super::lower::lower_function;
use super::machine::{Machine, Site, Stop};
use super::node::Node;
use super::operand::Operand;
use crate::evaluator::fault::Cause;
use crate::evaluator::values::heap::reserve;
use crate::evaluator::values::value::{CLOSURE, FUNCTION, HOST, Value};
use crate::syntax::ast::FunctionId;
use crate::syntax::source::Span;
use crate::syntax::stack::{Segment, stack_address};

pub const MAX_CALLS: usize = 2_000_000;

/// A function, or a form at top level, ready to run.
pub struct Body {
    pub code: Operand,
    pub function: FunctionId,
    pub span: Span,
    pub frame_size: usize,
    pub parameter_count: usize,
    pub capture_count: usize,
    /// Whether the slot after the captured values holds the closure itself.
    pub names_itself: bool,
}

#[derive(Clone, Copy, Default)]
pub struct CallStack<'p> {
    pub depth: usize,
    /// The native stack grows down, and a call below this address needs more of it.
    floor: usize,
    /// Native stack that the program has been allowed so far.
    granted_bytes: usize,
    tail_callee: Option<&'p Body>,
}

impl<'p> Machine<'p> {
    /// Runs `work` on a new stretch of native stack, if there is memory for one.
    pub fn with_more_stack<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> Option<T> {
        Segment::run_for(self.program.nesting, |segment| {
            let before = (self.calls.floor, self.calls.granted_bytes);
            let granted = segment.usable.min(self.settings.max_memory - self.calls.granted_bytes);
            self.calls.floor = stack_address() - granted;
            self.calls.granted_bytes += granted;
            let result = work(self);
            (self.calls.floor, self.calls.granted_bytes) = before;
            result
        })
    }

    #[inline(always)]
    fn body(&mut self, function: FunctionId) -> &'p Body {
        self.bodies[function].get().unwrap_or_else(|| self.first_call(function))
    }

    #[cold]
    #[inline(never)]
    fn first_call(&mut self, function: FunctionId) -> &'p Body {
        self.bodies[function].get_or_init(|| lower_function(self.program, &self.state, function))
    }

    /// Gives whether the stack now has `top` slots.
    #[inline(always)]
    pub fn reserve_slots(&mut self, top: usize, span: &Span) -> bool {
        top <= self.stack.len() || self.grow_stack(top, span)
    }

    #[cold]
    #[inline(never)]
    fn grow_stack(&mut self, top: usize, span: &Span) -> bool {
        let more = top + 1024 - self.stack.len();
        let has_room = top <= self.settings.max_memory / size_of::<Value>()
            && reserve(&mut self.stack, more).is_some();
        if has_room {
            self.stack.resize(self.stack.len() + more, Value::ZERO);
        } else {
            self.fault(Cause::OutOfStack(self.calls.depth), *span);
        }
        has_room
    }

    /// Calls a function that captures nothing, whose arguments are at `frame`.
    #[inline(always)]
    pub fn call_known(&mut self, function: FunctionId, frame: usize, span: &Span) -> Value {
        let body = self.body(function);
        if !self.reserve_slots(frame + body.frame_size, span) {
            return Value::STOP;
        }
        self.run(body, frame, span)
    }

    /// Calls any value with the `count` arguments at `frame`.
    #[inline(always)]
    pub fn call(&mut self, callee: Value, frame: usize, count: usize, span: &Span) -> Value {
        if !callee.is_fun() {
            return self.call_other(callee, frame, count, *span);
        }
        match self.enter(callee, frame, count, span) {
            Some(body) => self.run(body, frame, span),
            None => Value::STOP,
        }
    }

    /// Like `call`, but only prepares the frame. The `run` loop that owns `frame` then runs the
    /// function, so the native stack does not grow.
    #[inline(always)]
    pub fn tail_call(&mut self, callee: Value, frame: usize, count: usize, span: &Span) -> Value {
        if !callee.is_fun() {
            return self.call_other(callee, frame, count, *span);
        }
        self.calls.tail_callee = self.enter(callee, frame, count, span);
        if self.calls.tail_callee.is_some() { Value::TAIL_CALL } else { Value::STOP }
    }

    /// Checks the argument count, and copies what `callee` captures into its frame.
    #[inline(always)]
    fn enter(
        &mut self,
        callee: Value,
        frame: usize,
        count: usize,
        span: &Span,
    ) -> Option<&'p Body> {
        let body = self.body(callee.owner());
        if body.parameter_count != count {
            self.fault(Cause::Arity(callee, count), *span);
            return None;
        }
        if !self.reserve_slots(frame + body.frame_size, span) {
            return None;
        }
        let slots = &mut self.stack[frame + count..];
        if body.capture_count > 0 {
            self.state.heap.unchain(callee, &mut slots[..body.capture_count]);
        }
        if body.names_itself {
            slots[body.capture_count] = callee;
        }
        Some(body)
    }

    /// A closure is a chain of cells, the last of which holds two values.
    #[inline(always)]
    pub fn make_closure(
        &mut self,
        function: FunctionId,
        captures: &[usize],
        frame: usize,
        site: &Site,
    ) -> Value {
        let (chained, before_last, last) = match captures {
            [] => {
                self.state.functions_made += 1;
                return Value::new(FUNCTION, function, self.state.functions_made);
            }
            [only] => (&[][..], only, only),
            [chained @ .., before_last, last] => (chained, before_last, last),
        };
        if !self.make_room(1, frame + site.depth, &[]) {
            return self.out_of_memory(site.span);
        }
        let (heap, slots) = (&mut self.state.heap, &self.stack[frame..]);
        let chain = heap.cons(slots[*before_last], slots[*last]).and_then(|end| {
            chained.iter().rev().try_fold(end, |rest, slot| heap.cons(slots[*slot], rest))
        });
        match chain {
            Some(chain) => Value::new(CLOSURE, function, chain.bits),
            None => self.out_of_memory(site.span),
        }
    }

    #[inline(never)]
    fn call_other(&mut self, callee: Value, frame: usize, count: usize, span: Span) -> Value {
        match callee.as_primitive() {
            Some(primitive) if primitive.parameter_count() == count => {
                self.apply(primitive, frame, count, &span)
            }
            Some(_) => self.fault(Cause::Arity(callee, count), span),
            None if callee.kind() == HOST => {
                self.call_host(callee.index(), frame..frame + count, span)
            }
            None => self.fault(Cause::NotAFunction(callee), span),
        }
    }

    /// Runs `body` in `frame`, and then each function that it tail-calls.
    #[inline(always)]
    fn run(&mut self, mut body: &'p Body, frame: usize, span: &Span) -> Value {
        if self.calls.depth == MAX_CALLS || stack_address() < self.calls.floor {
            return self.run_deep(body, frame, span);
        }
        self.calls.depth += 1;
        while self.step(&body.span) {
            let result = body.code.eval(self, frame);
            if !result.is_signal() {
                self.calls.depth -= 1;
                return result;
            } else if result.tag == Value::STOP.tag {
                break;
            } else if result.tag == Value::TAIL_CALL.tag {
                body = self.calls.tail_callee.unwrap_or(body);
            }
        }
        self.unwind(body, span)
    }

    #[cold]
    #[inline(never)]
    fn run_deep(&mut self, body: &'p Body, frame: usize, span: &Span) -> Value {
        let is_spent = self.calls.depth == MAX_CALLS
            || self.settings.max_memory - self.calls.granted_bytes < 4096;
        let result = if is_spent {
            None
        } else {
            self.with_more_stack(|machine| machine.run(body, frame, span))
        };
        result.unwrap_or_else(|| self.fault(Cause::OutOfStack(self.calls.depth), *span))
    }

    #[cold]
    #[inline(never)]
    fn unwind(&mut self, body: &Body, span: &Span) -> Value {
        self.calls.depth -= 1;
        if let Some(Stop::Fault(fault)) = &mut self.stop {
            fault.leave_call(body.function, *span);
        }
        Value::STOP
    }
}
