//! Expressions that are likely to fault, or to make the code around them fault.

use super::Generator;
use super::Type::{self, *};

/// Blocks have 8, 14, 15, 100 or 9,000 bytes. Some of these are just outside one, and some far off.
const OFFSETS: [&str; 14] = [
    "-1",
    "-9",
    "1",
    "7",
    "8",
    "14",
    "15",
    "99",
    "8996",
    "9000",
    "-100000",
    "4294967296",
    "9223372036854775807",
    "-9223372036854775808",
];

/// Values that no well-behaved program has.
const ODD_VALUES: [&str; 12] = [
    "standard-input",
    "car",
    "+",
    "make-leaf",
    "leaf-n",
    "vector-ref",
    "(cons 1 2)",
    "(cons 0.1 g2)",
    "(vector 1.5 g2 g3)",
    "\"literal\"",
    "(+ \"ab\" 3)",
    "1e-7",
];

const STOPS: [&str; 10] = [
    "later",
    "(error \"planted\")",
    "(/ 1 g0)",
    "(assert g0)",
    "(raise g5)",
    "(raise g0)",
    "(raise (make-dot))",
    "((escape late late) 1)",
    "(escape out (out))",
    "(let (((leaf n) g5)) n)",
];

impl Generator {
    /// An expression to go where one of `kind` is wanted.
    pub fn mistake(&mut self, kind: Type, depth: usize) -> String {
        match self.random.u8(..16) {
            0..=4 => {
                let other = self.any_type();
                self.make(other, depth)
            }
            5 | 6 => self.pick(&ODD_VALUES).into(),
            // Only some runs reach the wrong value, so no pass can be sure of the kind.
            7 | 8 => {
                let (other, test) = (self.any_type(), self.make(Integer, depth));
                format!("(if {test} {} {})", self.make(kind, depth), self.make(other, depth))
            }
            9 | 10 => self.wrong_call(depth),
            _ if kind == Block => self.stray_pointer(depth),
            11..=13 => format!("(do {} {})", self.stray_access(depth), self.make(kind, depth)),
            14 => self.pick(&STOPS).into(),
            _ => {
                let other = self.any_type();
                format!("(match {} (7 {}))", self.make(other, depth), self.make(kind, depth))
            }
        }
    }

    /// The callee is a local, so that the program is not rejected before it runs.
    fn wrong_call(&mut self, depth: usize) -> String {
        let (takes, given) = (self.pick(&[0, 1, 2, 3, 8]), self.random.usize(..4));
        let (callee, arguments) =
            (self.make(Function(takes), depth), self.several(Integer, given, depth.min(1)));
        format!("(let callee {callee} (callee {arguments}))")
    }

    fn stray_pointer(&mut self, depth: usize) -> String {
        format!("(+ {} {})", self.make(Block, depth), self.pick(&OFFSETS))
    }

    fn stray_access(&mut self, depth: usize) -> String {
        let (pointer, count) = (self.stray_pointer(depth), self.pick(&["-1", "0", "1", "8", "9"]));
        match self.random.u8(..9) {
            0 => format!("(get {pointer})"),
            1 => format!("(set {pointer} 1)"),
            2 => format!("(get64le {pointer})"),
            3 => format!("(set16be! {pointer} 1)"),
            4 => format!("(bytes-fill! {pointer} 1 {count})"),
            5 => format!("(bytes-move! {} {pointer} {count})", self.make(Block, depth)),
            6 => format!("(- {pointer} {})", self.make(Block, depth)),
            7 => format!("(vector-ref {} {})", self.make(Vector, depth), self.pick(&OFFSETS)),
            _ => format!("(vector-set! {} {} g1)", self.make(Vector, depth), self.pick(&OFFSETS)),
        }
    }
}
