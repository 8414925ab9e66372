//! The nodes of the tree that the interpreter walks.
//!
//! Many are generic over their children, so that a common pair of nodes becomes one
//! piece of machine code. `shape` chooses among those.

use super::machine::{Machine, Site};
use super::operand::Operand;
use super::shape::{Branches, Repetition};
use crate::evaluator::fault::{Cause, Needs};
use crate::evaluator::values::value::Value;
use crate::syntax::ast::{FunctionId, GlobalId};
use crate::syntax::primitive::Primitive;
use crate::syntax::source::Span;

pub trait Node: Send + 'static {
    /// `frame` is where the running function's slots start on the machine's stack.
    fn eval(&self, machine: &mut Machine, frame: usize) -> Value;

    /// Whether evaluating it can neither fault nor allocate.
    #[inline(always)]
    fn is_leaf(&self) -> bool {
        false
    }
}

/// Defines `eval` so that it is inlined into a parent that knows this node's type.
macro_rules! node {
    ([$($generics:tt)*] $type:ty, |$self:ident, $machine:ident, $frame:ident| $body:expr) => {
        impl<$($generics)*> Node for $type {
            #[inline(always)]
            fn eval(&$self, $machine: &mut Machine, $frame: usize) -> Value {
                $body
            }
        }
    };
}

pub(crate) use node;

/// Evaluates a child, and passes a signal up.
macro_rules! value_of {
    ($node:expr, $machine:ident, $frame:ident) => {{
        let value = $node.eval($machine, $frame);
        if value.is_signal() {
            return value;
        }
        value
    }};
}

pub(crate) use value_of;

/// Likewise for a condition at `$span`, which must not be a float.
macro_rules! condition_of {
    ($node:expr, $span:expr, $machine:ident, $frame:ident) => {{
        let value = $node.eval($machine, $frame);
        if value.is_float_or_signal() {
            return $machine.refuse_condition(value, $span);
        }
        value
    }};
}

impl Machine<'_> {
    #[cold]
    #[inline(never)]
    fn refuse_condition(&mut self, value: Value, span: &Span) -> Value {
        if value.is_signal() {
            value
        } else {
            self.fault(Cause::Needs(Needs::Condition, value), *span)
        }
    }
}

pub struct Local(pub usize);

impl Node for Local {
    #[inline(always)]
    fn eval(&self, machine: &mut Machine, frame: usize) -> Value {
        machine.stack[frame + self.0]
    }

    #[inline(always)]
    fn is_leaf(&self) -> bool {
        true
    }
}

pub struct Integer(pub i64);

impl Node for Integer {
    #[inline(always)]
    fn eval(&self, _: &mut Machine, _: usize) -> Value {
        Value::integer(self.0)
    }

    #[inline(always)]
    fn is_leaf(&self) -> bool {
        true
    }
}

pub struct ReadGlobal(pub GlobalId, pub Span);

node!([] ReadGlobal, |self, machine, _frame| {
    let value = machine.state.globals[self.0];
    if value.tag == Value::UNSET.tag { machine.fault(Cause::Unset(self.0), self.1) } else { value }
});

pub struct Define {
    pub global: GlobalId,
    pub value: Operand,
    pub settles: bool,
}

node!([] Define, |self, machine, frame| {
    let value = value_of!(self.value, machine, frame);
    machine.state.globals[self.global] = value;
    if self.settles {
        machine.state.is_settled[self.global] = true;
    }
    value
});

pub struct If<Condition>(pub Condition, pub Branches);

node!([Condition: Node] If<Condition>, |self, machine, frame| {
    if condition_of!(self.0, &self.1.condition_span, machine, frame).is_zero() {
        self.1.otherwise.eval(machine, frame)
    } else {
        self.1.then.eval(machine, frame)
    }
});

/// A `cond` with too many clauses to be lowered as nested `if`s.
pub struct Clauses(pub Vec<(Operand, Span, Operand)>, pub Operand);

