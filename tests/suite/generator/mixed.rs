//! Variables that hold one type on one path, and another type on another.
//!
//! Compiled values have no tags, so the compiler must not decide from one path how to store a
//! variable. Each is read after an allocation, which frees its value if the collector missed it.

use super::Type::*;
use super::{Generator, Type};

impl Generator {
    /// An integer that is worked out from a variable of two types.
    pub(super) fn integer_from_mixed(&mut self, depth: usize) -> String {
        let n = self.counter();
        let (flag, value) = (format!("is-first-{n}"), format!("mixed-{n}"));
        let other = self.any_type();
        let mut kinds = [self.pick(&[Float, Float, Integer]), self.pick(&[List, Cell, other])];
        self.random.shuffle(&mut kinds);
        let [first, second] = kinds.map(|kind| self.computed(kind, depth.min(2)));
        let [read_first, read_second] = kinds.map(|kind| self.summary(kind, &value));
        let read = format!(
            "(do (note (sum (range 0 3))) (scratch 8) (if {flag} {read_first} {read_second}))"
        );
        let choice = format!("(if {flag} {first} {second})");
        let mixing = match self.random.u8(..4) {
            0 => format!("(let {value} {choice} {read})"),
            1 => format!("(match {choice} ({value} {read}))"),
            2 => format!("(match (cons {choice} (range 0 2)) ((cons {value} _) {read}))"),
            _ => format!(
                "(loop l{n} (({n} 2) ({flag} {flag}) ({value} {choice})) (note {read}) \
                 (if {n} (l{n} (- {n} 1) (not {flag}) (if {flag} {second} {first})) 0))"
            ),
        };
        // The hash is unknown to the compiler, so both paths stay.
        format!("(let {flag} (bit-and (shift-right hash {}) 1) {mixing})", self.random.u8(..8))
    }

    /// A value that is no constant and that nothing else holds, where the type allows that.
    fn computed(&mut self, kind: Type, depth: usize) -> String {
        let value = self.make(kind, depth);
        match kind {
            Float => format!("(f+ g6 {value})"),
            List => format!("(cons hash {value})"),
            Cell => format!("(make-cell hash 0 (cell-items {value}))"),
            _ => value,
        }
    }

    /// An integer that depends on what the variable `name` holds.
    pub(super) fn summary(&self, kind: Type, name: &str) -> String {
        match kind {
            Integer => name.into(),
            Float => format!("(float->bits {name})"),
            Block => format!("(get64le {name})"),
            List => format!("(sum {name})"),
            Vector => format!("(sum (vector-ref {name} 3))"),
            Shape => format!("(match {name} (0 0) ((dot) 1) ((leaf n) n) ((fork _ _) 2) (_ 3))"),
            Cell => format!("(+ (cell-n {name}) (sum (cell-items {name})))"),
            Text => format!("(match {name} (\"a\" 1) (\"ab\" 2) (_ 0))"),
            Function(arity) => format!("({name}{})", " 1".repeat(arity)),
            Caller | Maker => unreachable!("only the top level makes these"),
        }
    }
}
