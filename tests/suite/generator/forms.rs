//! The everyday forms, and the functions of records.

use super::Type::{self, *};
use super::{Generator, LOCAL_NAMES};

impl Generator {
    pub(super) fn form_for_value(&mut self, kind: Type, depth: usize) -> String {
        let count = self.random.usize(1..5);
        match (kind, self.random.u8(..7)) {
            (Integer, 0) => {
                let other =
                    Some(self.any_type()).filter(|other| *other != Float).unwrap_or(Integer);
                format!("(not {})", self.make(other, depth))
            }
            (Integer, 1) if self.is_free("when") => {
                format!("(when {})", self.several(Integer, 3, depth))
            }
            (Integer, 1 | 2) => format!("(unless {})", self.several(Integer, 2, depth)),
            (Integer, 3) => format!(
                "({} {})",
                self.function_name(&["dot?", "leaf?", "cell?"]),
                self.make(Shape, depth)
            ),
            (Integer, 4) => {
                format!("({} {})", self.function_name(&["cell-n"]), self.make(Cell, depth))
            }
            (Integer, _) => self.form_for_effect(depth),
            (List, 0..4) if self.is_free("list") => {
                format!("(list {})", self.several(Integer, count, depth))
            }
            (List, _) => format!("(cell-items {})", self.make(Cell, depth)),
            (Vector, _) => format!("(vector {})", self.several(List, 4, depth.min(1))),
            (Text, 0..3) => format!("(cell-label {})", self.make(Cell, depth)),
            (Shape, 0 | 1) => {
                format!("({} {})", self.function_name(&["make-leaf"]), self.make(Integer, depth))
            }
            (Shape, 2 | 3) => format!("(make-fork {})", self.several(Shape, 2, depth)),
            (Shape, 4) => format!("(make-wide {})", self.several(Integer, 5, depth.min(1))),
            (Shape, 5) => self.make(Cell, depth),
            (Cell, _) => {
                let fields = [Integer, Text, List].map(|field| self.make(field, depth));
                format!("({} {})", self.function_name(&["make-cell"]), fields.join(" "))
            }
            _ => self.simplest(kind),
        }
    }

    /// One of `names`, sometimes in a way that hides from a compiler which it is.
    pub(super) fn function_name(&mut self, names: &[&str]) -> String {
        let name = self.pick(names);
        if self.random.u8(..4) == 0 { format!("(car (cons {name} 0))") } else { name.into() }
    }

    /// Its value is an integer.
    pub(super) fn form_for_effect(&mut self, depth: usize) -> String {
        let name = self.pick(&LOCAL_NAMES);
        match self.random.u8(..7) {
            0 => format!(
                "({} {} {})",
                self.function_name(&["set-cell-n!"]),
                self.make(Cell, depth),
                self.make(Integer, depth)
            ),
            1 => format!(
                "(car (set-cell-items! {} {}))",
                self.make(Cell, depth),
                self.make(List, depth)
            ),
            2 => format!("(assert (if {} g1 (error \"never\")))", self.make(Cell, depth)),
            3 => {
                let (p, block) = (self.counter(), self.make(Block, depth));
                format!("(let {p} {block} (for ({p} {p} (+ {p} 8)) (note (get {p}))))")
            }
            4 => format!(
                "(for (i -1 {}) (def g3 (let old g3 (fun (n) (+ i (old n))))))",
                self.random.i8(-2..2)
            ),
            _ => {
                let ends = [3, 5]
                    .map(|mask| format!("(bit-and {} {mask})", self.make(Integer, depth.min(1))));
                let body = self.within(&[(name, Integer)], |this| this.effect(depth));
                format!("(for ({name} {}) {body})", ends.join(" "))
            }
        }
    }

    /// Two functions that count down through each other, and may capture, escape or be captured.
    pub(super) fn letrec(&mut self, kind: Type, depth: usize) -> String {
        let (n, start) = (self.counter(), self.make(kind, depth.min(1)));
        let (f, g) = (format!("f{n}"), format!("g{n}"));
        let functions = [(&f, &g), (&g, &f)].map(|(name, other)| {
            let target = if self.random.u8(..4) == 0 { name } else { other };
            let next = self.within(&[("a", kind)], |this| this.make(kind, depth.min(2)));
            let call = self.call_through(target, &format!("(- {n} 1) {next}"));
            format!("({name} (fun ({n} a) (if {n} {call} a)))")
        });
        let turns = self.pick(&[0, 1, 2, 3, if depth == 0 { 200 } else { 4 }]);
        let (group, arguments) = (functions.join(" "), format!("{turns} {start}"));
        match self.random.u8(..5) {
            // A third function is outside the cycle, and has a captured value of its own.
            4 => {
                let enter = format!("(e{n} (fun () {}))", self.call_through(&f, &arguments));
                let mut members = [&enter, &functions[0], &functions[1]].map(String::as_str);
                self.random.shuffle(&mut members);
                let call = self.call_through(&format!("e{n}"), "");
                format!("(letrec ({}) {call})", members.join(" "))
            }
            0 => format!("((letrec ({group}) {f}) {arguments})"),
            1 => format!("(letrec ({group}) (note (+ (= {f} {f}) (= {f} {g}))) ({g} {arguments}))"),
            _ => format!("(letrec ({group}) {})", self.call_through(&f, &arguments)),
        }
    }

    pub(super) fn call_through(&mut self, function: &str, arguments: &str) -> String {
        match self.random.u8(..8) {
            0 => format!("((car (cons {function} 0)) {arguments})"),
            1 => format!("((fun () ({function} {arguments})))"),
            2 => format!("(car (cons ({function} {arguments}) 0))"),
            _ => format!("({function} {arguments})"),
        }
    }
}
