//! One file and its imports as the front end has resolved them, even if they have errors.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::file_id::{FileId, real};
use super::files::{Version, View};
use super::protocol::Location;
use crate::syntax::ast::{GlobalId, LocalId, Meaning, Module, Program, RecordId};
use crate::syntax::diagnostic::Diagnostic;
use crate::syntax::kinds::Effort;
use crate::syntax::loader::editing::{First, load};
use crate::syntax::mentions::{Mention, Symbol};
use crate::syntax::record::Operation;
use crate::syntax::source::{SourceFile, Span};
use crate::syntax::{stdlib, warning};

pub struct Analysis {
    pub program: Program,
    /// The real path of each of the program's files.
    pub paths: Vec<PathBuf>,
    /// The identity of each of those files, which their hard links share.
    pub ids: Vec<FileId>,
    pub diagnostics: Vec<Diagnostic>,
    /// The search for warnings was cut short, to answer an edit quickly.
    pub may_lack_warnings: bool,
    /// Every place where a name is written, in the order of the text.
    pub mentions: Vec<Mention>,
    /// The locals in scope at the cursor, if a cursor was given and is in an expression.
    pub visible: Option<Vec<LocalId>>,
    /// An heir is a global that starts out with the value of an imported global or a primitive of
    /// the same name, and may be read in that state, like `count` in `(def count (+ count 1))`.
    pub heirs: HashMap<GlobalId, Meaning>,
    /// The globals that a `record` defines.
    pub derived: HashMap<GlobalId, (RecordId, Operation)>,
    /// Every path that the loader tried to read, with the file and the version that it found.
    inputs: Vec<(PathBuf, FileId, Version)>,
}

/// Each program numbers its symbols itself, so symbols of two programs are compared by this.
#[derive(PartialEq)]
pub enum Identity<'a> {
    Written { file: &'a FileId, offset: u32, name: &'a [u8] },
    Primitive(&'a [u8]),
}

impl Analysis {
    pub fn of(view: View, path: &Path) -> Self {
        Self::edited(view, path, &HashMap::new(), None)
    }

    /// Analyses the program as it would be if some of its files had these `texts`.
    pub fn edited(
        view: View,
        path: &Path,
        texts: &HashMap<FileId, Vec<u8>>,
        cursor: Option<usize>,
    ) -> Self {
        let mut inputs = Vec::new();
        let mut read = |path: &Path| {
            let (real_path, id) = locate(path);
            inputs.push((path.into(), id.clone(), view.version(&real_path, &id)));
            texts.get(&id).cloned().map_or_else(|| view.read(&real_path, &id), Ok)
        };
        let first =
            view.files.std_module(path).map_or(First::File(path), |(name, _)| First::Std(name));
        let (mut program, diagnostics) = load(first, &mut read, cursor.map(|at| at as u32));
        let found = program.mentions.take().unwrap_or_default();
        let path_of = |file: &Arc<SourceFile>| {
            file.path.as_deref().map_or_else(|| view.files.std_folder.join(&file.name), real)
        };
        let (heirs, mut mentions) = (heirs(&program, &found.all), found.all);
        mentions.sort_by_key(|mention| mention.span);
        let paths: Vec<_> = program.files.iter().map(path_of).collect();
        Self {
            ids: paths.iter().map(|path| FileId::of(path)).collect(),
            paths,
            derived: derived(&program),
            program,
            diagnostics,
            may_lack_warnings: false,
            mentions,
            visible: found.visible,
            heirs,
            inputs,
        }
    }

    pub fn with_warnings(mut self, effort: Effort) -> Self {
        if self.diagnostics.is_empty() {
            let warnings = warning::find(&self.program, effort);
            (self.diagnostics, self.may_lack_warnings) = (warnings.all, !warnings.is_complete);
        }
        self
    }

    pub fn is_current(&self, view: View) -> bool {
        self.inputs.iter().all(|(path, old_id, version)| {
            let (real_path, id) = locate(path);
            id == *old_id && view.version(&real_path, &id) == *version
        })
    }

