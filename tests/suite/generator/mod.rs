//! Makes random programs that finish without a fault, unless `mistakes` plants some.
//!
//! Expressions are made to order by type. A function calls only those before it, and
//! every loop and recursion counts down a parameter that nothing else can name.

mod assignment;
mod bytes;
mod exits;
mod floats;
mod forms;
mod higher_order;
mod mistakes;
mod mixed;
mod patterns;
mod top_level;

use fastrand::Rng;

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Integer,
    Float,
    /// At least 8 writable bytes.
    Block,
    /// At least one integer.
    List,
    /// Four lists.
    Vector,
    /// A record of any of the prelude's kinds, or 0.
    Shape,
    /// A record of the kind `cell`.
    Cell,
    /// One of a few strings, or 0.
    Text,
    /// From this many integers to an integer.
    Function(usize),
    /// A global function of a count, two functions and an integer.
    Caller,
    /// A global function that makes a function of another and an integer.
    Maker,
}

use Type::*;

/// Few names, so that they often hide each other, and words that are not reserved.
const LOCAL_NAMES: [&str; 13] =
    ["a", "b", "c", "x", "int", "g0", "or", "cdr", "*", "when", "list", "leaf", "else"];
const INTEGERS: [&str; 13] = [
    "0",
    "1",
    "2",
    "-1",
    "7",
    "#a",
    "255",
    "256",
    "-2147483648",
    "0xffffffff",
    "0xfedcba9876543210",
    "9223372036854775807",
    "-9223372036854775808",
];

const TEXTS: [&str; 5] = ["0", "\"\"", "\"a\"", "\"ab\"", "(+ \"cab\" 1)"];

