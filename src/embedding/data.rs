//! Converts between qscm's values and `lexpr`'s.

use std::io;

use lexpr::print::{DefaultFormatter, Formatter, Printer};

use crate::evaluator::values::heap::{Block, Heap};
use crate::evaluator::values::value::{
    FILE, HANDLE, INTEGER, OBJECT, PAIR, POINTER, RECORD, VECTOR, Value,
};
use crate::syntax::ast::Program;
use crate::syntax::record::Record;
use crate::syntax::stack::room_on_segment;
use crate::syntax::text::{float_text, readable};

/// The text of `value` as `lexpr` prints it, but with floats as `float->string` spells them.
pub fn show(value: &lexpr::Value) -> String {
    struct ExactFloats;

    impl Formatter for ExactFloats {
        fn write_number<W: io::Write + ?Sized>(
            &mut self,
            writer: &mut W,
            number: &lexpr::Number,
        ) -> io::Result<()> {
            match number.as_f64().filter(|_| number.is_f64()) {
                Some(float) => writer.write_all(float_text(float).as_bytes()),
                None => DefaultFormatter.write_number(writer, number),
            }
        }
    }

    let mut text = Vec::new();
    // Writing to memory cannot fail.
    _ = Printer::with_formatter(&mut text, ExactFloats).print(value);
    readable(&text)
}

/// `value`, cut short where it is too large to read.
pub fn preview(value: Value, program: &Program, heap: &Heap) -> lexpr::Value {
    Export { program, heap, room: 1000, bytes_per_item: 8, is_preview: true, was_cut: false }
        .value(value, 50 * LEVEL)
}

const MOST_ITEMS: usize = 1 << 22;
const DEEPEST: usize = 500;
/// One level of nesting counts for this much depth. Each item of a list counts for one more than
/// the item before, because `lexpr` drops a list by recursion too.
const LEVEL: usize = 20;

/// The depth of value that this thread's stack can handle. A thread of Rust's default size can drop
/// the longest list. A smaller thread gets only what it can also print with `{:?}`, which takes the
/// most stack.
fn safe_depth() -> usize {
    const AMPLE_BYTES: usize = 1792 << 10;
    const BYTES_PER_ITEM: usize = if cfg!(debug_assertions) { 900 } else { 450 };
    match room_on_segment().or_else(stacker::remaining_stack) {
        Some(left @ ..AMPLE_BYTES) => left / BYTES_PER_ITEM,
        _ => DEEPEST * LEVEL,
    }
}

/// Copies all of `value`, or says why it cannot be copied.
pub fn export(value: Value, program: &Program, heap: &Heap) -> Result<lexpr::Value, String> {
    let depth = safe_depth();
    let mut export = Export {
        program,
        heap,
        room: MOST_ITEMS,
        bytes_per_item: 64,
        is_preview: false,
        was_cut: false,
    };
    let whole = export.value(value, depth);
    if export.was_cut {
        Err(format!(
            "a value is too large for Rust: the limits are {MOST_ITEMS} items in all, {} levels, and about {depth} items in a list (use a vector, or a `Vec`)",
            depth / LEVEL
        ))
    } else {
        Ok(whole)
    }
}

/// Never collects, so the parts that it has made so far are safe.
pub fn import(value: &lexpr::Value, heap: &mut Heap) -> Result<Value, String> {
    import_within(value, heap, DEEPEST)
}

fn import_within(value: &lexpr::Value, heap: &mut Heap, depth: usize) -> Result<Value, String> {
    use lexpr::Value::*;
    let inner =
        depth.checked_sub(1).ok_or_else(|| format!("a value has more than {DEEPEST} levels"))?;
    let made = match value {
        Nil | Null => Some(Value::ZERO),
        Bool(truth) => Some(Value::integer((*truth).into())),
        Char(character) => Some(Value::integer(u32::from(*character).into())),
        Number(number) if number.is_f64() => number.as_f64().map(Value::float),
        Number(number) => Some(Value::integer(
            number.as_i64().ok_or_else(|| format!("{number} is not a 64-bit integer"))?,
        )),
        String(text) | Symbol(text) | Keyword(text) => {
            heap.add_string(text.as_bytes(), false, None)
        }
        Bytes(bytes) => {
            heap.add_block(Block { bytes: bytes.clone(), is_binary: true, ..Block::default() })
        }
        Vector(items) => {
            let items = items
                .iter()
                .map(|item| import_within(item, heap, inner))
                .collect::<Result<_, _>>()?;
            heap.add_vector(items)
        }
        Cons(first) => {
            let (items, end) = first.to_ref_vec();
            let mut list = Some(import_within(end, heap, inner)?);
            for item in items.into_iter().rev() {
                let item = import_within(item, heap, inner)?;
                list = list.and_then(|rest| heap.cons(item, rest));
            }
            list
        }
    };
    made.ok_or_else(|| "there is no memory for a value".into())
}

