//! The definitions, tests and imports at the top level of one file.
//!
//! They are read from the file's forms alone. Resolving the names would mean loading all that the
//! file imports, which costs too much for a search of every file in the workspace.

use std::collections::HashSet;
use std::ops::Range;

use lsp_types::SymbolKind;

use crate::syntax::reader::{Datum, DatumKind, Reader, salvage};
use crate::syntax::text::readable;

#[derive(Default)]
pub struct TopLevel {
    /// In the order of the text. A name that is defined twice is listed at its first definition.
    pub definitions: Vec<Definition>,
    /// The path in each `import`, as it is written.
    pub imports: Vec<Vec<u8>>,
}

pub struct Definition {
    pub name: String,
    pub kind: Kind,
    /// The offsets of the whole form, of the word that starts it, and of the name.
    pub form: Range<usize>,
    pub word_start: usize,
    pub name_range: Range<usize>,
    pub fields: Vec<Definition>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Function,
    Variable,
    Record,
    Field,
    Test,
}

impl Kind {
    /// The protocol's first version had no structs or events, so an editor must offer those.
    pub fn for_editor(self, offered: &[SymbolKind]) -> SymbolKind {
        match self {
            Self::Record if offered.contains(&SymbolKind::STRUCT) => SymbolKind::STRUCT,
            Self::Test if offered.contains(&SymbolKind::EVENT) => SymbolKind::EVENT,
            Self::Record => SymbolKind::CLASS,
            Self::Function | Self::Test => SymbolKind::FUNCTION,
            Self::Variable => SymbolKind::VARIABLE,
            Self::Field => SymbolKind::FIELD,
        }
    }
}

impl TopLevel {
    /// Reads the part of a file's `text` that is in `range`, however broken it is.
    pub fn read(text: &[u8], range: Range<usize>) -> Self {
        let text = &text[..range.end];
        let mut reader = Reader::new(text, 0, None);
        reader.lexer.offset = range.start;
        let mut forms = reader.read_file(&mut Vec::new()).unwrap_or_else(|| salvage(text, 0));
        forms.retain(|form| form.span.range().start >= range.start);
        // A file that defines `test`, say, makes each `(test ...)` an ordinary call.
        let globals: HashSet<_> = forms.iter().filter_map(|it| defined(it)?.0.name()).collect();
        let mut found = Self::default();
        for form in &forms {
            if let Some([word, parts @ ..]) = form.list()
                && word.name().is_some_and(|word| !globals.contains(word))
            {
                found.add(form, word, parts);
            }
        }
        let mut seen = HashSet::new();
        found.definitions.retain(|it| {
            !matches!(it.kind, Kind::Function | Kind::Variable) || seen.insert(it.name.clone())
        });
        found
    }

    fn add(&mut self, form: &Datum, word: &Datum, parts: &[Datum]) {
        let definition = |name: String, kind, form: &Datum, named: &Datum| Definition {
            name,
            kind,
            form: form.span.range(),
            word_start: word.span.range().start,
            name_range: named.span.range(),
            fields: Vec::new(),
        };
        let named = |name: &Datum, kind, form: &Datum| {
            Some(definition(readable(name.name()?), kind, form, name))
        };
        match (word.name().unwrap_or_default(), parts) {
            (b"def", _) => {
                self.definitions.extend(defined(form).and_then(|(it, kind)| named(it, kind, form)))
            }
            (b"record", [name, fields @ ..]) => {
                let fields = fields.iter().filter_map(|field| {
                    let name = field.parts_after(b"mut").map_or(Some(field), <[_]>::first)?;
                    named(name, Kind::Field, name)
                });
                let record = named(name, Kind::Record, form);
                self.definitions
                    .extend(record.map(|it| Definition { fields: fields.collect(), ..it }));
            }
            (b"extern", [_header, declarations @ ..]) => {
                self.definitions.extend(declarations.iter().filter_map(|it| match it.list()? {
                    [name, _type] => named(name, Kind::Variable, it),
                    parts => named(parts.first()?, Kind::Function, it),
                }));
            }
            (b"test", [Datum { kind: DatumKind::String(title), .. }, ..]) => {
                let name = format!("test {}", readable(title));
                self.definitions.push(definition(name, Kind::Test, form, form));
            }
            (b"import", [Datum { kind: DatumKind::String(path), .. }, ..]) => {
                self.imports.push(path.clone());
            }
            _ => {}
        }
    }
}

/// The name that `form` defines, if the form is a `def`.
fn defined<'d, 's>(form: &'d Datum<'s>) -> Option<(&'d Datum<'s>, Kind)> {
    let (target, value) = form.parts_after(b"def")?.split_first()?;
    if let Some(call) = target.list() {
        return Some((call.first()?, Kind::Function));
    }
    let is_function = value.first().is_some_and(|value| value.parts_after(b"fun").is_some());
    Some((target, if is_function { Kind::Function } else { Kind::Variable }))
}
