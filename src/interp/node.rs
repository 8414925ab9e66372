//! The nodes of the tree that the interpreter walks.
//!
//! Many are generic over their children, so that a common pair of nodes becomes one
//! piece of machine code. `shape` chooses among those.

use super::fault::Cause;
use super::machine::{Machine, Site};
use super::value::Value;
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

/// Any node. The two commonest cost no call.
pub enum Operand {
    Local(usize),
    Constant(Value),
    Node(Box<dyn Node>),
}

impl Operand {
    pub fn new(node: impl Node) -> Self {
        Self::Node(Box::new(node))
    }
}

node!([] Operand, |self, machine, frame| match self {
    Operand::Node(node) => node.eval(machine, frame),
    Operand::Local(slot) => machine.stack[frame + slot],
    Operand::Constant(value) => *value,
});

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

pub struct If<Condition> {
    pub condition: Condition,
    pub then: Operand,
    pub otherwise: Operand,
}

node!([Condition: Node] If<Condition>, |self, machine, frame| {
    if value_of!(self.condition, machine, frame).is_zero() {
        self.otherwise.eval(machine, frame)
    } else {
        self.then.eval(machine, frame)
    }
});

/// A `cond` that is too long to nest.
pub struct Clauses(pub Vec<(Operand, Operand)>, pub Operand);

node!([] Clauses, |self, machine, frame| {
    for (condition, result) in &self.0 {
        if !value_of!(condition, machine, frame).is_zero() {
            return result.eval(machine, frame);
        }
    }
    self.1.eval(machine, frame)
});

/// `and` stops at a zero, and `or` at anything else.
pub struct Chain<const STOPS_AT_ZERO: bool>(pub Vec<Operand>, pub Operand);

node!([const STOPS_AT_ZERO: bool] Chain<STOPS_AT_ZERO>, |self, machine, frame| {
    for operand in &self.0 {
        let value = value_of!(operand, machine, frame);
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

/// The arguments of this and the calls below are in the slots from `site.depth` on.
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

pub struct CallPrimitive {
    pub primitive: Primitive,
    pub count: usize,
    pub site: Site,
}

node!([] CallPrimitive, |self, machine, frame| {
    machine.apply(self.primitive, frame + self.site.depth, self.count, self.site.span)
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

/// Likewise, with two. The slot at the site's depth is kept for the first.
pub struct Binary<const PRIMITIVE: u8, A, B>(pub A, pub B, pub Site);

node!([const PRIMITIVE: u8, A: Node, B: Node] Binary<PRIMITIVE, A, B>, |self, machine, frame| {
    let primitive = const { Primitive::ALL[PRIMITIVE as usize] };
    let a = self.0.eval(machine, frame);
    if !self.0.is_leaf() && !self.1.is_leaf() && !a.is_integer() {
        if a.is_signal() {
            return a;
        }
        // The collector must see it while the second operand runs.
        machine.stack[frame + self.2.depth] = a;
    }
    let b = self.1.eval(machine, frame);
    match machine.binary(primitive, a, b) {
        Some(result) => result,
        None => machine.unusual(primitive, &[a, b], frame + self.2.depth, &self.2.span),
    }
});