    pub fn location(&self, view: View, span: Span) -> Option<Location> {
        let file = span.file as usize;
        let range = view.files.units.range(&self.program.files[file], span.range());
        Some(Location { uri: view.uri(&self.paths[file], &self.ids[file])?, range })
    }

    /// The file at which the program starts.
    pub fn file(&self) -> &SourceFile {
        &self.program.files[0]
    }

    pub fn module(&self) -> Option<&Module> {
        self.program.modules.last().filter(|module| module.text.file == 0)
    }

    /// The name in the first file that the cursor is in, or just after.
    pub fn mention_at(&self, offset: usize) -> Option<Mention> {
        let next =
            self.mentions.partition_point(|it| it.span.file == 0 && it.span.range().end < offset);
        self.mentions
            .get(next)
            .copied()
            .filter(|it| it.span.file == 0 && it.span.range().start <= offset)
    }

    pub fn name(&self, symbol: Symbol) -> &[u8] {
        let program = &self.program;
        match symbol {
            Symbol::Local(id) => program.text(program.locals[id]),
            Symbol::Global(id) => &program.globals[id].name,
            Symbol::Primitive(primitive) => primitive.name().as_bytes(),
            Symbol::Record(id) => &program.records[id].name,
            Symbol::Field(id, index) => &program.records[id].fields[index].name,
        }
    }

    /// The name in the symbol's first definition. For a function that a `record` defines, this is
    /// the name of the field or of the record.
    pub fn definition(&self, symbol: Symbol) -> Option<Span> {
        match symbol {
            Symbol::Local(id) => Some(self.program.locals[id]),
            Symbol::Primitive(_) => None,
            Symbol::Global(id) => match self.derived.get(&id) {
                Some(&(kind, Operation::Get(field) | Operation::Set(field))) => {
                    self.definition(Symbol::Field(kind, field))
                }
                Some(&(kind, _)) => self.definition(Symbol::Record(kind)),
                None => self.program.globals[id].span,
            },
            Symbol::Record(kind) | Symbol::Field(kind, _) => {
                let first =
                    self.mentions.partition_point(|it| it.span < self.program.records[kind].span);
                self.mentions[first..].iter().find(|it| it.symbol == symbol).map(|it| it.span)
            }
        }
    }

    /// The symbol that `symbol` inherits from, if it is an heir. The two must keep the same name,
    /// so references and rename treat them as one symbol.
    pub fn original(&self, mut symbol: Symbol) -> Symbol {
        while let Symbol::Global(id) = symbol
            && let Some(meaning) = self.heirs.get(&id)
        {
            symbol = match *meaning {
                Meaning::Global(id) => Symbol::Global(id),
                Meaning::Primitive(primitive) => Symbol::Primitive(primitive),
            };
        }
        symbol
    }

