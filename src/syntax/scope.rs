//! What names mean: a file's globals, and the locals in scope.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::ast::{GlobalId, LocalId, Meaning, ModuleId, Program};
use super::primitive::Primitive;
use super::source::Span;

/// The names of one file that are not locals.
#[derive(Clone, Default)]
pub struct FileScope {
    pub is_std: bool,
    pub own: HashMap<Arc<[u8]>, GlobalId>,
    imported: HashMap<Arc<[u8]>, Offer>,
    imported_modules: Vec<ModuleId>,
    /// The globals of this file's last version, which the code that imported it still uses.
    outdated: HashMap<Arc<[u8]>, GlobalId>,
    /// After a failed import, any name might have been meant to come from it.
    pub is_incomplete: bool,
    /// In a session, more source may follow, with more `def`s.
    pub is_open: bool,
    /// The names that a session's functions have used before anything defined them.
    pub awaited: HashMap<Arc<[u8]>, GlobalId>,
}

#[derive(Clone, Copy)]
struct Offer {
    global: GlobalId,
    is_std: bool,
    /// Another import, of equal standing, that offers the same name.
    rival: Option<GlobalId>,
}

pub enum Unresolved {
    Undefined,
    Ambiguous(GlobalId, GlobalId),
}

/// The standard library keeps the names that start with `%` to itself.
fn is_internal(name: &[u8]) -> bool {
    name.starts_with(b"%")
}

impl FileScope {
    pub fn new(is_std: bool) -> Self {
        Self { is_std, ..Self::default() }
    }

    /// For a new version of `module`, whose `def`s then reach all who use the old one's.
    pub fn succeeding(program: &Program, module: ModuleId) -> Self {
        let exports = program.modules[module].exports.iter();
        let outdated = exports.map(|id| (program.globals[*id].name.clone(), *id)).collect();
        Self { outdated, ..Self::default() }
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
        self.imported.clear();
        for module in std::mem::take(&mut self.imported_modules) {
            self.import(program, *replaced.get(&module).unwrap_or(&module));
        }
    }

    pub fn import(&mut self, program: &Program, module: ModuleId) {
        self.imported_modules.push(module);
        let module = &program.modules[module];
        let is_std = module.is_std();
        for &global in &module.exports {
            let name = &program.globals[global].name;
            if is_std && !self.is_std && is_internal(name) {
                continue;
            }
            let offer = Offer { global, is_std, rival: None };
            let held = self.imported.entry(name.clone()).or_insert(offer);
            if held.is_std && !is_std {
                *held = offer;
            } else if held.is_std == is_std && held.global != global {
                held.rival = Some(global);
            }
        }
    }

    pub fn lookup(&self, name: &[u8]) -> Result<Meaning, Unresolved> {
        self.own
            .get(name)
            .map_or_else(|| self.lookup_outside(name), |own| Ok(Meaning::Global(*own)))
    }

    /// What `name` would mean if the file had no `def` of it.
    pub fn lookup_outside(&self, name: &[u8]) -> Result<Meaning, Unresolved> {
        match self.imported.get(name) {
            Some(Offer { global, rival: Some(rival), .. }) => {
                Err(Unresolved::Ambiguous(*global, *rival))
            }
            Some(offer) => Ok(Meaning::Global(offer.global)),
            None => Primitive::named(name)
                .filter(|_| self.is_std || !is_internal(name))
                .map(Meaning::Primitive)
                .ok_or(Unresolved::Undefined),
        }
    }

    pub fn names(&self) -> impl Iterator<Item = &[u8]> {
        let primitives = Primitive::ALL.iter().map(|primitive| primitive.name().as_bytes());
        let globals = self.own.keys().chain(self.imported.keys()).map(|name| &**name);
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

    pub fn in_function(&self) -> bool {
        !self.functions.is_empty()
    }

    pub fn names(&self) -> impl Iterator<Item = &[u8]> {
        self.innermost.keys().copied()
    }
}
