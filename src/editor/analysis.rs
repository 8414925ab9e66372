//! What the front end has made of one file and its imports, whether or not it accepts them.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::workspace::{Version, Workspace, real};
use crate::syntax::ast::{GlobalId, LocalId, Meaning, Module, Program, RecordId};
use crate::syntax::diagnostic::Diagnostic;
use crate::syntax::loader::editing::{First, load};
use crate::syntax::mentions::{Mention, Symbol};
use crate::syntax::record::Operation;
use crate::syntax::source::{SourceFile, Span};
use crate::syntax::{stdlib, warning};

pub struct Analysis {
    pub program: Program,
    /// The real path of each of the program's files.
    pub paths: Vec<PathBuf>,
    pub diagnostics: Vec<Diagnostic>,
    /// In the order of the text.
    pub mentions: Vec<Mention>,
    /// The locals in scope at the cursor, if that was given and is in an expression.
    pub visible: Option<Vec<LocalId>>,
    /// The globals that may be read while they still hold what their name meant before.
    pub heirs: HashMap<GlobalId, Meaning>,
    /// The globals that a `record` defines.
    pub derived: HashMap<GlobalId, (RecordId, Operation)>,
    /// Every file that was asked for, found or not.
    inputs: Vec<(PathBuf, Version)>,
}

/// What makes symbols of two programs the same one.
#[derive(PartialEq)]
pub enum Identity<'a> {
    Written { path: &'a Path, offset: u32, name: &'a [u8] },
    Primitive(&'a [u8]),
}

impl Analysis {
    pub fn of(workspace: &Workspace, path: &Path) -> Self {
        Self::edited(workspace, path, &HashMap::new(), None)
    }

    /// As it would be if some files had other `texts`.
    pub fn edited(
        workspace: &Workspace,
        path: &Path,
        texts: &HashMap<PathBuf, Vec<u8>>,
        cursor: Option<usize>,
    ) -> Self {
        let mut inputs = Vec::new();
        let mut read = |path: &Path| {
            let path = real(path);
            inputs.push((path.clone(), workspace.version(&path)));
            texts.get(&path).cloned().map_or_else(|| workspace.read(&path), Ok)
        };
        let first =
            workspace.std_module(path).map_or(First::File(path), |(name, _)| First::Std(name));
        let (mut program, diagnostics) = load(first, &mut read, cursor.map(|at| at as u32));
        let found = program.mentions.take().unwrap_or_default();
        let path_of = |file: &Arc<SourceFile>| {
            file.path.as_deref().map_or_else(|| workspace.std_folder.join(&file.name), real)
        };
        let (heirs, mut mentions) = (heirs(&program, &found.all), found.all);
        mentions.sort_by_key(|mention| mention.span);
        Self {
            paths: program.files.iter().map(path_of).collect(),
            derived: derived(&program),
            program,
            diagnostics,
            mentions,
            visible: found.visible,
            heirs,
            inputs,
        }
    }

    pub fn with_warnings(mut self) -> Self {
        if self.diagnostics.is_empty() {
            self.diagnostics = warning::find(&self.program);
        }
        self
    }

    pub fn is_current(&self, workspace: &Workspace) -> bool {
        self.inputs.iter().all(|(path, version)| workspace.version(path) == *version)
    }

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

    /// Where its name is first given. For a record's function, that is the field or the kind.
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

    /// An heir must keep the name of what it inherits, so the two count as one.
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
            path: &self.paths[span.file as usize],
            offset: span.start,
            name,
        })
    }

    /// The symbols that a mention of `symbol` spells, each with its offset in the name.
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

    /// Each mention that spells `wanted`, and where in it that is.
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

    /// The globals and kinds that the first file can name, with those that win first.
    pub fn in_scope(&self) -> Vec<Symbol> {
        let Some(own) = self.module() else { return Vec::new() };
        let mut modules: Vec<_> =
            own.imports.iter().map(|it| &self.program.modules[it.module]).collect();
        modules.sort_by_key(|module| module.is_std());
        let mut symbols = Vec::new();
        for module in [own].into_iter().chain(modules) {
            let globals = module.exports.iter().map(|id| Symbol::Global(*id));
            let all = globals.chain(module.records.iter().map(|id| Symbol::Record(*id)));
            let hides = module.is_std() && !own.is_std();
            symbols.extend(all.filter(|it| !(hides && stdlib::is_internal(self.name(*it)))));
        }
        symbols
    }
}

/// A global owes nothing to its old meaning if the first mention outside functions defines it.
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
