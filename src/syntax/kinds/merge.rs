//! Follows the paths through a form that branches, and brings them together.

use super::flow::reached;
use super::locals::Narrowings;
use super::members::{Kinds, Set};
use super::solver::Solver;
use super::trials::Doubt;
use crate::syntax::ast::Expr;

/// What is known at the point where the paths come together.
pub struct Merge {
    /// The state of the locals from which all the paths start.
    mark: usize,
    result: Set,
    narrowings: Narrowings,
    /// Whether the paths so far go through the target of a trial.
    is_past_target: bool,
}

impl<'p> Solver<'p> {
    /// `follow` calls `path` for each path but the last, whose value it gives.
    pub fn branching(
        &mut self,
        follow: impl FnOnce(&mut Self, &mut Merge) -> Option<Set>,
    ) -> Option<Set> {
        let (mark, is_past_target) = (self.locals.mark(), self.is_past_target());
        let mut merge = Merge { mark, result: Set::NEVER, narrowings: Vec::new(), is_past_target };
        let first_branch = self.frame.branches.len();
        let last = follow(self, &mut merge);
        self.add_path(&mut merge, last);
        self.locals.undo_to(mark);
        merge
            .narrowings
            .into_iter()
            .for_each(|(local, binding)| self.locals.narrow(local, binding));
        while self.frame.branches.len() > first_branch
            && let Some((branch, set)) = self.frame.branches.pop()
        {
            if self.stands_out(set, merge.result) {
                self.doubt(branch, Doubt::Result);
            }
        }
        reached(merge.result)
    }

    /// Follows one path, and then goes back to where it started. It gives `None` if a trial's target
    /// is on this path, since the later ones then do not count.
    pub fn path(
        &mut self,
        merge: &mut Merge,
        follow: impl FnOnce(&mut Self) -> Option<Set>,
    ) -> Option<()> {
        let (mark, was_past_target) = (self.locals.mark(), self.is_past_target());
        let result = follow(self);
        self.add_path(merge, result);
        self.locals.undo_to(mark);
        (self.is_past_target() == was_past_target).then_some(())
    }

    /// Evaluates the expression that ends a path.
    pub fn outcome(&mut self, branch: &'p Expr) -> Option<Set> {
        let set = self.value(branch)?;
        self.frame.branches.push((branch, set));
        Some(set)
    }

    /// A local stays narrowed only if every path that returns has narrowed it.
    fn add_path(&mut self, merge: &mut Merge, result: Option<Set>) {
        if self.is_past_target() && !merge.is_past_target {
            (merge.result, merge.is_past_target) = (Set::NEVER, true);
        }
        let Some(result) = result.and_then(reached) else { return };
        if merge.result == Set::NEVER {
            merge.narrowings = self.locals.narrowings_since(merge.mark);
        }
        for (local, binding) in &mut merge.narrowings {
            binding.set = self.sets.join(binding.set, self.locals.get(*local).set);
        }
        merge.result = self.sets.join(merge.result, result);
    }

    /// Whether `whole` has a kind of value, other than 0, that its `part` has not.
    fn stands_out(&self, part: Set, whole: Set) -> bool {
        let [part, whole] = [part, whole].map(|set| self.sets.as_need(set));
        part.kinds != Kinds::ZERO && part.or(Kinds::ZERO.into()) != whole.or(Kinds::ZERO.into())
    }
}
