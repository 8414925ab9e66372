//! `raise`, `try`, `finally` and `escape`. Each raise and escape is put straight inside the form that
//! stops it, so that no closure can carry one out of there.

use super::Generator;
use super::Type::{self, *};

impl Generator {
    pub(super) fn early_exit(&mut self, kind: Type, depth: usize) -> String {
        let (n, value) = (self.counter(), self.make(kind, depth.min(2)));
        match self.random.u8(..6) {
            0 => format!("(finally {value} {})", self.effect(depth)),
            1 => {
                let subject = self.leaving("(error \"a\")", kind, depth);
                format!("(try {subject} ((leaf _) (error \"never\")) ((failure \"a\") {value}))")
            }
            2 | 3 => {
                let thrown = format!("thrown-{}", Self::name_of(kind));
                let subject =
                    self.leaving(&format!("(raise (make-{thrown} {value}))"), kind, depth);
                let effect = self.effect(depth.min(1));
                format!("(try {subject} (({thrown} {n}) {effect} {n}))")
            }
            _ => {
                let name = format!("out-{n}");
                let call = self.call_through(&name, &value);
                format!("(escape {name} {})", self.leaving(&call, kind, depth))
            }
        }
    }

    /// Each type is raised in a record of its own, so that a field has one kind.
    fn name_of(kind: Type) -> &'static str {
        match kind {
            Integer => "integer",
            Float => "float",
            List => "list",
            _ => "other",
        }
    }

    /// An expression of `kind` that may evaluate `exit`, somewhere inside other forms.
    fn leaving(&mut self, exit: &str, kind: Type, depth: usize) -> String {
        let (test, value) = (self.make(Integer, depth.min(1)), self.make(kind, depth));
        let mut inner = format!("(if (bit-and {test} 1) {exit} {value})");
        for _ in 0..self.random.u8(..4) {
            let n = self.counter();
            inner = match self.random.u8(..10) {
                0 => format!("((car (cons (fun () {inner}) 0)))"),
                1 => format!("(car (map (fun ({n}) {inner}) (range 0 2)))"),
                2 => format!("(finally {inner} {})", self.effect(depth.min(1))),
                3 => format!("(try {inner} ((dot) (error \"never\")))"),
                4 => format!("(escape _{n} {inner})"),
                5 => format!("(loop l{n} (({n} 2)) (if {n} (l{n} (- {n} 1)) {inner}))"),
                6 => format!(
                    "(nth (loop l{n} (({n} 2)) (if {n} (cons {inner} (l{n} (- {n} 1))) 0)) 1)"
                ),
                7 => format!("(car (cons {inner} (note 1)))"),
                8 => format!("(finally {inner} (try (error \"b\") (_ (sum (range 0 3)))))"),
                _ => format!("(after-hops 300 (fun () {inner}))"),
            };
        }
        inner
    }
}
