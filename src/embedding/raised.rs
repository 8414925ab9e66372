//! A record that a program has raised, as its host sees it.

use super::data;
use crate::evaluator::values::heap::Heap;
use crate::evaluator::values::value::Value;
use crate::syntax::ast::Program;
use crate::syntax::text::readable;

/// A copy of a record that was raised and not caught.
///
/// ```
/// let mut qscm = qscm::Interpreter::new();
/// let error = qscm.eval("(record too-dear price) (raise (make-too-dear 30))").unwrap_err();
/// let qscm::Error::Fault(qscm::Fault { raised: Some(record), .. }) = error else { panic!() };
/// assert_eq!(record.kind, "too-dear");
/// assert_eq!(record.field("price").and_then(|price| price.as_i64()), Some(30));
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Raised {
    /// The name of its kind. For an `error` that is `failure`, whose one field is `message`.
    pub kind: String,
    /// The name and the value of each field. The symbol `...` stands for the rest of a huge value.
    pub fields: Vec<(String, lexpr::Value)>,
}

impl Raised {
    /// The value of the field that has this name.
    pub fn field(&self, name: &str) -> Option<&lexpr::Value> {
        self.fields.iter().find(|(other, _)| other == name).map(|(_, value)| value)
    }

    pub(crate) fn copy(raised: Value, program: &Program, heap: &Heap) -> Self {
        let record = &program.records[raised.owner()];
        let mut values = vec![Value::ZERO; record.fields.len()];
        heap.unchain(raised, &mut values);
        let copy = |value| {
            data::export(value, program, heap)
                .unwrap_or_else(|_| data::preview(value, program, heap))
        };
        let names = record.fields.iter().map(|field| readable(&field.name));
        Self {
            kind: readable(&record.name),
            fields: names.zip(values.into_iter().map(copy)).collect(),
        }
    }
}
