//! `match` clauses that cannot be reached, by Maranget's test of a row's usefulness.

use super::Search;
use crate::syntax::ast::{ExprKind, GlobalId, LocalId, Pattern, PatternKind, RecordId};
use crate::syntax::text::{quoted, readable};

/// The test can take exponential time. Past these limits, a clause is taken to be reachable.
const MOST_WORK: usize = 5_000_000;
const DEEPEST: usize = 200;

/// A pattern, or the rest of a `list` pattern.
#[derive(Clone, Copy)]
enum Part<'p> {
    Any,
    Whole(&'p Pattern),
    Rest(&'p [Pattern]),
}

/// What a pattern asks of a value itself, apart from its parts.
#[derive(Clone, Copy, PartialEq)]
enum Head<'p> {
    Integer(i64),
    String(&'p [u8]),
    Pair,
    Record(RecordId),
    Local(LocalId),
    Global(GlobalId),
    /// An `(= E)` whose value is not known, and so is taken to differ from every other pattern.
    Unknown(*const Pattern),
}

enum Shape<'p> {
    Any,
    Or(&'p [Pattern]),
    Headed(Head<'p>, Vec<Part<'p>>),
}

/// What is still to be matched, the last part first.
type Row<'p> = Vec<Part<'p>>;

struct Usefulness<'s, 'p> {
    search: &'s Search<'p>,
    work: usize,
}

impl Search<'_> {
    pub(super) fn unreachable_clauses(&mut self) {
        let program = self.program;
        for expr in self.exprs.clone() {
            let (ExprKind::Match(_, clauses) | ExprKind::Try(_, clauses)) = &expr.kind else {
                continue;
            };
            let rows: Vec<_> =
                clauses.iter().map(|(pattern, _)| vec![Part::Whole(pattern)]).collect();
            let mut test = Usefulness { search: self, work: 0 };
            let useless: Vec<_> = (0..rows.len())
                .filter(|at| !test.is_useful(&rows[..*at], rows[*at].clone(), 0))
                .collect();
            let catch_all = clauses
                .iter()
                .map(|(pattern, _)| pattern)
                .find(|pattern| matches!(pattern.kind, PatternKind::Any | PatternKind::Bind(_)));
            for span in useless.into_iter().map(|index| clauses[index].0.span) {
                self.warn(span, "this clause cannot be reached".into(), |warning| {
                    let Some(earlier) = catch_all.filter(|earlier| earlier.span < span) else {
                        return warning.note("the clauses before it take all that it would match");
                    };
                    let warning =
                        warning.label(&program.files, earlier.span, "this matches anything");
                    let name = program.text(earlier.span);
                    match earlier.kind {
                        PatternKind::Bind(_) => warning.help(format!(
                            "a name is bound; to compare with {}, write `(= {})`",
                            quoted(name),
                            readable(name)
                        )),
                        _ => warning,
                    }
                });
            }
        }
    }
}

impl<'p> Usefulness<'_, 'p> {
    /// Whether some values match `row`, and neither match nor fault in any of the `earlier`.
    fn is_useful(&mut self, earlier: &[Row<'p>], mut row: Row<'p>, depth: usize) -> bool {
        if self.work > MOST_WORK || depth > DEEPEST {
            return true;
        }
        self.work += (earlier.len() + 1) * (row.len() + 1);
        let Some(first) = row.pop() else { return earlier.is_empty() };
        let (head, parts) = match self.shape(first) {
            Shape::Headed(head, parts) => (Some(head), parts),
            Shape::Or(choices) => {
                let with = |choice| [&row[..], &[Part::Whole(choice)]].concat();
                return choices
                    .iter()
                    .any(|choice| self.is_useful(earlier, with(choice), depth + 1));
            }
            // A pair pattern faults on all but pairs and 0, so nothing else gets past it.
            Shape::Any if earlier.iter().any(|other| self.starts_with_pair(other)) => {
                let cases = [(Head::Integer(0), vec![]), (Head::Pair, vec![Part::Any; 2])];
                return cases.into_iter().any(|(head, parts)| {
                    self.is_useful_with(earlier, Some(head), parts, row.clone(), depth)
                });
            }
            Shape::Any => (None, Vec::new()),
        };
        self.is_useful_with(earlier, head, parts, row, depth)
    }

    /// Like `is_useful`, for rows whose first value has `head`. `None` stands for a head that no
    /// pattern names.
    fn is_useful_with(
        &mut self,
        earlier: &[Row<'p>],
        head: Option<Head<'p>>,
        parts: Vec<Part<'p>>,
        mut row: Row<'p>,
        depth: usize,
    ) -> bool {
        let mut remaining = Vec::new();
        for (first, rest) in earlier.iter().filter_map(|other| other.split_last()) {
            let mut choices = vec![*first];
            while let Some(choice) = choices.pop() {
                self.work += 1;
                let others = match self.shape(choice) {
                    Shape::Any => vec![Part::Any; parts.len()],
                    Shape::Headed(other, others) if Some(other) == head => others,
                    Shape::Headed(..) => continue,
                    Shape::Or(more) => {
                        choices.extend(more.iter().map(Part::Whole));
                        continue;
                    }
                };
                remaining.push(rest.iter().copied().chain(others.into_iter().rev()).collect());
            }
        }
        row.extend(parts.into_iter().rev());
        self.is_useful(&remaining, row, depth + 1)
    }

    fn starts_with_pair(&self, row: &Row<'p>) -> bool {
        row.last().is_some_and(|first| matches!(self.shape(*first), Shape::Headed(Head::Pair, _)))
    }

    fn shape(&self, part: Part<'p>) -> Shape<'p> {
        let pattern = match part {
            Part::Any => return Shape::Any,
            Part::Rest([]) => return Shape::Headed(Head::Integer(0), Vec::new()),
            Part::Rest([first, rest @ ..]) => {
                return Shape::Headed(Head::Pair, vec![Part::Whole(first), Part::Rest(rest)]);
            }
            Part::Whole(pattern) => pattern,
        };
        let (head, parts): (_, &[Pattern]) = match &pattern.kind {
            PatternKind::Any | PatternKind::Bind(_) => return Shape::Any,
            PatternKind::Or(choices) => return Shape::Or(choices),
            PatternKind::List(items) => return self.shape(Part::Rest(items)),
            PatternKind::String(bytes) => (Head::String(bytes), &[]),
            PatternKind::Cons(parts) => (Head::Pair, &**parts),
            PatternKind::Record(record, parts) => (Head::Record(*record), parts),
            PatternKind::Equal(value) => match (&self.search.value(value).kind, &value.kind) {
                (ExprKind::Integer(key), _) => (Head::Integer(*key), &[]),
                (_, ExprKind::Local(local)) => (Head::Local(*local), &[]),
                (_, ExprKind::Global(global)) => (Head::Global(*global), &[]),
                _ => (Head::Unknown(pattern), &[]),
            },
        };
        Shape::Headed(head, parts.iter().map(Part::Whole).collect())
    }
}
