//! Rust closures that qscm can call.

use crate::data;
use crate::evaluator::fault::Cause;
use crate::evaluator::heap::Heap;
use crate::evaluator::machine::Host;
use crate::evaluator::value::{FLOAT, INTEGER, PAIR, POINTER, RECORD, VECTOR, Value, kind_name};
use crate::syntax::ast::Program;

/// What a registered function takes as one of its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// An integer, for which `as_i64` succeeds.
    Integer,
    /// A pointer to UTF-8 and a final 0, for which `as_str` succeeds.
    String,
    /// A pointer into a block. `as_bytes` gives the bytes from there to the block's end.
    Bytes,
    /// A list that ends in 0, for which `list_iter` succeeds. Here 0 is the empty list.
    List,
    /// A vector, for which `as_slice` succeeds.
    Vector,
    /// Any value.
    Any,
    /// A record of any kind. `as_slice` gives the kind's name as a symbol, and then the fields.
    Record,
    /// A float, for which `as_f64` succeeds.
    Float,
}

pub type Closure<'a> = Box<dyn FnMut(&[lexpr::Value]) -> Result<lexpr::Value, String> + 'a>;

pub struct HostFunction<'a> {
    pub name: String,
    pub kinds: Vec<Kind>,
    pub closure: Closure<'a>,
}

impl Host for Vec<HostFunction<'_>> {
    fn find(&self, name: &str) -> Option<usize> {
        self.iter().rposition(|function| function.name == name)
    }

    fn call(
        &mut self,
        function: usize,
        arguments: &[Value],
        program: &Program,
        heap: &mut Heap,
    ) -> Result<Value, Cause> {
        let HostFunction { name, kinds, closure } = &mut self[function];
        if kinds.len() != arguments.len() {
            return Err(Cause::HostArity(name.clone(), kinds.len(), arguments.len()));
        }
        let mut passed = Vec::new();
        for (position, (kind, argument)) in (1..).zip(kinds.iter().zip(arguments)) {
            let data = kind.export(*argument, program, heap);
            passed.push(data.map_err(|flaw| {
                Cause::HostArgument(format!("argument {position} of `{name}`: {flaw}"))
            })?);
        }
        let result = closure(&passed).and_then(|result| data::import(&result, heap));
        result.map_err(|message| Cause::HostFailed(format!("`{name}` failed: {message}")))
    }
}

impl Kind {
    fn export(self, value: Value, program: &Program, heap: &Heap) -> Result<lexpr::Value, String> {
        let exported = match self {
            Self::List if value.is_zero() => lexpr::Value::Null,
            Self::Bytes => heap.bytes_from(value).map_or(lexpr::Value::Nil, lexpr::Value::bytes),
            _ => data::export(value, program, heap)?,
        };
        let (is_right, kind, wanted) = match self {
            Self::Integer => (exported.is_i64(), INTEGER, "an integer"),
            Self::String => (exported.is_string(), POINTER, "a string of UTF-8 with a final 0"),
            Self::Bytes => (exported.is_bytes(), POINTER, "a pointer into its block"),
            Self::List => (exported.is_list(), PAIR, "a list that ends in 0"),
            Self::Vector => (value.kind() == VECTOR, VECTOR, "a vector"),
            Self::Record => (value.kind() == RECORD, RECORD, "a record"),
            Self::Float => (value.is_float(), FLOAT, "a float"),
            Self::Any => return Ok(exported),
        };
        match is_right {
            true => Ok(exported),
            false if value.kind() == kind => Err(format!("expected {wanted}")),
            false => Err(format!("expected {wanted}, not {}", kind_name(value.kind()))),
        }
    }
}
