//! A kind of record, and the functions that it comes with.

use std::sync::Arc;

use super::source::Span;
use super::text::readable;

pub struct Record {
    pub name: Arc<[u8]>,
    /// The whole `record` form.
    pub span: Span,
    pub fields: Vec<Field>,
}

#[derive(PartialEq)]
pub struct Field {
    pub name: Arc<[u8]>,
    pub is_mutable: bool,
}

/// What one of a record's functions does. A number is that of a field.
#[derive(Clone, Copy)]
pub enum Operation {
    Make,
    Test,
    Get(usize),
    Set(usize),
}

impl Record {
    /// The built-in kind `(failure message)`, which is written nowhere and has no functions.
    pub fn failure() -> Self {
        let fields = vec![Field { name: b"message"[..].into(), is_mutable: false }];
        Self { name: b"failure"[..].into(), span: Span::new(0, 0..0), fields }
    }

    /// The index of the field that an uncaught raise shows.
    pub fn message_field(&self) -> Option<usize> {
        self.fields.iter().position(|field| *field.name == *b"message")
    }

    pub fn operations(&self) -> Vec<Operation> {
        let mut operations = vec![Operation::Make, Operation::Test];
        for (index, field) in self.fields.iter().enumerate() {
            operations.push(Operation::Get(index));
            operations.extend(field.is_mutable.then_some(Operation::Set(index)));
        }
        operations
    }

    pub fn function_name(&self, operation: Operation) -> Vec<u8> {
        let (name, field) = (&*self.name, |index: usize| &*self.fields[index].name);
        match operation {
            Operation::Make => [b"make-", name].concat(),
            Operation::Test => [name, b"?"].concat(),
            Operation::Get(index) => [name, b"-", field(index)].concat(),
            Operation::Set(index) => [b"set-", name, b"-", field(index), b"!"].concat(),
        }
    }

    pub fn parameter_count(&self, operation: Operation) -> usize {
        match operation {
            Operation::Make => self.fields.len(),
            Operation::Test | Operation::Get(_) => 1,
            Operation::Set(_) => 2,
        }
    }

    /// As in "a point" and "an edge".
    pub fn with_article(&self) -> String {
        let name = readable(self.name.strip_prefix(b"%").unwrap_or(&self.name));
        let is_vowel = name.starts_with(|first| "aeiouAEIOU".contains(first))
            && !["uni", "use"].iter().any(|start| name.starts_with(start));
        format!("{} {name}", if is_vowel { "an" } else { "a" })
    }
}