const PRELUDE: &str = "\
(import \"std/bytes\")
(import \"std/float\")
(import \"std/list\")
(import \"std/math\")
(import \"std/math\" as math)
(import \"std/vector\")
(provide note leaf)
(record dot)
(record leaf n)
(record fork left right)
(record cell (mut n) label (mut items))
(record wide a b c d (mut e))
(record mass x (mut y))
(record thrown-integer value)
(record thrown-float value)
(record thrown-list value)
(record thrown-other value)
(def (after-hops n f) (if n ((car (cons after-hops 0)) (- n 1) f) (f)))
(def hash 0)
(def (note n) (def hash (+ (* hash 31) n)) n)
(def (show n) (loop next ((k 56)) (putc (shift-right n k)) (if k (next (- k 8)) n)))
(def (sum l) (if l (+ (car l) (sum (cdr l))) 0))
(def (four l) (vector-fill! (make-vector 4) l))
(def (scratch size) (new size))
(def (shifted f by) (fun (n) (f (+ n by))))
(def g0 1)
(def g1 (cons 2 0))
(def g2 (new 8))
(def g3 (fun (n) n))
(def g4 (four g1))
(def g5 (make-cell 3 \"a\" g1))
(def g6 0.5)
(def masses (vector 1.0 (make-mass 2.0 3.0)))
";

struct Generator {
    random: Rng,
    /// Later entries hide earlier ones.
    scope: Vec<(String, Type)>,
    counters: usize,
    /// One expression in this many is a mistake, or none if it is 0.
    mistake_odds: u32,
}

pub fn program(seed: u64) -> String {
    generate(seed, 0)
}

/// Some have so few mistakes that none of them runs.
pub fn program_with_mistakes(seed: u64) -> String {
    let odds = [30, 100, 300, 1000][(seed / 7 % 4) as usize];
    format!("(import \"std/file\")\n{}(def later 0)\n", generate(seed, odds))
}

fn generate(seed: u64, mistake_odds: u32) -> String {
    let globals = [Integer, List, Block, Function(1), Vector, Cell, Float];
    let scope =
        globals.iter().enumerate().map(|(index, kind)| (format!("g{index}"), *kind)).collect();
    let mut generator =
        Generator { random: Rng::with_seed(seed), scope, counters: 0, mistake_odds };
    let mut source = String::from(PRELUDE);
    for index in 0..generator.random.usize(4..10) {
        source += &generator.top_level(index);
        source += &format!("\n(show {})\n", generator.make(Integer, 4));
        source += &format!("(show (float->bits {}))\n", generator.make(Float, 3));
    }
    source + "(show hash)\n"
}

impl Generator {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())]
    }

    fn any_type(&mut self) -> Type {
        let arity = self.pick(&[0, 1, 2, 3, 8]);
        self.pick(&[
            Integer,
            Integer,
            Integer,
            Float,
            Block,
            List,
            Vector,
            Shape,
            Cell,
            Text,
            Function(1),
            Function(arity),
        ])
    }

    fn is_free(&self, word: &str) -> bool {
        self.scope.iter().all(|(name, _)| name != word)
    }

    fn top_level(&mut self, index: usize) -> String {
        let (name, other, n) = (format!("f{index}"), format!("other{index}"), self.counter());
        let (kind, source) = match self.random.u8(..11) {
            0 => {
                let kind = self.any_type();
                (kind, format!("(def {name} {})", self.make(kind, 4)))
            }
            1 => {
                let arity = self.random.usize(..4);
                let (parameters, body) = self.function(arity, 4);
                (Function(arity), format!("(def ({name} {parameters}) {body})"))
            }
            2 | 3 => (Caller, self.define_caller(&name)),
            4 => (Maker, self.define_maker(&name)),
            5 | 6 => (Function(1), self.define_by_lets(&name)),
            7 => {
                let kind = self.any_type();
                (kind, self.define_in_loop(&name, kind))
            }
            8 => (Integer, self.define_far_blocks(&name)),
            // Tail calls between two functions, often enough of them to need the trampoline.
            _ => {
                let turns = self.pick(&[3, 20, 300]);
                let target = if self.random.bool() {
                    other.clone()
                } else {
                    format!("(car (cons {other} 0))")
                };
                let [step, last] = self.within(&[("a", Integer)], |this| {
                    [this.make(Integer, 2), this.make(Integer, 2)]
                });
                let pair = format!(
                    "(def ({name}-in {n} a) (if {n} ({target} (- {n} 1) {step} 1 2 3 4 5) {last}))\n\
                     (def ({other} n a b c d e f) ({name}-in n (+ a b f)))\n"
                );
                (Function(1), format!("{pair}(def ({name} a) ({name}-in {turns} a))"))
            }
        };
        self.scope.push((name, kind));
        source
    }

    fn counter(&mut self) -> String {
        self.counters += 1;
        format!("n{}", self.counters)
    }

    fn within<T>(&mut self, locals: &[(&str, Type)], make: impl FnOnce(&mut Self) -> T) -> T {
        let outside = self.scope.len();
        self.scope.extend(locals.iter().map(|(name, kind)| (name.to_string(), *kind)));
        let made = make(self);
        self.scope.truncate(outside);
        made
    }

    fn function(&mut self, arity: usize, depth: usize) -> (String, String) {
        let mut names = LOCAL_NAMES;
        self.random.shuffle(&mut names);
        let locals: Vec<_> = names[..arity].iter().map(|name| (*name, Integer)).collect();
        (names[..arity].join(" "), self.within(&locals, |this| this.make(Integer, depth)))
    }

    fn several(&mut self, kind: Type, count: usize, depth: usize) -> String {
        (0..count).map(|_| self.make(kind, depth)).collect::<Vec<_>>().join(" ")
    }

    fn variable(&mut self, kind: Type) -> Option<String> {
        let is_visible = |index: usize| {
            self.scope[index + 1..].iter().all(|(name, _)| *name != self.scope[index].0)
        };
        let visible: Vec<_> = (0..self.scope.len())
            .filter(|index| self.scope[*index].1 == kind && is_visible(*index))
            .collect();
        Some(self.scope[self.random.choice(visible)?].0.clone())
    }

    fn make(&mut self, kind: Type, depth: usize) -> String {
        if self.mistake_odds > 0 && self.random.u32(..self.mistake_odds) == 0 {
            return self.mistake(kind, depth.saturating_sub(1));
        }
        if (depth == 0 || self.random.u8(..8) == 0)
            && self.random.u8(..4) > 0
            && let Some(name) = self.variable(kind)
        {
            return name;
        }
        match (depth.checked_sub(1), self.random.bool()) {
            (None, _) => self.simplest(kind),
            (Some(depth), true) => self.control(kind, depth),
            (Some(depth), false) => self.operation(kind, depth),
        }
    }

    fn simplest(&mut self, kind: Type) -> String {
        match kind {
            Integer => self.pick(&INTEGERS).into(),
            Float => self.pick(&floats::FLOATS).into(),
            Block => format!("(new {})", self.pick(&[8, 14, 15, 100, 9000])),
            List => format!("(cons {} 0)", self.pick(&INTEGERS)),
            Vector => "(four g1)".into(),
            Shape => self.pick(&["0", "(make-dot)", "(make-leaf 1)", "g5"]).into(),
            Cell => "(make-cell 0 0 g1)".into(),
            Text => self.pick(&TEXTS).into(),
            Function(1) if self.random.bool() => {
                self.pick(&["note", "putc", "math:bit-not", "not"]).into()
            }
            Function(2) if self.random.bool() => self.pick(&["+", "-", "<", "=", "bit-xor"]).into(),
            Function(arity) => self.lambda(arity, 0),
            Caller | Maker => unreachable!("only the top level makes these"),
        }
    }

    /// A form that can give any type.
    fn control(&mut self, kind: Type, depth: usize) -> String {
        let (name, second, other) =
            (self.pick(&LOCAL_NAMES), self.pick(&LOCAL_NAMES), self.any_type());
        match self.random.u8(..17) {
            0 => format!("(if {} {})", self.make(Integer, depth), self.several(kind, 2, depth)),
            1 => format!("(do {} {})", self.effect(depth), self.make(kind, depth)),
            2 => {
                let value = self.make(other, depth);
                format!(
                    "(let {name} {value} {})",
                    self.within(&[(name, other)], |this| this.make(kind, depth))
                )
            }
            3 => {
                let first = self.make(other, depth);
                let value = self.within(&[(name, other)], |this| this.make(Integer, depth));
                let body = self.within(&[(name, other), (second, Integer)], |this| {
                    this.several(kind, 2, depth)
                });
                format!("(let (({name} {first}) ({second} {value})) {body})")
            }
            4 => {
                let value = self.make(other, depth);
                format!(
                    "((fun ({name}) {}) {value})",
                    self.within(&[(name, other)], |this| this.make(kind, depth))
                )
            }
            5 => {
                let subject = self.variable(Integer).unwrap_or_else(|| "hash".into());
                let clauses: String = (0..3)
                    .map(|key| format!("((= {subject} {key}) {}) ", self.make(kind, depth.min(1))))
                    .collect();
                let last = if self.is_free("else") { "else" } else { "1" };
                format!(
                    "(cond {clauses}({}) ({last} {}))",
                    self.make(Integer, depth) + " " + &self.make(kind, depth),
                    self.make(kind, depth)
                )
            }
            6 => format!("(car (cons {} {}))", self.make(kind, depth), self.make(other, depth)),
            7..=9 => self.matching(kind, depth),
            10 | 11 => self.letrec(kind, depth),
            12 => self.with_changing_local(kind, depth),
            13 | 14 => self.early_exit(kind, depth),
            _ => self.repetition(kind, depth),
        }
    }

    fn repetition(&mut self, kind: Type, depth: usize) -> String {
        let (n, name) = (self.counter(), self.pick(&LOCAL_NAMES[..5]));
        let start = self.several(kind, 2, depth.min(1));
        let (next, effect, item) = self.within(&[(name, kind), ("held", kind)], |this| {
            let next = if this.random.bool() {
                format!("held {name}")
            } else {
                this.several(kind, 2, depth)
            };
            (next, this.effect(depth.min(1)), this.make(Integer, depth.min(1)))
        });
        let again = format!("(l{n} (- {n} 1) {next})");
        let turn = match (self.random.u8(..7), kind) {
            (0, Integer) => format!("(+ {item} {again})"),
            (0, Float) => format!("(f- {name} {again})"),
            (0 | 1, List) => format!("(cons {item} {again})"),
            (2, _) => format!("(do {effect} {again})"),
            (3, _) => format!("((fun () {again}))"),
            (6, _) => format!("(match {item} (1 {again}) (_ {again}))"),
            (4, _) => format!("(loop inner ((i 2)) (if i (inner (- i 1)) {again}))"),
            _ => again,
        };
        let call = format!(
            "(loop l{n} (({n} {}) ({name} first) (held second)) (if {n} {turn} {name}))",
            self.random.u8(..4)
        );
        format!("((fun (first second) {call}) {start})")
    }

    fn effect(&mut self, depth: usize) -> String {
        match self.random.u8(..15) {
            12 | 13 if let Some(change) = self.assignment(depth) => change,
            // The condition is constant, so that an unchecked build cannot reach the `debug`.
            14 => {
                format!("(set! hash (if 0 (debug 1) (bit-xor hash {})))", self.make(Integer, depth))
            }
            0 => format!("(def g0 {})", self.make(Integer, depth)),
            1 => format!("(def g1 {})", self.make(List, depth)),
            2 => format!("(def g2 {})", self.make(Block, depth)),
            3 => format!("(def g3 (let k {} (fun (n) (- k n))))", self.make(Integer, depth)),
            4 => format!("(set {} {})", self.address(depth), self.make(Integer, depth)),
            5 => format!(
                "(vector-set! {} {} {})",
                self.make(Vector, depth),
                self.random.u8(..4),
                self.make(List, depth)
            ),
            6..=10 => self.form_for_effect(depth),
            _ => format!("({} {})", self.pick(&["note", "putc"]), self.make(Integer, depth)),
        }
    }

    fn address(&mut self, depth: usize) -> String {
        let (block, index) =
            (self.make(Block, depth), format!("(bit-and {} 7)", self.make(Integer, depth)));
        match self.random.u8(..3) {
            0 => format!("(+ {index} {block})"),
            1 => format!("(+ (- {block} 1) 1 {index})"),
            _ => format!("(+ {block} {index})"),
        }
    }

    fn operation(&mut self, kind: Type, depth: usize) -> String {
        match (kind, self.random.u8(..5)) {
            (Shape | Cell | Text, _) | (Integer | List | Vector, 4) => {
                self.form_for_value(kind, depth)
            }
            (Integer, _) => self.integer(depth),
            (Float, _) => self.float(depth),
            (List, 0) => {
                format!("(vector-ref {} {})", self.make(Vector, depth), self.random.u8(..4))
            }
            (List, 1) if self.is_free("cdr") => {
                format!("(cdr (cons 0 {}))", self.make(List, depth))
            }
            (List, 2) => self.list_by_functions(depth),
            (List, _) => format!("(cons {} {})", self.make(Integer, depth), self.make(List, depth)),
            (Vector, 0) => self.filled_vector(depth),
            (Vector, _) => format!("(four {})", self.make(List, depth)),
            (Block, 0 | 1) => self.changed_block(depth),
            (Block, _) => self.simplest(Block),
            (Function(1), 0) => self.made_function(depth),
            (Function(1), 1) if depth > 2 => self.closure_factory(1),
            (Function(arity), _) => self.lambda(arity, depth),
            (Caller | Maker, _) => self.simplest(kind),
        }
    }

    fn lambda(&mut self, arity: usize, depth: usize) -> String {
        let (parameters, body) = self.function(arity, depth);
        format!("(fun ({parameters}) {body})")
    }

    fn integer(&mut self, depth: usize) -> String {
        let count = self.pick(&[2, 2, 2, 3, 4]);
        let word = self.pick(&["+", "-", "*", "<", ">", "<=", ">=", "=", "and", "or"]);
        match self.random.u8(..23) {
            20..=22 if depth > 1 => self.integer_from_mixed(depth),
            18 | 19 => self.integer_by_functions(depth),
            14 | 15 => self.integer_from_floats(depth),
            16 | 17 => self.integer_from_bytes(depth),
            0 => format!("(- {})", self.make(Integer, depth)),
            1 => format!(
                "(/ {} (let d {} (if d d -1)))",
                self.make(Integer, depth),
                self.make(Integer, depth)
            ),
            2 => format!("(remainder {} {})", self.make(Integer, depth), self.pick(&INTEGERS[1..])),
            3 => format!(
                "({} {})",
                self.pick(&["bit-or", "shift-left", "shift-right"]),
                self.several(Integer, 2, depth)
            ),
            4 => format!("(get {})", self.address(depth)),
            5 => format!("({} {})", self.pick(&["car", "sum"]), self.make(List, depth)),
            6 => format!("(= {})", {
                let kind = self.pick(&[Block, List, Vector, Shape, Cell]);
                self.several(kind, 2, depth)
            }),
            7 => format!(
                "(let p {} ({} (+ p 3) p))",
                self.make(Block, depth),
                self.pick(&["-", "<", ">="])
            ),
            8 => format!("(def g0 {})", self.make(Integer, depth)),
            9..=11 if self.is_free(word) => {
                format!("({word} {})", self.several(Integer, count, depth))
            }
            _ => {
                let arity = self.pick(&[0, 1, 1, 1, 2, 3, 8]);
                format!(
                    "({} {})",
                    self.make(Function(arity), depth),
                    self.several(Integer, arity, depth.min(2))
                )
            }
        }
    }
}
