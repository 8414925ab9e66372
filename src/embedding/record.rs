//! Rust structs as records.

use super::convert::{FromQscm, Raw, Scope, Unfit};
use crate::evaluator::evaluation::record::Place;
use crate::evaluator::values::value::{RECORD, Value};
use crate::syntax::record::Record;

/// Lets a struct pass both ways as the kind of record that has this name. Fields go by their
/// names, with `_` for `-`. Of two kinds with one name, a new record is of the later.
///
/// ```
/// #[derive(Debug, PartialEq)]
/// struct Item { name: String, unit_price: i64 }
/// qscm::record!(Item = "item" { name, unit_price });
///
/// let mut qscm = qscm::Interpreter::new();
/// qscm.eval("(record item name unit-price)")?;
/// let tea: Item = qscm.invoke("make-item", ("tea", 3))?;
/// assert_eq!(qscm.invoke::<i64>("item-unit-price", (tea,))?, 3);
/// # Ok::<(), qscm::Error>(())
/// ```
#[macro_export]
macro_rules! record {
    ($type:ty = $kind:literal { $($field:ident),* $(,)? }) => {
        impl $crate::FromQscm for $type {
            fn from_qscm<'s>(
                value: $crate::Raw<'s>,
                scope: &mut $crate::Scope<'s>,
            ) -> ::core::result::Result<Self, $crate::Unfit> {
                scope.check_record(value, $kind)?;
                Ok(Self { $($field: scope.field(value, stringify!($field))?),* })
            }
        }

        impl $crate::IntoQscm for $type {
            fn into_qscm<'s>(
                self,
                scope: &mut $crate::Scope<'s>,
            ) -> ::core::result::Result<$crate::Raw<'s>, $crate::Unfit> {
                let fields =
                    [$((stringify!($field), $crate::IntoQscm::into_qscm(self.$field, scope)?)),*];
                scope.record($kind, &fields)
            }
        }
    };
}

fn position(record: &Record, name: &str) -> Result<usize, Unfit> {
    let in_rust = |byte: &u8| if *byte == b'-' { b'_' } else { *byte };
    let name = name.trim_start_matches("r#");
    let index =
        record.fields.iter().position(|field| field.name.iter().map(in_rust).eq(name.bytes()));
    index.ok_or_else(|| Unfit::new(format!("{} has no field `{name}`", record.with_article())))
}

impl<'s> Scope<'s> {
    /// Whether `value` is a record whose kind has the name `kind`.
    pub fn check_record(&self, value: Raw<'s>, kind: &str) -> Result<(), Unfit> {
        match self.kind_of(value) {
            Ok(record) if *record.name == *kind.as_bytes() => Ok(()),
            Ok(other) => {
                Err(Unfit::new(format!("expected a record `{kind}`, not {}", other.with_article())))
            }
            Err(_) => Err(Unfit::expected(&format!("a record `{kind}`"), value)),
        }
    }

    fn kind_of(&self, value: Raw<'s>) -> Result<&'s Record, Unfit> {
        let record = self.program.records.get(value.0.owner()).filter(|_| value.0.kind() == RECORD);
        record.ok_or_else(|| Unfit::expected("a record", value))
    }

    /// Converts a field of a record.
    pub fn field<T: FromQscm>(&mut self, value: Raw<'s>, name: &str) -> Result<T, Unfit> {
        let record = self.kind_of(value)?;
        let field =
            *Place::new(position(record, name)?, record.fields.len()).of(value.0, self.heap);
        self.named_part(field, || format!("field `{name}`"))
    }

    /// Makes a record, from a value for each of its fields.
    pub fn record(&mut self, kind: &str, fields: &[(&str, Raw<'s>)]) -> Result<Raw<'s>, Unfit> {
        let records = &self.program.records;
        let id = records.iter().rposition(|record| *record.name == *kind.as_bytes());
        let id = id.ok_or_else(|| Unfit::new(format!("there is no record called `{kind}`")))?;
        let mut values = vec![None; records[id].fields.len()];
        for (name, value) in fields {
            values[position(&records[id], name)?] = Some(value.0);
        }
        let values: Vec<_> = values.into_iter().collect::<Option<_>>().ok_or_else(|| {
            Unfit::new(format!("{} has more fields than Rust gives", records[id].with_article()))
        })?;
        self.add(2 * size_of_val(&*values), |heap| {
            Some(Value::new(RECORD, id, heap.chain(&values)?))
        })
    }
}