    pub fn identity(&self, symbol: Symbol) -> Identity<'_> {
        let (symbol, name) = (self.original(symbol), self.name(symbol));
        self.definition(symbol).map_or(Identity::Primitive(name), |span| Identity::Written {
            file: &self.ids[span.file as usize],
            offset: span.start,
            name,
        })
    }

    /// The symbols whose names are part of the name of `symbol`, each with its offset there.
    /// `set-point-x!` has three: the function itself, the record `point` and the field `x`.
    pub fn parts(&self, symbol: Symbol) -> Vec<(Symbol, usize)> {
        let mut parts = vec![(symbol, 0)];
        if let Symbol::Global(id) = self.original(symbol)
            && let Some(&(kind, operation)) = self.derived.get(&id)
        {
            let start = match operation {
                Operation::Make => "make-".len(),
                Operation::Set(_) => "set-".len(),
                Operation::Test | Operation::Get(_) => 0,
            };
            parts.push((Symbol::Record(kind), start));
            if let Operation::Get(field) | Operation::Set(field) = operation {
                parts.push((
                    Symbol::Field(kind, field),
                    start + self.program.records[kind].name.len() + 1,
                ));
            }
        }
        parts
    }

    /// Each mention that has the name of `wanted` as a part, with the span of that part.
    pub fn uses(&self, wanted: &Identity) -> Vec<(Mention, Span)> {
        let (Identity::Written { name, .. } | Identity::Primitive(name)) = *wanted;
        let finder = memchr::memmem::Finder::new(name);
        let likely =
            self.mentions.iter().filter(|it| finder.find(self.program.text(it.span)).is_some());
        let mut uses = Vec::new();
        for mention in likely {
            for (part, offset) in self.parts(mention.symbol) {
                if self.name(part) == name && self.identity(part) == *wanted {
                    let start = mention.span.range().start + offset;
                    uses.push((*mention, Span::new(mention.span.file, start..start + name.len())));
                }
            }
        }
        uses
    }

    pub fn symbol_named(&self, name: &[u8]) -> Option<Symbol> {
        let is_named = |(prefix, symbol): &(&[u8], Symbol)| {
            name.strip_prefix(*prefix) == Some(self.name(*symbol))
        };
        Some(self.in_scope().into_iter().find(is_named)?.1)
    }

    /// The globals and records that the first file can name, each with its prefix. Of two symbols with
    /// the same name, the symbol that hides the other comes first.
    pub fn in_scope(&self) -> Vec<(&[u8], Symbol)> {
        let Some(own) = self.module() else { return Vec::new() };
        let globals = own.exports.iter().copied().map(Symbol::Global);
        let all = globals.chain(own.records.iter().copied().map(Symbol::Record));
        let mut symbols: Vec<(&[u8], _)> = all.map(|symbol| (&b""[..], symbol)).collect();
        let mut imports: Vec<_> = own
            .imports
            .iter()
            .map(|it| (&it.prefix[..], &self.program.modules[it.module]))
            .collect();
        imports.sort_by_key(|(_, module)| module.is_std());
        for (prefix, module) in imports {
            let all = module
                .public_globals()
                .map(Symbol::Global)
                .chain(module.public_records().map(Symbol::Record));
            let hides = module.is_std() && !own.is_std();
            let visible = all.filter(|it| !(hides && stdlib::is_internal(self.name(*it))));
            symbols.extend(visible.map(|symbol| (prefix, symbol)));
        }
        symbols
    }
}

fn locate(path: &Path) -> (PathBuf, FileId) {
    let real_path = real(path);
    let id = FileId::of(&real_path);
    (real_path, id)
}

/// A global is not an heir if its first mention outside functions is its definition, because the
/// inherited value is then replaced before the top level reads it.
fn heirs(program: &Program, mentions: &[Mention]) -> HashMap<GlobalId, Meaning> {
    let mut starts_defined = HashMap::new();
    for mention in mentions.iter().filter(|it| !it.is_in_function) {
        if let Symbol::Global(id) = mention.symbol {
            starts_defined.entry(id).or_insert(mention.is_definition);
        }
    }
    let is_written = |id: GlobalId| {
        let global = &program.globals[id];
        global.span.is_some_and(|span| program.text(span) == &*global.name)
    };
    let inherited = program.modules.iter().flat_map(|module| module.inherited.iter().copied());
    inherited.filter(|(id, _)| is_written(*id) && starts_defined.get(id) != Some(&true)).collect()
}

fn derived(program: &Program) -> HashMap<GlobalId, (RecordId, Operation)> {
    let mut derived = HashMap::new();
    for module in program.modules.iter().filter(|module| !module.records.is_empty()) {
        let globals: HashMap<_, _> =
            module.exports.iter().map(|id| (&*program.globals[*id].name, *id)).collect();
        for &kind in &module.records {
            let record = &program.records[kind];
            for operation in record.operations() {
                derived.extend(
                    globals
                        .get(&*record.function_name(operation))
                        .map(|id| (*id, (kind, operation))),
                );
            }
        }
    }
    derived
}