node!([] Clauses, |self, machine, frame| {
    for (condition, span, result) in &self.0 {
        if !condition_of!(condition, span, machine, frame).is_zero() {
            return result.eval(machine, frame);
        }
    }
    self.1.eval(machine, frame)
});

/// A run of conditions that each compare one local with an integer.
pub struct Switch {
    pub slot: usize,
    pub keys: Vec<i64>,
    /// The result for each key, and then the result for when no key matches.
    pub results: Vec<Operand>,
    /// The span of the first condition.
    pub span: Span,
}

node!([] Switch, |self, machine, frame| {
    let value = machine.stack[frame + self.slot];
    let found = if value.is_integer() {
        self.keys.iter().position(|key| *key == value.bits)
    } else if value.is_float() {
        let operands = [value, Value::integer(self.keys[0])];
        return machine.unusual(Primitive::Equal, &operands, frame, &self.span);
    } else {
        None
    };
    self.results[found.unwrap_or(self.keys.len())].eval(machine, frame)
});

/// `and` stops at a zero, and `or` at anything else.
pub struct Chain<const STOPS_AT_ZERO: bool>(pub Vec<(Operand, Span)>, pub Operand);

node!([const STOPS_AT_ZERO: bool] Chain<STOPS_AT_ZERO>, |self, machine, frame| {
    for (operand, span) in &self.0 {
        let value = condition_of!(operand, span, machine, frame);
        if value.is_zero() == STOPS_AT_ZERO {
            return value;
        }
    }
    self.1.eval(machine, frame)
});

/// Puts a value in a slot. Bindings, arguments and the effects of a `do` are all stores.
pub struct Store {
    pub slot: usize,
    pub value: Operand,
}

pub struct Sequence<Stores, Last>(pub Stores, pub Last);

node!([Stores: AsRef<[Store]> + Send + 'static, Last: Node] Sequence<Stores, Last>, |self, machine, frame| {
    for store in self.0.as_ref() {
        let value = value_of!(store.value, machine, frame);
        machine.stack[frame + store.slot] = value;
    }
    self.1.eval(machine, frame)
});

pub struct MakeClosure {
    pub function: FunctionId,
    pub captures: Box<[usize]>,
    pub site: Site,
}

node!([] MakeClosure, |self, machine, frame| {
    machine.make_closure(self.function, &self.captures, frame, &self.site)
});

/// A call of a known function. For this node and the calls below, the arguments are in the slots
/// from `site.depth` on.
pub struct CallKnown(pub FunctionId, pub Site);

node!([] CallKnown, |self, machine, frame| {
    machine.call_known(self.0, frame + self.1.depth, &self.1.span)
});

pub struct Call<const IS_TAIL: bool> {
    pub callee: Operand,
    pub count: usize,
    pub site: Site,
}

node!([const IS_TAIL: bool] Call<IS_TAIL>, |self, machine, frame| {
    let callee = self.callee.eval(machine, frame);
    if IS_TAIL {
        machine.tail_call(callee, frame, self.count, &self.site.span)
    } else {
        machine.call(callee, frame + self.site.depth, self.count, &self.site.span)
    }
});

/// A call, written by the user here, that may enter the library. A tail call leaves no frame
/// to find the place in later.
pub struct FromUser<C>(pub C, pub Span);

node!([C: Node] FromUser<C>, |self, machine, frame| {
    machine.user_call = Some(self.1);
    self.0.eval(machine, frame)
});

/// A call in the library, which may run the user's code and then goes on.
pub struct FromLibrary<C>(pub C);

node!([C: Node] FromLibrary<C>, |self, machine, frame| {
    let user_call = machine.user_call;
    let result = self.0.eval(machine, frame);
    machine.user_call = user_call;
    result
});

pub struct CallPrimitive {
    pub primitive: Primitive,
    pub count: usize,
    pub site: Site,
}

