//! Forms that the two implementations treat specially because they are outside any function.

use super::Type::*;
use super::{Generator, LOCAL_NAMES, Type};

impl Generator {
    /// A global function that is made by a chain of `let`s, which the compiler turns into globals.
    pub(super) fn define_by_lets(&mut self, name: &str) -> String {
        let count = self.random.usize(1..5);
        format!("(def {name} {})", self.closure_factory(count))
    }

    /// `count` nested `let`s that give a function, sometimes by the name of one of them.
    pub(super) fn closure_factory(&mut self, count: usize) -> String {
        let name = self.pick(&LOCAL_NAMES);
        if count == 0 {
            return match self.random.u8(..4) {
                0 => self.lambda(1, 2),
                1 => self.made_function(1),
                2 => self.make(Function(1), 0),
                _ => format!("(let {name} {} {name})", self.lambda(1, 2)),
            };
        }
        let (kind, value) = if self.random.u8(..3) == 0 {
            (Function(1), self.closure_factory(count - 1))
        } else {
            let kind = self.any_type();
            (kind, self.make(kind, 2))
        };
        let body = self.within(&[(name, kind)], |this| this.closure_factory(count - 1));
        format!("(let {name} {value} {body})")
    }

    /// A loop that holds the only `def` of the global `name`, which a function reads on each turn.
    pub(super) fn define_in_loop(&mut self, name: &str, kind: Type) -> String {
        let turn = self.counter();
        let value = self.within(&[(&turn, Integer)], |this| match kind {
            Integer => format!("(+ {turn} {})", this.make(Integer, 2)),
            List => format!("(cons {turn} {})", this.make(List, 2)),
            Function(1) => format!("(shifted {} {turn})", this.make(Function(1), 2)),
            _ => this.make(kind, 2),
        });
        let body = format!("(def {name} {value}) (show (read-{name}))");
        let repetition = match self.random.u8(..4) {
            0 => format!("(loop again (({turn} 2)) {body} (if {turn} (again (- {turn} 1)) 0))"),
            1 => format!("(let limit 3 (for ({turn} 0 limit) (unless 0 {body})))"),
            _ => format!("(for ({turn} 0 3) {body})"),
        };
        format!("(def (read-{name}) {})\n{repetition}", self.summary(kind, name))
    }

    /// Blocks that only pointers far outside them lead to, which the language allows because
    /// they are made outside any function. `name` is their sum, after more has been allocated.
    pub(super) fn define_far_blocks(&mut self, name: &str) -> String {
        let distance = self.pick(&[1900, -70000]);
        let (far, byte) = (format!("(- (new 20) {distance})"), format!("(+ p {distance})"));
        let churn = format!("(for (_ 0 4) (bytes-fill! (scratch 20) 7 20) {})", self.effect(1));
        let blocks = format!("{name}-blocks");
        let keep = format!("(def {blocks} (cons p {blocks}))");
        let fill = format!("(set {byte} (+ i 1))");
        let making = match self.random.u8(..5) {
            0 => format!("(let ((i 5) (p {far})) {fill} {keep})"),
            1 => format!("(for (i 0 3) (let p {far} {fill} {churn} (note (get {byte}))))"),
            2 => format!("(for (i 0 2) (for (i i 2) (let p {far} {fill} {keep})))"),
            3 => format!(
                "(def (keep-{name} p) {keep})\n(for (i 0 3) (let p {far} {fill} (keep-{name} p)))"
            ),
            _ => format!("(for (i 0 3) (let p {far} {fill} {keep}))"),
        };
        let total = format!("(sum (map (fun (p) (get {byte})) {blocks}))");
        format!("(def {blocks} 0)\n{making}\n{churn}\n(def {name} (show {total}))")
    }
}
