//! qscm's values as `lexpr`'s.

use crate::interp::heap::Heap;
use crate::interp::value::{INTEGER, PAIR, POINTER, VECTOR, Value};
use crate::syntax::ast::Program;
use crate::syntax::text::readable;

/// `value`, cut short where it is too large to read.
pub fn preview(value: Value, program: &Program, heap: &Heap) -> lexpr::Value {
    Export { program, heap, room: 1000, bytes_per_item: 8, was_cut: false }.value(value, 50)
}

/// Pairs can share their parts and vectors can hold themselves, and `lexpr` prints and
/// drops by recursion. So both the depth and the total size are bounded.
struct Export<'a> {
    program: &'a Program,
    heap: &'a Heap,
    /// How many more items there may be.
    room: usize,
    /// How many bytes of a string count as one.
    bytes_per_item: usize,
    was_cut: bool,
}

impl Export<'_> {
    fn value(&mut self, value: Value, depth: usize) -> lexpr::Value {
        let has_room = self.room > 0 && depth > 0;
        self.room = self.room.saturating_sub(1);
        if !has_room {
            return self.cut();
        }
        match value.kind() {
            INTEGER => value.bits.into(),
            POINTER => self.pointer(value),
            PAIR => self.list(value, depth),
            VECTOR => {
                let items = self.heap.vectors.entries[value.index()].iter().copied();
                lexpr::Value::vector(self.items(items, depth))
            }
            _ => self.function(value),
        }
    }

    fn cut(&mut self) -> lexpr::Value {
        self.was_cut = true;
        lexpr::Value::symbol("...")
    }

    fn items(&mut self, values: impl Iterator<Item = Value>, depth: usize) -> Vec<lexpr::Value> {
        let mut items = Vec::new();
        for value in values {
            let is_last = self.room == 0;
            items.push(self.value(value, depth - 1));
            if is_last {
                break;
            }
        }
        items
    }

    fn list(&mut self, mut rest: Value, depth: usize) -> lexpr::Value {
        let cells = &self.heap.cells;
        let cars = std::iter::from_fn(|| {
            let [car, cdr] = *cells.get(rest.index()).filter(|_| rest.is_pair())?;
            rest = cdr;
            Some(car)
        });
        let items = self.items(cars, depth);
        let end = if rest.is_zero() || rest.is_pair() {
            lexpr::Value::Null
        } else {
            self.value(rest, depth - 1)
        };
        lexpr::Value::append(items, end)
    }

    /// A string if there is one at the pointer, or else the bytes from it on.
    fn pointer(&mut self, pointer: Value) -> lexpr::Value {
        let Some(rest) = self.heap.bytes_from(pointer) else {
            return lexpr::Value::symbol(format!(
                "#<pointer outside its block, at offset {}>",
                pointer.bits
            ));
        };
        let string = self.heap.string_at(pointer);
        let bytes = string.unwrap_or(rest);
        let shown = bytes.len().min(self.room.saturating_mul(self.bytes_per_item));
        self.room -= shown / self.bytes_per_item;
        if shown < bytes.len() {
            self.was_cut = true;
            return (readable(&bytes[..shown]) + "...").into();
        }
        string
            .and_then(|text| str::from_utf8(text).ok())
            .map_or_else(|| lexpr::Value::bytes(bytes), Into::into)
    }

    fn function(&self, function: Value) -> lexpr::Value {
        let name = match function.as_primitive() {
            Some(primitive) => Some(primitive.public_name().into()),
            None if function.is_fun() => {
                self.program.functions[function.owner()].name.as_deref().map(readable)
            }
            None => None,
        };
        lexpr::Value::symbol(
            name.map_or_else(|| "#<function>".into(), |name| format!("#<function {name}>")),
        )
    }
}
