//! Where each name is written, and what it means there. Only an editor asks for this.

use super::ast::{GlobalId, LocalId, RecordId};
use super::primitive::Primitive;
use super::source::Span;

#[derive(Clone, Copy, PartialEq)]
pub enum Symbol {
    Local(LocalId),
    Global(GlobalId),
    Primitive(Primitive),
    Record(RecordId),
    Field(RecordId, usize),
}

#[derive(Clone, Copy)]
pub struct Mention {
    pub span: Span,
    pub symbol: Symbol,
    pub is_definition: bool,
    pub is_in_function: bool,
}

#[derive(Default)]
pub struct Mentions {
    /// Every mention. The name in a `def` comes after the mentions in that `def`'s value.
    pub all: Vec<Mention>,
    /// An offset in the first file.
    pub cursor: Option<u32>,
    /// The locals in scope at the cursor, if the cursor is in a name that is an expression.
    pub visible: Option<Vec<LocalId>>,
}
