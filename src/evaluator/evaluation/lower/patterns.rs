//! Lowers `match`. A name in a pattern stands for the slot that its value is already in.

use super::Lowering;
use crate::evaluator::evaluation::machine::Site;
use crate::evaluator::evaluation::node::Store;
use crate::evaluator::evaluation::operand::Operand;
use crate::evaluator::evaluation::pattern::{Match, Step, Test};
use crate::evaluator::evaluation::record::{Place, tag_of};
use crate::evaluator::evaluation::shape::sequence;
use crate::syntax::ast::{Expr, Pattern, PatternKind};

impl Lowering<'_> {
    pub(super) fn matching(
        &mut self,
        mut stores: Vec<Store>,
        subject: &Expr,
        clauses: &[(Pattern, Expr)],
        site: Site,
        is_tail: bool,
    ) -> Operand {
        let (slot, depth) = match self.operand(subject, site.depth) {
            Operand::Local(slot) => (slot, site.depth),
            value => {
                stores.push(Store { slot: site.depth, value });
                (site.depth, site.depth + 1)
            }
        };
        sequence(stores, self.clauses_on(slot, clauses, Site { depth, ..site }, is_tail))
    }

    pub(super) fn clauses_on(
        &mut self,
        slot: usize,
        clauses: &[(Pattern, Expr)],
        site: Site,
        is_tail: bool,
    ) -> Match {
        let lower = |(pattern, result): &(Pattern, Expr)| {
            let mut steps = Vec::new();
            let depth = self.pattern(&mut steps, pattern, slot, site.depth);
            (steps, self.lower(result, depth, is_tail))
        };
        Match::new(slot, clauses.iter().map(lower).collect(), site.span)
    }

    /// Adds the steps that try `pattern` on `slot`, and gives the depth after them.
    fn pattern(
        &mut self,
        steps: &mut Vec<Step>,
        pattern: &Pattern,
        mut slot: usize,
        mut depth: usize,
    ) -> usize {
        let span = pattern.span;
        let is_comparison = matches!(&pattern.kind, PatternKind::Equal(key) if key.span != span);
        let step =
            |slot, test, depth| Step { slot, test, is_comparison, site: Site { span, depth } };
        match &pattern.kind {
            PatternKind::Any => {}
            PatternKind::Bind(local) if self.is_boxed(*local) => {
                steps.push(step(slot, Test::Box, depth));
                self.slots.insert(*local, depth);
                depth += 1;
            }
            PatternKind::Bind(local) => _ = self.slots.insert(*local, slot),
            PatternKind::Equal(value) => {
                let test = match self.operand(value, depth) {
                    Operand::Constant(key) if key.is_integer() => Test::Integer(key.bits),
                    other => Test::Equal(other),
                };
                steps.push(step(slot, test, depth));
            }
            PatternKind::String(bytes) => {
                steps.push(step(slot, Test::String([bytes, &[0][..]].concat().into()), depth));
            }
            PatternKind::Cons(parts) => {
                steps.push(step(slot, Test::Pair, depth));
                let after_first = self.pattern(steps, &parts[0], depth, depth + 2);
                depth = self.pattern(steps, &parts[1], depth + 1, after_first);
            }
            PatternKind::List(items) => {
                for item in items {
                    steps.push(step(slot, Test::Pair, depth));
                    (slot, depth) = (depth + 1, self.pattern(steps, item, depth, depth + 2));
                }
                steps.push(step(slot, Test::Integer(0), depth));
            }
            PatternKind::Record(record, parts) => {
                let is_read = parts.iter().any(|part| !matches!(part.kind, PatternKind::Any));
                let (first_slot, count) = (depth, if is_read { parts.len() } else { 0 });
                steps.push(step(slot, Test::Record(tag_of(*record), count), depth));
                let first_step = steps.len();
                depth += count;
                for (index, part) in parts[..count].iter().enumerate() {
                    let is_mutable = self.program.records[*record].fields[index].is_mutable;
                    if is_mutable && steps.len() > first_step {
                        let test = Test::Field(Place::new(index, count));
                        steps.push(step(slot, test, first_slot + index));
                    }
                    depth = self.pattern(steps, part, first_slot + index, depth);
                }
            }
            PatternKind::Or(choices) => {
                let lower = |choice| {
                    let mut steps = Vec::new();
                    self.pattern(&mut steps, choice, slot, depth);
                    steps
                };
                steps.push(step(slot, Test::Or(choices.iter().map(lower).collect()), depth));
            }
        }
        self.frame_size = self.frame_size.max(depth);
        depth
    }
}
