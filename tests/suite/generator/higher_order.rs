//! Functions that take or make functions, which the compiler inlines where they are called.

use super::Type::*;
use super::{Generator, Type};

impl Generator {
    /// Each turn passes on the same functions, swaps them, or makes new ones.
    pub fn define_caller(&mut self, name: &str) -> String {
        let n = self.counter();
        let locals = [("p", Function(1)), ("q", Function(1)), ("x", Integer)];
        let [made, step, last] = self.within(&locals, |this| {
            [this.make(Function(1), 1), this.make(Integer, 2), this.make(Integer, 2)]
        });
        let passed = self.pick(&["p q", "p q", "q p", "p p", &format!("p {made}")]).to_string();
        let again = format!("({name} (- {n} 1) {passed} (p {step}))");
        let turn = match self.random.u8(..4) {
            0 => format!("(+ (q x) {again})"),
            1 => format!("((fun () {again}))"),
            2 => format!("(p {step})"),
            _ => again,
        };
        format!("(def ({name} {n} p q x) (if {n} {turn} (q {last})))")
    }

    pub fn define_maker(&mut self, name: &str) -> String {
        let [first, body] = self.within(&[("p", Function(1)), ("x", Integer)], |this| {
            let first = this.make(Integer, 2);
            [first, this.within(&[("a", Integer), ("b", Integer)], |this| this.make(Integer, 2))]
        });
        format!("(def ({name} p x) (let a {first} (fun (b) (p {body}))))")
    }

    pub fn made_function(&mut self, depth: usize) -> String {
        let maker = self.variable(Maker).unwrap_or_else(|| "shifted".into());
        format!("({maker} {} {})", self.make(Function(1), depth), self.make(Integer, depth))
    }

    pub fn integer_by_functions(&mut self, depth: usize) -> String {
        match self.variable(Caller).filter(|_| self.random.u8(..4) > 0) {
            Some(caller) => {
                let (turns, functions) = (self.random.u8(..3), self.several(Function(1), 2, depth));
                format!("({caller} {turns} {functions} {})", self.make(Integer, depth))
            }
            None => self.over_items("(fold F 1 L)", Function(2), depth),
        }
    }

    pub fn list_by_functions(&mut self, depth: usize) -> String {
        let (template, arity) = self.pick(&[
            ("(map F L)", 1),
            ("(map-indexed F L)", 2),
            ("(append (filter F L) g1)", 1),
            ("(sort F L)", 2),
            ("(let f F (append-map (fun (i) (list2 (f i) i)) L))", 1),
        ]);
        self.over_items(template, Function(arity), depth)
    }

    /// The list is cut short, since calls may be nested.
    fn over_items(&mut self, template: &str, function: Type, depth: usize) -> String {
        let (start, rest) = template.split_once('F').unwrap();
        let (middle, end) = rest.split_once('L').unwrap();
        let (function, items) = (self.make(function, depth), self.make(List, depth));
        format!("{start}{function}{middle}(take {items} 3){end}")
    }

    /// Some of its items are made after it, so that it may be old when they are stored.
    pub fn filled_vector(&mut self, depth: usize) -> String {
        let stores: String = (0..4)
            .map(|index| {
                let item_depth = self.pick(&[0, depth]);
                format!("(vector-set! fresh {index} {}) ", self.make(List, item_depth))
            })
            .collect();
        format!("(let fresh (make-vector 4) {stores}fresh)")
    }
}
