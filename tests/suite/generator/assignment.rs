//! `set!`, and patterns in `let`.

use super::Generator;
use super::Type::{self, *};

/// The names of the locals that may be changed start with this.
const CHANGEABLE: &str = "changing-";

impl Generator {
    /// Binds a local in one of several ways, around an expression of `kind` that may change it.
    pub(super) fn with_changing_local(&mut self, kind: Type, depth: usize) -> String {
        // A function could be changed to one that calls itself for ever.
        let other = self.pick(&[Integer, Integer, Float, Block, List, Cell, Text]);
        let (name, start) = (format!("{CHANGEABLE}{}", self.counter()), self.make(other, depth));
        let body = self.within(&[(&name, other)], |this| {
            let (change, seen) = (this.assignment(depth), this.summary(other, &name));
            let change = change.unwrap_or_else(|| "0".into());
            format!("(note (+ {seen} {change} {seen})) {}", this.make(kind, depth))
        });
        match self.random.u8(..5) {
            0 => format!("((fun ({name}) {body}) {start})"),
            1 => format!("(match (cons {start} 0) ((cons {name} _) {body}))"),
            2 => format!(
                "(let (((cons _ {name}) (cons 1 {start})) ((leaf _) (make-leaf 2))) {body})"
            ),
            3 => format!("(loop once-{name} (({name} {start})) {body})"),
            _ => format!("(let {name} {start} {body})"),
        }
    }

    /// Changes a local, if there is one that may be changed. Its value is an integer.
    pub(super) fn assignment(&mut self, depth: usize) -> Option<String> {
        let changeable: Vec<_> =
            self.scope.iter().filter(|(name, _)| name.starts_with(CHANGEABLE)).cloned().collect();
        let (name, kind) = self.random.choice(changeable)?;
        let change = format!("(set! {name} {})", self.make(kind, depth.min(2)));
        Some(match self.random.u8(..4) {
            0 => format!("(for (_ 0 2) {change})"),
            1 => format!("((car (cons (fun () {change} 1) 0)))"),
            _ => format!("(do {change} 2)"),
        })
    }
}