node!([] CallPrimitive, |self, machine, frame| {
    machine.apply(self.primitive, frame + self.site.depth, self.count, &self.site.span)
});

/// A call of the primitive numbered `PRIMITIVE`, with the primitive's code inlined.
pub struct CallInline<const PRIMITIVE: u8>(pub usize, pub Site);

node!([const PRIMITIVE: u8] CallInline<PRIMITIVE>, |self, machine, frame| {
    let primitive = const { Primitive::ALL[PRIMITIVE as usize] };
    machine.apply_inline(primitive, frame + self.1.depth, self.0, &self.1.span)
});

/// `(- A (* B (/ A B)))`, where evaluating `A` and `B` once is as good as twice.
pub struct Remainder {
    pub dividend: Operand,
    pub divisor: Operand,
    /// The expression as it was written, for when it faults.
    pub whole: Operand,
}

node!([] Remainder, |self, machine, frame| {
    let (a, b) = (self.dividend.eval(machine, frame), self.divisor.eval(machine, frame));
    if a.tag | b.tag == 0 && b.bits != 0 {
        return Value::integer(a.bits.wrapping_rem(b.bits));
    }
    self.whole.eval(machine, frame)
});

/// A tail call of the running function or `loop`, once its arguments are stored.
pub struct Again(pub FunctionId);

node!([] Again, |self, _machine, _frame| Value::again(self.0));

/// A `loop` that runs in the frame of the function around it.
pub struct Loop {
    pub function: FunctionId,
    pub body: Operand,
    pub span: Span,
}

node!([] Loop, |self, machine, frame| {
    while machine.step(&self.span) {
        let result = self.body.eval(machine, frame);
        if result != Value::again(self.function) {
            return result;
        }
    }
    Value::STOP
});

/// A whole body that is an `if`, one branch of which stores and starts the body again.
pub struct While<Condition>(pub Condition, pub Repetition);

node!([Condition: Node] While<Condition>, |self, machine, frame| {
    let Repetition { turns_on_zero, stores, exit, span, condition_span } = &self.1;
    while condition_of!(self.0, condition_span, machine, frame).is_zero() == *turns_on_zero {
        for store in stores {
            let value = value_of!(store.value, machine, frame);
            machine.stack[frame + store.slot] = value;
        }
        if !machine.step(span) {
            return Value::STOP;
        }
    }
    exit.eval(machine, frame)
});

/// The primitive numbered `PRIMITIVE`, called by name with one operand.
pub struct Unary<const PRIMITIVE: u8, A>(pub A, pub Site);

node!([const PRIMITIVE: u8, A: Node] Unary<PRIMITIVE, A>, |self, machine, frame| {
    let primitive = const { Primitive::ALL[PRIMITIVE as usize] };
    let a = self.0.eval(machine, frame);
    match machine.unary(primitive, a) {
        Some(result) => result,
        None => machine.unusual_unary(a, frame, &self.1, primitive),
    }
});

/// The primitive numbered `PRIMITIVE`, called by name with two operands. The slot at `site.depth`
/// is reserved to hold the first operand.
pub struct Binary<const PRIMITIVE: u8, A, B>(pub A, pub B, pub Site);

node!([const PRIMITIVE: u8, A: Node, B: Node] Binary<PRIMITIVE, A, B>, |self, machine, frame| {
    let primitive = const { Primitive::ALL[PRIMITIVE as usize] };
    let a = self.0.eval(machine, frame);
    if !self.0.is_leaf() && !self.1.is_leaf() && !a.is_integer() {
        if a.is_signal() {
            return a;
        }
        // The collector must see the first value while the second operand runs.
        machine.stack[frame + self.2.depth] = a;
    }
    let b = self.1.eval(machine, frame);
    match machine.binary(primitive, a, b) {
        Some(result) => result,
        None => machine.unusual(primitive, &[a, b], frame + self.2.depth, &self.2.span),
    }
});