/// A copy in progress, from qscm to `lexpr`. Its size is limited because pairs can share their
/// parts. Its depth is limited because vectors and records can contain themselves, and `lexpr`
/// prints and drops by recursion.
struct Export<'a> {
    program: &'a Program,
    heap: &'a Heap,
    /// How many more items there may be.
    room: usize,
    /// How many bytes of a string count as one item.
    bytes_per_item: usize,
    is_preview: bool,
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
                lexpr::Value::vector(self.items(items, depth, 0))
            }
            RECORD => self.record(value, depth),
            FILE => self.file(value),
            HANDLE | OBJECT => lexpr::Value::symbol("#<handle>"),
            _ => value.as_float().map_or_else(|| self.function(value), lexpr::Value::from),
        }
    }

    fn record(&mut self, value: Value, depth: usize) -> lexpr::Value {
        let record = &self.program.records[value.owner()];
        let mut fields = vec![Value::ZERO; record.fields.len()];
        self.heap.unchain(value, &mut fields);
        if self.is_preview
            && let Some(contents) = self.contents(record, &fields, depth)
        {
            return lexpr::Value::symbol(contents);
        }
        let (name, fields) = (readable(&record.name), self.items(fields.into_iter(), depth, 0));
        if self.is_preview {
            let fields: String = fields.iter().map(|field| format!(" {}", show(field))).collect();
            return lexpr::Value::symbol(format!("#<{name}{fields}>"));
        }
        lexpr::Value::vector([lexpr::Value::symbol(name)].into_iter().chain(fields))
    }

    /// The text for a map or a buffer of the library's, whose own fields would tell a reader little.
    fn contents(&mut self, record: &Record, fields: &[Value], depth: usize) -> Option<String> {
        let heap = self.heap;
        let field = |name: &[u8]| {
            let index = record.fields.iter().position(|field| *field.name == *name)?;
            self.program.is_in_std(record.span).then_some(fields[index])
        };
        match &*record.name {
            b"%buffer" => {
                let bytes = heap.bytes_from(field(b"bytes")?)?.get(..field(b"length")?.index())?;
                Some(format!(
                    "#<buffer {}>",
                    show(&self.run_of_bytes(bytes, str::from_utf8(bytes).is_ok()))
                ))
            }
            b"%map" => {
                let (tags, entries) = (heap.bytes_from(field(b"tags")?)?, field(b"entries")?);
                let entries = heap
                    .vectors
                    .entries
                    .get(entries.index())
                    .filter(|_| entries.kind() == VECTOR)?;
                let used = entries.chunks_exact(2).zip(tags).filter(|(_, tag)| **tag != 0);
                let parts = self.items(used.flat_map(|(entry, _)| entry).copied(), depth, 0);
                let entry = |parts: &[lexpr::Value]| match parts {
                    [key, value] => format!(" ({} . {})", show(key), show(value)),
                    _ => " ...".into(),
                };
                Some(format!("#<map{}>", parts.chunks(2).map(entry).collect::<String>()))
            }
            _ => None,
        }
    }

    fn cut(&mut self) -> lexpr::Value {
        self.was_cut = true;
        lexpr::Value::symbol("...")
    }

    /// Each item is `step` deeper than the one before.
    fn items(
        &mut self,
        values: impl Iterator<Item = Value>,
        depth: usize,
        step: usize,
    ) -> Vec<lexpr::Value> {
        let mut items = Vec::new();
        for value in values {
            let depth = depth.saturating_sub(LEVEL + items.len() * step);
            let is_last = self.room == 0 || depth == 0;
            items.push(self.value(value, depth));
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
        let items = self.items(cars, depth, 1);
        let end = if rest.is_zero() || rest.is_pair() {
            lexpr::Value::Null
        } else {
            self.value(rest, depth.saturating_sub(items.len() + LEVEL))
        };
        lexpr::Value::append(items, end)
    }

    /// A pointer becomes a string if that loses nothing but final zeros. Otherwise it becomes the
    /// bytes from there to the end of its block.
    fn pointer(&mut self, pointer: Value) -> lexpr::Value {
        let Some(rest) = self.heap.bytes_from(pointer) else {
            return lexpr::Value::symbol(format!(
                "#<pointer outside its block, at offset {}>",
                pointer.bits
            ));
        };
        let is_binary = self.heap.blocks.entries[pointer.owner()].is_binary;
        let is_whole = |text: &&[u8]| rest[text.len()..].iter().all(|byte| *byte == 0);
        let string = match self.is_preview {
            true => self.heap.string_at(pointer),
            false => self.heap.text_at(pointer).filter(|text| !is_binary && is_whole(text)),
        };
        let string = string.filter(|text| str::from_utf8(text).is_ok());
        self.run_of_bytes(string.unwrap_or(rest), string.is_some())
    }

    fn run_of_bytes(&mut self, bytes: &[u8], is_text: bool) -> lexpr::Value {
        let shown = bytes.len().min(self.room.saturating_mul(self.bytes_per_item));
        self.room -= shown / self.bytes_per_item;
        if shown < bytes.len() {
            self.was_cut = true;
            return (readable(&bytes[..shown]) + "...").into();
        }
        if is_text { readable(bytes).into() } else { lexpr::Value::bytes(bytes) }
    }

    fn file(&self, file: Value) -> lexpr::Value {
        lexpr::Value::symbol(match (file, self.heap.files.entries.get(file.index())) {
            (_, Some(file)) if file.open.is_some() => format!("#<file {}>", file.path.display()),
            (_, Some(file)) => format!("#<closed file {}>", file.path.display()),
            (Value::STANDARD_INPUT, _) => "#<file standard-input>".into(),
            (Value::STANDARD_OUTPUT, _) => "#<file standard-output>".into(),
            _ => "#<file standard-error>".into(),
        })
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
