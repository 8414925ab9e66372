//! `match`, with patterns that suit the type of its subject.

use super::Type::{self, *};
use super::{Generator, INTEGERS, LOCAL_NAMES, TEXTS};

const KINDS: [(&str, &[Type]); 5] = [
    ("dot", &[]),
    ("leaf", &[Integer]),
    ("fork", &[Shape, Shape]),
    ("cell", &[Integer, Text, List]),
    ("wide", &[Integer; 5]),
];

impl Generator {
    pub(super) fn matching(&mut self, kind: Type, depth: usize) -> String {
        let subject = self.pick(&[Integer, Integer, List, Shape, Shape, Cell, Text]);
        let value = match self.make(subject, depth) {
            value if subject == Integer && self.random.bool() => format!("(bit-and {value} 7)"),
            value => value,
        };
        // Enough plain clauses make a switch.
        let (count, is_plain) = self.pick(&[(1, false), (3, false), (4, true), (9, true)]);
        let mut clauses = String::new();
        for _ in 0..count {
            let outside = self.scope.len();
            let pattern = if is_plain {
                self.test(subject, 1, Some(outside))
            } else {
                self.pattern(subject, 3, Some(outside))
            };
            let result = self.make(kind, if count > 3 { depth.min(1) } else { depth });
            clauses += &format!("({pattern} {result}) ");
            self.scope.truncate(outside);
        }
        format!(
            "(match {value} {clauses}({} {}))",
            self.pick(&["_", "else"]),
            self.make(kind, depth)
        )
    }

    /// Adds the names that it binds to the scope. Those from `outside` on are the whole pattern's,
    /// and with `None` it binds none.
    fn pattern(&mut self, kind: Type, depth: usize, outside: Option<usize>) -> String {
        // The last name is `else`, which a pattern cannot bind.
        let name = self.pick(&LOCAL_NAMES[..LOCAL_NAMES.len() - 1]);
        let may_bind =
            outside.is_some_and(|first| self.scope[first..].iter().all(|(other, _)| other != name));
        match self.random.u8(..if depth == 0 { 4 } else { 10 }) {
            0..3 if may_bind => {
                self.scope.push((name.into(), kind));
                name.into()
            }
            0..4 => "_".into(),
            4 if kind != Text => format!("(= {})", self.make(kind, 1)),
            _ => self.test(kind, depth - 1, outside),
        }
    }

    /// A pattern that asks something of the value.
    fn test(&mut self, kind: Type, depth: usize, outside: Option<usize>) -> String {
        let count = self.random.usize(..4);
        let (head, parts) = match (kind, self.random.u8(..8)) {
            (_, 0) => {
                let choices: Vec<_> =
                    (0..count).map(|_| self.test(kind, depth.saturating_sub(1), None)).collect();
                return format!("(or {})", choices.join(" "));
            }
            (Integer, 1 | 2) => return self.pick(&INTEGERS).into(),
            (Integer, _) => return self.random.u8(..8).to_string(),
            (Text, _) => return self.pick(&TEXTS[..4]).into(),
            (_, 1) => return "0".into(),
            (List, 2..5) => ("list", vec![Integer; count]),
            (List, _) => {
                // What follows a list's first item may be 0, which is no `List`.
                let first = self.pattern(Integer, depth, outside);
                let rest = if depth > 0 && self.random.bool() {
                    self.test(List, depth - 1, outside)
                } else {
                    "_".into()
                };
                return format!("(cons {first} {rest})");
            }
            _ => {
                let (name, fields) = self.pick(&KINDS);
                (name, fields.to_vec())
            }
        };
        let parts: Vec<_> =
            parts.into_iter().map(|part| self.pattern(part, depth, outside)).collect();
        format!("({head} {})", parts.join(" "))
    }
}
