//! What names mean: a file's globals, and the locals in scope.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::ast::{GlobalId, LocalId, Meaning, Module, ModuleId, Program, RecordId};
use super::primitive::Primitive;
use super::record::Record;
use super::source::Span;
use super::stdlib::is_internal;

/// The names of one file that are not locals.
#[derive(Clone, Default)]
pub struct FileScope {
    pub is_std: bool,
    pub own: HashMap<Arc<[u8]>, GlobalId>,
    imported: Offers,
    /// The kinds of record, which patterns name. They have a namespace of their own.
    pub own_records: HashMap<Arc<[u8]>, RecordId>,
    imported_records: Offers,
    /// Each has its prefix.
    imported_modules: Vec<(ModuleId, Vec<u8>)>,
    /// The globals of this file's last version, which the code that imported it still uses.
    outdated: HashMap<Arc<[u8]>, GlobalId>,
    outdated_records: Vec<RecordId>,
    /// After a failed import, any name might have been meant to come from it.
    pub is_incomplete: bool,
    /// In a session, more source may follow, with more `def`s.
    pub is_open: bool,
    /// The names that a session's functions have used before anything defined them.
    pub awaited: HashMap<Arc<[u8]>, GlobalId>,
}

/// The globals, or the kinds of record, that a file's imports have.
#[derive(Clone, Default)]
struct Offers(HashMap<Arc<[u8]>, Offer>);

#[derive(Clone, Copy)]
struct Offer {
    id: usize,
    is_std: bool,
    /// Another of the user's imports that offers the same name. Modules of the library that
    /// share a name mean the same by it.
    rival: Option<usize>,
}

pub enum Unresolved {
    Undefined,
    Ambiguous(usize, usize),
}

impl Offers {
    fn add(&mut self, name: &Arc<[u8]>, id: usize, is_std: bool) {
        let offer = Offer { id, is_std, rival: None };
        let held = self.0.entry(name.clone()).or_insert(offer);
        if held.is_std && !is_std {
            *held = offer;
        } else if !is_std && held.id != id {
            held.rival = Some(id);
        }
    }

    fn get(&self, name: &[u8]) -> Result<usize, Unresolved> {
        let offer = self.0.get(name).ok_or(Unresolved::Undefined)?;
        offer.rival.map_or(Ok(offer.id), |rival| Err(Unresolved::Ambiguous(offer.id, rival)))
    }
}

impl FileScope {
    pub fn new(is_std: bool) -> Self {
        Self { is_std, ..Self::default() }
    }

    /// The scope for a new version of `module`. It reuses the old version's globals, so that the
    /// new `def`s reach all the code that imported the old version.
    pub fn succeeding(program: &Program, module: ModuleId) -> Self {
        let exports = program.modules[module].exports.iter();
        let outdated = exports.map(|id| (program.globals[*id].name.clone(), *id)).collect();
        let outdated_records = program.modules[module].records.clone();
        Self { outdated, outdated_records, ..Self::default() }
    }

    /// Declares a kind of record. A `record` form that is read again unchanged keeps its old kind.
    pub fn declare_record(&mut self, program: &mut Program, record: Record) -> RecordId {
        let is_same = |id: &RecordId| {
            let old = &program.records[*id];
            (&old.name, &old.fields) == (&record.name, &record.fields)
        };
        let name = record.name.clone();
        let id = match self.outdated_records.iter().position(is_same) {
            Some(index) => {
                let id = self.outdated_records.remove(index);
                program.records[id] = record;
                id
            }
            None => {
                program.records.push(record);
                program.records.len() - 1
            }
        };
        self.own_records.entry(name).or_insert(id);
        id
    }

    /// Gives the file a global of its own, which is defined at `span`.
    pub fn declare(&mut self, program: &mut Program, name: &[u8], span: Option<Span>) -> GlobalId {
        let outdated = self.outdated.remove(name);
        let id = outdated.or(self.awaited.remove(name)).unwrap_or_else(|| program.add_global(name));
        let is_set_once = !self.is_open && outdated.is_none();
        (program.globals[id].span, program.globals[id].is_set_once) = (span, is_set_once);
        self.own.insert(name.into(), id);
        id
    }

