//! Floats, and the integers that come of them.

use super::Generator;
use super::Type::*;

pub const FLOATS: [&str; 12] = [
    "0.0",
    "-0.0",
    "1.0",
    "0.1",
    "-2.5",
    "3.0",
    "1e16",
    "6.02e-23",
    "5e-324",
    "1.7976931348623157e308",
    "9223372036854775808.0",
    "-9.3e18",
];

impl Generator {
    pub(super) fn float(&mut self, depth: usize) -> String {
        match self.random.u8(..15) {
            0 => format!(
                "({} {})",
                self.function_name(&["fsqrt", "fabs", "floor"]),
                self.make(Float, depth)
            ),
            1 | 2 => format!(
                "({} {})",
                self.function_name(&["integer->float", "integer->float", "bits->float"]),
                self.make(Integer, depth)
            ),
            3 => format!("(def g6 {})", self.make(Float, depth)),
            4 => format!("(vector-set! masses 0 {})", self.make(Float, depth)),
            5 => format!("(set-mass-y! (vector-ref masses 1) {})", self.make(Float, depth)),
            6 => self.pick(&["(vector-ref masses 0)", "(mass-y (vector-ref masses 1))"]).into(),
            7 => format!(
                "(vector-ref (vector {}) {})",
                self.several(Float, 2, depth),
                self.random.u8(..2)
            ),
            8 => {
                let fields = self.several(Float, 2, depth);
                let body =
                    self.within(&[("a", Float), ("x", Float)], |this| this.make(Float, depth));
                format!("(match (make-mass {fields}) ((mass a x) {body}))")
            }
            // What a C compiler would like to fuse.
            9 => format!("(f+ (f* {}) {})", self.several(Float, 2, depth), self.make(Float, depth)),
            10 => self.float_loop(depth),
            _ => format!(
                "({} {})",
                self.function_name(&["f+", "f-", "f*", "f/"]),
                self.several(Float, 2, depth)
            ),
        }
    }

    /// One variable is always a float, and the other is an integer on some turns.
    fn float_loop(&mut self, depth: usize) -> String {
        let (n, start) = (self.counter(), self.make(Float, depth));
        let step = self.within(&[("x", Float)], |this| this.make(Float, depth.min(2)));
        format!(
            "(loop l{n} (({n} 3) (x {start}) (m{n} 0)) \
             (if {n} (l{n} (- {n} 1) (f+ x {step}) (if (= {n} 2) {n} x)) (f- x m{n})))"
        )
    }

    pub(super) fn integer_from_floats(&mut self, depth: usize) -> String {
        let (names, count): (&[&str], _) = match self.random.bool() {
            true => (&["float->bits", "float->integer"], 1),
            false => (&["f<", "f<=", "f>", "f>=", "f="], 2),
        };
        format!("({} {})", self.function_name(names), self.several(Float, count, depth))
    }
}
