//! What each local holds at the current point of the analysis. A trail of the changes lets a branch
//! or a call be undone.

use super::members::Set;
use crate::syntax::ast::LocalId;
use crate::syntax::source::Span;

/// Why a local holds what it does, for a warning to show.
#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    Value(Span),
    /// It is a parameter, a captured variable, or a name in a pattern.
    Name(Span),
    /// It could have been other things, until this use or test of it.
    Use(Span),
}

#[derive(Clone, Copy)]
pub struct Binding {
    pub set: Set,
    pub origin: Origin,
}

/// How one path has narrowed the locals, in the order of their numbers.
pub type Narrowings = Vec<(LocalId, Binding)>;

pub struct Locals {
    bindings: Vec<Binding>,
    /// Each change, with the binding before it, and whether it only narrowed that binding.
    trail: Vec<(LocalId, Binding, bool)>,
}

impl Locals {
    pub fn new(names: &[Span]) -> Self {
        let unbound = |name: &Span| Binding { set: Set::ANY, origin: Origin::Name(*name) };
        Self { bindings: names.iter().map(unbound).collect(), trail: Vec::new() }
    }

    pub fn get(&self, local: LocalId) -> Binding {
        self.bindings[local]
    }

    pub fn bind(&mut self, local: LocalId, set: Set, origin: Origin) {
        self.trail.push((local, self.bindings[local], false));
        self.bindings[local] = Binding { set, origin };
    }

    pub fn narrow(&mut self, local: LocalId, binding: Binding) {
        if self.bindings[local].set != binding.set {
            self.trail.push((local, self.bindings[local], true));
            self.bindings[local] = binding;
        }
    }

    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    pub fn undo_to(&mut self, mark: usize) {
        for (local, binding, _) in self.trail.drain(mark..).rev() {
            self.bindings[local] = binding;
        }
    }

    /// The narrowings since `mark` of the locals that were bound before it.
    pub fn narrowings_since(&self, mark: usize) -> Narrowings {
        let mut changes: Vec<_> = self.trail[mark..].iter().map(|it| (it.0, it.2)).collect();
        changes.sort_unstable();
        changes.dedup_by_key(|(local, _)| *local);
        let narrowed = changes.into_iter().filter(|(_, is_narrowing)| *is_narrowing);
        narrowed.map(|(local, _)| (local, self.bindings[local])).collect()
    }
}