    /// Imports each module's successor in `replaced` instead of it.
    pub fn update_imports(&mut self, program: &Program, replaced: &HashMap<ModuleId, ModuleId>) {
        (self.imported, self.imported_records) = Default::default();
        for (module, prefix) in std::mem::take(&mut self.imported_modules) {
            self.import(program, *replaced.get(&module).unwrap_or(&module), &prefix);
        }
    }

    pub fn import(&mut self, program: &Program, module: ModuleId, prefix: &[u8]) {
        self.imported_modules.push((module, prefix.into()));
        let prefixed = |name: &Arc<[u8]>| {
            if prefix.is_empty() { name.clone() } else { [prefix, name].concat().into() }
        };
        let module = &program.modules[module];
        let is_std = module.is_std();
        let is_visible = |name: &[u8]| self.is_std || !(is_std && is_internal(name));
        for global in module.public_globals() {
            let name = &program.globals[global].name;
            if is_visible(name) {
                if module.is_loaded {
                    self.imported.0.remove(name);
                }
                self.imported.add(&prefixed(name), global, is_std);
            }
        }
        // If two records have one name, the later wins, since the globals hold its functions.
        let records: HashMap<_, _> =
            module.public_records().map(|id| (&program.records[id].name, id)).collect();
        for (name, record) in records.into_iter().filter(|(name, _)| is_visible(name)) {
            if module.is_loaded {
                self.imported_records.0.remove(name);
            }
            self.imported_records.add(&prefixed(name), record, is_std);
        }
    }

    /// Forgets this scope's own names that `module` defines, so that the module's definitions win.
    /// The host's functions that `module` declares with `extern` are kept.
    pub fn give_way_to(&mut self, program: &Program, module: ModuleId) {
        let module = &program.modules[module];
        let externs = module.interface.declarations.iter().map(|id| &program.declarations[*id]);
        let supplied: HashSet<_> =
            externs.filter(|it| it.is_from_host).map(|it| it.global).collect();
        for id in module.public_globals().filter(|id| !supplied.contains(id)) {
            let name = &program.globals[id].name;
            // Functions that were entered earlier get the new value too.
            self.awaited.extend(self.own.remove(name).map(|old| (name.clone(), old)));
        }
        module
            .public_records()
            .for_each(|id| _ = self.own_records.remove(&program.records[id].name));
    }

    /// Where an import defines the global `name` without providing it.
    pub fn private_global(&self, program: &Program, name: &[u8]) -> Option<Span> {
        self.restricted_imports(program, name).find_map(|(module, name)| {
            module.exports.iter().map(|id| &program.globals[*id]).find(|it| *it.name == *name)?.span
        })
    }

    pub fn private_record(&self, program: &Program, name: &[u8]) -> Option<Span> {
        self.restricted_imports(program, name).find_map(|(module, name)| {
            Some(
                module
                    .records
                    .iter()
                    .map(|id| &program.records[*id])
                    .find(|it| *it.name == *name)?
                    .span,
            )
        })
    }

