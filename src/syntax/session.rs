//! A program that grows an entry at a time, as in a REPL.

use std::collections::{BTreeMap, HashSet};

use super::ast::{GlobalId, Meaning, Module, Program};
use super::diagnostic::Diagnostic;
use super::known_files::KnownFiles;
use super::loader::{Loader, unreadable};
use super::scope::{FileScope, Unresolved};
use super::source::{SourceFile, Span, check_size};
use super::stack::drop_trees;
use super::text::readable;
use super::words;

pub struct Session {
    pub program: Program,
    names: Names,
    entry_count: usize,
    /// The stand-in source for each function that the host has called.
    call_sites: BTreeMap<String, Span>,
}

/// What an entry changes, and what is put back if it fails.
#[derive(Clone)]
struct Names {
    scope: FileScope,
    known: KnownFiles,
}

/// An entry that has been added. Its imports and then itself are the last modules.
pub struct Entry {
    pub first_module: usize,
    pub has_read_again: bool,
    before: Names,
}

impl Default for Session {
    fn default() -> Self {
        let mut scope = FileScope::default();
        scope.is_open = true;
        let mut program = Program::default();
        program.is_session = true;
        Self {
            program,
            names: Names { scope, known: KnownFiles::default() },
            entry_count: 0,
            call_sites: BTreeMap::new(),
        }
    }
}

impl Session {
    /// Adds `source` as an entry. If there is a `loaded` program, the entry imports it first. If
    /// `source` is rejected, the session stays as it was.
    pub fn add(
        &mut self,
        loaded: Option<&Program>,
        source: &[u8],
        may_read_files: bool,
    ) -> Result<Entry, Vec<Diagnostic>> {
        self.entry_count += 1;
        let name = &format!("<input {}>", self.entry_count);
        check_size(source).map_err(|error| vec![unreadable(name, &error)])?;
        let (first_module, before) = (self.program.modules.len(), self.names.clone());
        let mut loader = Loader::new(&mut self.program, &mut self.names.known);
        loader.may_read_files = may_read_files;
        loaded.and_then(|program| loader.load_checked(&mut self.names.scope, program));
        let file = SourceFile::new(name.into(), None, source.into());
        let has_read_again = loader.load_into(&mut self.names.scope, file);
        let entry = Entry { first_module, has_read_again, before };
        match loader.finish() {
            Ok(()) => Ok(entry),
            Err(diagnostics) => {
                self.undo(entry);
                Err(diagnostics)
            }
        }
    }

    /// Forgets `entry` and its imports, so that it can be tried again.
    pub fn undo(&mut self, entry: Entry) {
        drop_trees(self.program.nesting, self.program.modules.split_off(entry.first_module));
        self.names = entry.before;
    }

    /// Drops the forms of `entry`, which has run. A `def` that `was_cut_short` leaves no trace,
    /// and nor does a `record` after the form that it `stopped_at`.
    pub fn finish(
        &mut self,
        entry: Entry,
        stopped_at: Option<Span>,
        was_cut_short: impl Fn(GlobalId) -> bool,
    ) {
        let Some(Module { exports, records, forms, tests, .. }) = self.program.modules.pop() else {
            return;
        };
        drop_trees(self.program.nesting, (forms, tests));
        self.names.scope.own_records = entry.before.scope.own_records;
        for id in records {
            let record = &self.program.records[id];
            if stopped_at.is_none_or(|form| record.span < form) {
                self.names.scope.own_records.insert(record.name.clone(), id);
            }
        }
        for id in exports.into_iter().filter(|id| was_cut_short(*id)) {
            let global = &mut self.program.globals[id];
            global.span = None;
            self.names.scope.own.remove(&global.name);
            self.names.scope.awaited.insert(global.name.clone(), id);
        }
    }

    pub fn declare(&mut self, name: &str) -> GlobalId {
        let scope = &mut self.names.scope;
        scope
            .own
            .get(name.as_bytes())
            .copied()
            .unwrap_or_else(|| scope.declare(&mut self.program, name.as_bytes(), None))
    }

    pub fn global_named(&self, name: &[u8]) -> Option<GlobalId> {
        match self.names.scope.lookup(name) {
            Ok(Meaning::Global(id)) | Err(Unresolved::Ambiguous(id, _)) => Some(id),
            _ => None,
        }
    }

    /// Whether an entry or an import has a `def` of `name`.
    pub fn is_written(&self, name: &str) -> bool {
        let is_imported =
            !matches!(self.names.scope.lookup_outside(name.as_bytes()), Err(Unresolved::Undefined));
        is_imported
            || self
                .global_named(name.as_bytes())
                .is_some_and(|id| self.program.globals[id].span.is_some())
    }

    /// The globals that the host changes by setting `name`: the session's own global, and the
    /// global of a loaded or imported file. They stop being constants. A global of the standard
    /// library is only hidden, and never changed.
    pub fn variables(&mut self, name: &str) -> Vec<GlobalId> {
        let (scope, program) = (&self.names.scope, &self.program);
        let is_users =
            |id: &GlobalId| !program.globals[*id].span.is_some_and(|span| program.is_in_std(span));
        let imported = match scope.lookup_outside(name.as_bytes()) {
            Ok(Meaning::Global(id)) => Some(id).filter(is_users),
            _ => None,
        };
        let Some(imported) = imported else { return vec![self.declare(name)] };
        let own = [&scope.own, &scope.awaited].map(|names| names.get(name.as_bytes()).copied());
        self.program.globals[imported].is_set_once = false;
        own.into_iter().flatten().chain([imported]).collect()
    }

    /// The globals that a later entry could name, at once or after an import.
    pub fn named_globals(&self) -> HashSet<GlobalId> {
        let Names { scope, known } = &self.names;
        let modules = known.loaded.values().flatten().map(|id| &self.program.modules[*id]);
        let own = scope.own.values().chain(scope.awaited.values());
        let mut named: HashSet<_> =
            modules.flat_map(|it| &it.exports).chain(own).copied().collect();
        for name in scope.names() {
            match scope.lookup_outside(name) {
                Ok(Meaning::Global(id)) => named.extend([id]),
                Err(Unresolved::Ambiguous(first, second)) => named.extend([first, second]),
                _ => {}
            }
        }
        named
    }

    /// What `name` means, and a place for messages about the host's call of it.
    pub fn callee(&mut self, name: &str) -> Option<(Meaning, Span)> {
        let meaning = self.names.scope.lookup(name.as_bytes()).ok()?;
        Some((meaning, self.call_site(name)))
    }

    pub fn call_site(&mut self, name: &str) -> Span {
        self.call_sites.get(name).copied().unwrap_or_else(|| {
            let (id, file) =
                self.program.add_file(SourceFile::new("<host>".into(), None, name.into()));
            *self.call_sites.entry(name.into()).or_insert(Span::new(id, 0..file.text.len()))
        })
    }

    pub fn names(&self) -> Vec<String> {
        let mut names: Vec<_> = self
            .names
            .scope
            .names()
            .chain(self.names.scope.record_names())
            .chain(words::all())
            .map(readable)
            .collect();
        names.sort();
        names.dedup();
        names
    }
}
