//! Evaluates `match` on sets. Each clause sees only the values that the earlier ones may have left.

use super::failure::{Mistake, Operand, Site};
use super::flow::reached;
use super::members::{Kinds, Need, Set};
use super::solver::Solver;
use super::trials::Doubt;
use crate::syntax::ast::{Expr, ExprKind, Pattern, PatternKind};

/// The members of a subject that may fit a pattern, and those that may go on to the next clause.
struct Split {
    fitting: Set,
    left: Set,
}

/// The kinds, besides 0, that `pattern` can be tried on, and its name if it is for only one.
fn demand(pattern: &Pattern) -> (Kinds, Option<&'static str>) {
    match &pattern.kind {
        PatternKind::Any | PatternKind::Bind(_) | PatternKind::Or(_) => (Kinds::all(), None),
        PatternKind::Equal(_) => (!Kinds::FLOAT, None),
        PatternKind::List(items) if items.is_empty() => (!Kinds::FLOAT, None),
        PatternKind::String(_) => (Kinds::POINTER, Some("string")),
        PatternKind::Cons(_) | PatternKind::List(_) => (Kinds::PAIR, Some("pair")),
        PatternKind::Record(..) => (Kinds::RECORD, Some("record")),
    }
}

impl<'p> Solver<'p> {
    pub fn match_clauses(
        &mut self,
        form: &Expr,
        subject: &'p Expr,
        clauses: &'p [(Pattern, Expr)],
    ) -> Option<Set> {
        let all = self.value(subject)?;
        let whole = self.operand(subject, all);
        let (mut left, mut may_fit) = (all, false);
        let result = self.branching(|solver, merge| {
            for (pattern, result) in clauses {
                if solver.fits_only_as_zero(
                    subject,
                    reached(left)?,
                    demand(pattern).0 | Kinds::ZERO,
                ) {
                    solver.doubt(subject, Doubt::Operand);
                }
                solver.path(merge, |solver| {
                    let fitting = solver.fit(pattern, &mut left, &whole)?;
                    may_fit = true;
                    if let ExprKind::Local(local) = subject.kind {
                        solver.narrow_to(local, fitting, pattern.span);
                    }
                    solver.outcome(result)
                })?;
            }
            None
        });
        if !may_fit
            && left != Set::NEVER
            && self.sets.kinds(all) == Kinds::RECORD
            && !self.is_supposing
        {
            return reached(self.fail(form.span, Mistake::NoMatch(all), vec![whole]));
        }
        self.pass(Site::Operation(form.span));
        result
    }

    /// Gives the members of `left` that may fit `pattern`, and takes out those that surely do.
    pub fn fit(&mut self, pattern: &'p Pattern, left: &mut Set, whole: &Operand) -> Option<Set> {
        let split = self.split(pattern, *left, whole);
        *left = split.left;
        reached(split.fitting)
    }

    /// Binds the names in `pattern`. `whole` is the subject of the `match`.
    fn split(&mut self, pattern: &'p Pattern, subject: Set, whole: &Operand) -> Split {
        let (allowed, mistake) = demand(pattern);
        let Some(subject) = reached(self.sets.restrict(subject, allowed | Kinds::ZERO)) else {
            let mistake =
                mistake.map_or(Mistake::Incomparable(subject), |it| Mistake::Pattern(it, subject));
            return match reached(self.fail(pattern.span, mistake, vec![whole.clone()])) {
                Some(forgiven) => self.split(pattern, forgiven, whole),
                None => Split { fitting: Set::NEVER, left: Set::NEVER },
            };
        };
        self.pass(mistake.map_or(Site::Test(pattern.span), |_| Site::Operation(pattern.span)));
        match &pattern.kind {
            PatternKind::Any => Split { fitting: subject, left: Set::NEVER },
            PatternKind::Bind(local) => {
                self.bind_name(*local, subject);
                Split { fitting: subject, left: Set::NEVER }
            }
            PatternKind::Equal(other) => {
                let other = self.value(other).unwrap_or(Set::NEVER);
                let (fitting, left) = self.split_by_equality(subject, other);
                Split { fitting, left }
            }
            PatternKind::String(text) => self.split_string(text, subject),
            PatternKind::Cons(parts) => {
                self.split_list(&parts[..1], Some(&parts[1]), subject, whole)
            }
            PatternKind::List(items) => self.split_list(items, None, subject, whole),
            PatternKind::Record(id, parts) => {
                let mut fitting = self.sets.restrict(subject, Need::record(*id));
                let mut may_fail = false;
                for (index, part) in parts.iter().enumerate() {
                    if fitting == Set::NEVER || matches!(part.kind, PatternKind::Any) {
                        continue;
                    }
                    let split = reached(self.field(fitting, *id, index))
                        .map(|field| self.split(part, field, whole));
                    may_fail |= split.as_ref().is_some_and(|it| it.left != Set::NEVER);
                    if split.is_none_or(|it| it.fitting == Set::NEVER) {
                        fitting = Set::NEVER;
                    }
                }
                let left = if may_fail { subject } else { self.sets.without_record(subject, *id) };
                Split { fitting, left }
            }
            PatternKind::Or(choices) => {
                let mut all = Split { fitting: Set::NEVER, left: subject };
                for choice in choices {
                    if all.left != Set::NEVER {
                        let Split { fitting, left } = self.split(choice, all.left, whole);
                        all = Split { fitting: self.sets.join(all.fitting, fitting), left };
                    }
                }
                all
            }
        }
    }

    fn split_string(&mut self, text: &[u8], subject: Set) -> Split {
        let literal = self.sets.members(subject).literal.map(|id| &self.program.literals[id].bytes);
        let is_same = literal.map(|bytes| bytes.split(|byte| *byte == 0).next() == Some(text));
        let kinds = if is_same == Some(false) { Kinds::empty() } else { Kinds::POINTER };
        let left = if is_same == Some(true) { Kinds::ZERO } else { Kinds::all() };
        Split {
            fitting: self.sets.restrict(subject, kinds),
            left: self.sets.restrict(subject, left),
        }
    }

    /// A list that starts with `items`, and then has what fits `tail`, or else ends.
    fn split_list(
        &mut self,
        items: &'p [Pattern],
        tail: Option<&'p Pattern>,
        subject: Set,
        whole: &Operand,
    ) -> Split {
        if items.is_empty() {
            let (fitting, left) = self.split_by_equality(subject, Set::ZERO);
            return Split { fitting, left };
        }
        let (mut rest, mut may_fail) = (subject, false);
        for (index, item) in items.iter().enumerate() {
            may_fail |= index > 0 && self.sets.may_be(rest, Kinds::ZERO);
            let (first, more) = self.parts(rest);
            let Some(split) = reached(first).map(|first| self.split(item, first, whole)) else {
                rest = Set::NEVER;
                break;
            };
            may_fail |= split.left != Set::NEVER;
            rest = if split.fitting == Set::NEVER { Set::NEVER } else { more };
        }
        let end = match tail {
            Some(tail) if rest != Set::NEVER => self.split(tail, rest, whole),
            _ => self.split_list(&[], None, rest, whole),
        };
        let kinds = if end.fitting == Set::NEVER { Kinds::empty() } else { Kinds::PAIR };
        let left = if may_fail || end.left != Set::NEVER { Kinds::all() } else { Kinds::ZERO };
        Split {
            fitting: self.sets.restrict(subject, kinds),
            left: self.sets.restrict(subject, left),
        }
    }
}