    /// The imports that have a `provide`, each with what `name` would be there.
    fn restricted_imports<'a>(
        &'a self,
        program: &'a Program,
        name: &'a [u8],
    ) -> impl Iterator<Item = (&'a Module, &'a [u8])> {
        let all = self.imported_modules.iter();
        all.filter_map(move |(id, prefix)| {
            Some((program.modules.get(*id)?, name.strip_prefix(&prefix[..])?))
        })
        .filter(|(module, _)| module.provided.is_some())
    }

    /// The name with a prefix that the author of `name` may have meant.
    pub fn with_prefix(&self, name: &[u8]) -> Option<Vec<u8>> {
        let mut names = self.imported_modules.iter().map(|(_, prefix)| [prefix, name].concat());
        names.find(|name| self.imported.0.contains_key(&name[..]))
    }

    pub fn lookup_record(&self, name: &[u8]) -> Result<RecordId, Unresolved> {
        self.own_records.get(name).map_or_else(|| self.imported_records.get(name), |own| Ok(*own))
    }

    pub fn record_names(&self) -> impl Iterator<Item = &[u8]> {
        self.own_records.keys().chain(self.imported_records.0.keys()).map(|name| &**name)
    }

    /// Whether the file or an import has a global called `name`.
    pub fn has_global(&self, name: &[u8]) -> bool {
        self.own.contains_key(name) || self.imported.0.contains_key(name)
    }

    pub fn lookup(&self, name: &[u8]) -> Result<Meaning, Unresolved> {
        self.own
            .get(name)
            .map_or_else(|| self.lookup_outside(name), |own| Ok(Meaning::Global(*own)))
    }

    /// What `name` would mean if the file had no `def` of it.
    pub fn lookup_outside(&self, name: &[u8]) -> Result<Meaning, Unresolved> {
        match self.imported.get(name) {
            Err(Unresolved::Undefined) => Primitive::named(name)
                .filter(|_| self.is_std || !is_internal(name))
                .map(Meaning::Primitive)
                .ok_or(Unresolved::Undefined),
            offered => offered.map(Meaning::Global),
        }
    }

    pub fn names(&self) -> impl Iterator<Item = &[u8]> {
        let primitives = Primitive::ALL.iter().map(|primitive| primitive.name().as_bytes());
        let globals = self.own.keys().chain(self.imported.0.keys()).map(|name| &**name);
        globals.chain(primitives.filter(|name| !is_internal(name)))
    }
}

/// The locals in scope, and what each open function captures of them.
#[derive(Default)]
pub struct Locals<'s> {
    innermost: HashMap<&'s [u8], usize>,
    bindings: Vec<Binding<'s>>,
    functions: Vec<Captures>,
}

struct Binding<'s> {
    name: &'s [u8],
    id: LocalId,
    function_depth: usize,
    hides: Option<usize>,
    uses: usize,
}

#[derive(Default)]
struct Captures {
    in_order: Vec<LocalId>,
    all: HashSet<LocalId>,
}

impl<'s> Locals<'s> {
    /// A point that [`Self::unbind_to`] can return to.
    pub fn mark(&self) -> usize {
        self.bindings.len()
    }

    pub fn bind(&mut self, name: &'s [u8], id: LocalId) {
        let hides = self.innermost.insert(name, self.bindings.len());
        self.bindings.push(Binding {
            name,
            id,
            function_depth: self.functions.len(),
            hides,
            uses: 0,
        });
    }

    pub fn unbind_to(&mut self, mark: usize) {
        for binding in self.bindings.drain(mark..).rev() {
            match binding.hides {
                Some(hidden) => self.innermost.insert(binding.name, hidden),
                None => self.innermost.remove(binding.name),
            };
        }
    }

    pub fn is_bound_since(&self, mark: usize, name: &[u8]) -> bool {
        self.innermost.get(name).is_some_and(|index| *index >= mark)
    }

    /// How often the first local bound after `mark` has been used.
    pub fn uses_at(&self, mark: usize) -> usize {
        self.bindings[mark].uses
    }

    /// Uses a local, which every function between here and its binding then captures.
    pub fn refer(&mut self, name: &[u8]) -> Option<LocalId> {
        let binding = &mut self.bindings[*self.innermost.get(name)?];
        binding.uses += 1;
        for function in self.functions[binding.function_depth..].iter_mut().rev() {
            if !function.all.insert(binding.id) {
                break;
            }
            function.in_order.push(binding.id);
        }
        Some(binding.id)
    }

    pub fn enter_function(&mut self) {
        self.functions.push(Captures::default());
    }

    /// Gives the locals that the function captures.
    pub fn leave_function(&mut self) -> Vec<LocalId> {
        self.functions.pop().unwrap_or_default().in_order
    }

    pub fn is_in_body(&self) -> bool {
        self.in_function() || !self.bindings.is_empty()
    }

    pub fn in_function(&self) -> bool {
        !self.functions.is_empty()
    }

    pub fn names(&self) -> impl Iterator<Item = &[u8]> {
        self.innermost.keys().copied()
    }

    pub fn visible(&self) -> Vec<LocalId> {
        self.innermost.values().map(|index| self.bindings[*index].id).collect()
    }
}
