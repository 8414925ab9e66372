//! Seeded programs on every kind of number, which gcc must agree with on both targets.
//!
//! Only statements have effects, and macros guard division, shifts and conversions of floats.
//! Overflow wraps, as it does under `-fwrapv`.

use std::fmt::Write;

use fastrand::Rng;

use super::{RUNS_X86_64, gcc_for};
use crate::c_compilers::is_present;
use crate::support::{Folder, is_thorough, setting_from_environment};

const PRELUDE: &str = r#"#include <stdio.h>
#include <string.h>
#define DIVIDE(a, sign, b) ({ __typeof__((a) + 0) x = (a); __typeof__((b) + 0) y = (b); y == 0 || y == -1 ? x sign 7 : x sign y; })
#define WHOLE(type, a) ({ long double x = (a); x > -100 && x < 2e9 ? (type)(x + 100) : (type)(x < 0); })
static unsigned long long hash;
static void note(long double value) {
    unsigned char bytes[10] = {0};
    if (value == value) memcpy(bytes, &value, sizeof bytes);
    for (int i = 0; i < 10; i++) hash = hash * 1000003 + bytes[i];
}
"#;

const INTEGERS: [&str; 11] = [
    "_Bool",
    "signed char",
    "unsigned char",
    "short",
    "unsigned short",
    "int",
    "unsigned",
    "long",
    "unsigned long",
    "long long",
    "unsigned long long",
];
const REALS: [&str; 3] = ["float", "double", "long double"];

struct Generator {
    random: Rng,
    /// What can be assigned to, and whether each is a float.
    places: Vec<(String, bool)>,
    /// Each earlier function, and its number of parameters after the struct.
    functions: Vec<(String, usize)>,
    labels: usize,
}

impl Generator {
    fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.random.usize(..choices.len())]
    }

    fn any_type(&mut self) -> (&'static str, bool) {
        let is_real = self.random.u8(..4) == 0;
        (self.pick(if is_real { &REALS } else { &INTEGERS }), is_real)
    }

    fn constant(&mut self) -> String {
        let bits = self.random.u64(..) >> self.random.u32(..64);
        match self.random.u8(..6) {
            0 => format!("{bits:#x}"),
            1 => format!("-{}", bits >> 1),
            2 => format!("{}{}", 1u64 << self.random.u32(..40), self.pick(&["", "u", "ll", "ull"])),
            _ => self.random.i32(-3..12).to_string(),
        }
    }

    fn place(&mut self, is_real: bool, depth: u32) -> String {
        let fitting: Vec<_> = self.places.iter().filter(|place| place.1 == is_real).collect();
        let place = self.random.choice(fitting).unwrap().0.clone();
        if place.contains('@') { place.replace('@', &self.index(depth)) } else { place }
    }

    fn index(&mut self, depth: u32) -> String {
        if depth == 0 {
            self.random.u8(..4).to_string()
        } else {
            format!("{} & 3", self.integer(depth - 1))
        }
    }

    fn any(&mut self, depth: u32) -> String {
        if self.random.u8(..4) == 0 { self.real(depth) } else { self.integer(depth) }
    }

    fn integer(&mut self, depth: u32) -> String {
        let less = depth.saturating_sub(1);
        let text = match self.random.u8(..if depth == 0 { 3 } else { 16 }) {
            0 => self.constant(),
            // gcc computes with a wide bit-field in the field's own width, and `qscm cc` does not.
            1..=3 => self.place(false, depth).replace("wide", "wide + 0LL"),
            4..=7 => {
                let operator = self.pick(&["+", "-", "*", "&", "|", "^"]);
                format!("{} {operator} {}", self.integer(less), self.integer(less))
            }
            8 => format!(
                "DIVIDE({}, {}, {})",
                self.integer(less),
                self.pick(&["/", "%"]),
                self.integer(less)
            ),
            9 => format!(
                "{} {} ({} & 31)",
                self.integer(less),
                self.pick(&["<<", ">>"]),
                self.integer(less)
            ),
            10 => {
                let operator = self.pick(&["<", "<=", ">", ">=", "==", "!=", "&&", "||"]);
                format!("{} {operator} {}", self.any(less), self.any(less))
            }
            11 => format!("{} ? {} : {}", self.any(less), self.integer(less), self.integer(less)),
            12 => format!("({}){}", self.pick(&INTEGERS), self.integer(less)),
            13 => format!("{}{}", self.pick(&["-", "~", "!"]), self.integer(less)),
            14 => format!("WHOLE({}, {})", self.pick(&INTEGERS[5..]), self.real(less)),
            _ => self.call(less).map_or("0".into(), |call| call + ".whole"),
        };
        format!("({text})")
    }

    fn real(&mut self, depth: u32) -> String {
        let less = depth.saturating_sub(1);
        let text = match self.random.u8(..if depth == 0 { 2 } else { 7 }) {
            0 => format!("{:e}{}", self.random.f64() * 100.0, self.pick(&["", "f", "L"])),
            1 | 2 => self.place(true, depth),
            3 => format!("({}){}", self.pick(&REALS), self.any(less)),
            4 => format!("{} ? -{} : {}", self.any(less), self.real(less), self.real(less)),
            _ => format!("{} {} {}", self.real(less), self.pick(&["+", "*", "/"]), self.any(less)),
        };
        format!("({text})")
    }

    fn call(&mut self, depth: u32) -> Option<String> {
        let (name, count) = self.random.choice(&self.functions)?.clone();
        let arguments: String =
            (0..count).map(|_| format!(", {}", self.integer(depth / 2))).collect();
        let name = if self.random.bool() { name } else { format!("(&{name})") };
        Some(format!("{name}({}{arguments})", self.pick(&["own", "shared[1]"])))
    }

    fn block(&mut self, depth: u32, is_main: bool) -> String {
        let statements: Vec<_> =
            (0..self.random.u8(1..4)).map(|_| self.statement(depth, is_main)).collect();
        format!("{{\n{}\n}}", statements.join("\n"))
    }

    fn statement(&mut self, depth: u32, is_main: bool) -> String {
        let (less, is_real) = (depth.saturating_sub(1), self.random.u8(..4) == 0);
        let target = std::iter::repeat_with(|| self.place(is_real, 2))
            .find(|place| is_main || !place.starts_with("shared"))
            .unwrap();
        let value = if is_real { self.any(3) } else { self.integer(3) };
        self.labels += 1;
        let number = self.labels;
        match self.random.u8(..if depth == 0 { 4 } else { 9 }) {
            0 | 1 => format!(
                "{target} {} {value};",
                self.pick(if is_real { &["=", "*="] } else { &["=", "+=", "-=", "^=", "*="] })
            ),
            2 if is_main => format!("note({target}{});", self.pick(&["++", "--"])),
            2 => format!("{}{target};", self.pick(&["++", "--"])),
            3 => self.call(2).map_or(";".into(), |call| format!("own = {call};")),
            4 | 5 => format!(
                "if ({value}) {} else {}",
                self.block(less, is_main),
                self.block(less, is_main)
            ),
            6 => {
                let body = self.block(less, is_main);
                format!(
                    "for (int i{number} = 0; i{number} < 3; i{number}++) {{ if ({value}) continue; {body} }}"
                )
            }
            7 => format!(
                "if ({value}) goto skip{number}; {} skip{number}:;",
                self.block(less, is_main)
            ),
            _ => {
                let step = self.pick(&["1", "1", "100"]);
                let cases: String = (-3..self.random.i32(-2..5))
                    .map(|case| {
                        format!(
                            "case {case} * {step}: {} {}\n",
                            self.statement(0, is_main),
                            self.pick(&["", "break;"])
                        )
                    })
                    .collect();
                format!(
                    "switch ({} % 5 * {step}) {{ {cases} default: {} }}",
                    self.integer(2),
                    self.statement(less, is_main)
                )
            }
        }
    }

    /// Declares a struct, and gives its members.
    fn members(&mut self, text: &mut String) -> Vec<(String, bool)> {
        let mut members =
            vec![("whole".into(), false), ("real".into(), true), ("wide".into(), false)];
        let packing = self.pick(&["", "", "__attribute__((packed))"]);
        write!(text, "struct {packing} mixed {{ int whole; float real; long long wide : 40;")
            .unwrap();
        for index in 0..self.random.u8(..8) {
            let ((kind, is_real), bits) = (self.any_type(), self.random.u8(1..=32));
            let (declaration, member) = match self.random.u8(..3) {
                0 => (
                    format!("{} m{index} : {bits}", self.pick(&["int", "unsigned"])),
                    (format!("m{index}"), false),
                ),
                1 => (format!("{kind} m{index}[4]"), (format!("m{index}[@]"), is_real)),
                _ => (format!("{kind} m{index}"), (format!("m{index}"), is_real)),
            };
            write!(text, " {declaration};").unwrap();
            members.push(member);
        }
        writeln!(text, " }} shared[4] = {{{{1, 2.5, -3}}, [2].wide = {}}};", self.constant())
            .unwrap();
        members
    }

    fn function(&mut self, name: &str, members: &[(String, bool)]) -> String {
        let is_main = name == "work";
        let holders = ["own.", "shared[@].", "pointer->"];
        let parts = holders
            .iter()
            .flat_map(|holder| members.iter().map(move |it| (format!("{holder}{}", it.0), it.1)));
        self.places = parts.collect();
        let (count, mut header, mut locals) =
            (self.random.usize(..4), String::new(), String::new());
        for index in 0..count + self.random.usize(..14) {
            let (kind, is_real) = self.any_type();
            if index < count {
                write!(header, ", {kind} v{index}").unwrap();
            } else {
                write!(locals, "{kind} v{index} = {}; ", self.constant()).unwrap();
            }
            self.places.extend(std::iter::repeat_n((format!("v{index}"), is_real), 4));
        }
        let blocks: Vec<_> = (0..if is_main { 8 } else { 1 })
            .map(|_| self.block(if is_main { 3 } else { 1 }, is_main))
            .collect();
        let notes: String = self
            .places
            .iter()
            .map(|place| format!("note({});", place.0.replace('@', "1")))
            .collect();
        let ending = if is_main { notes } else { format!("own.whole += {};", self.integer(2)) };
        self.functions.push((name.into(), count));
        format!(
            "static struct mixed {name}(struct mixed own{header}) {{
             struct mixed copy = own, *pointer = &copy; {locals}\n{}\n{ending}\nreturn own; }}\n",
            blocks.join("\n")
        )
    }
}

fn program(seed: u64) -> String {
    let mut generator =
        Generator { random: Rng::with_seed(seed), places: vec![], functions: vec![], labels: 0 };
    let mut text = PRELUDE.to_owned();
    let members = generator.members(&mut text);
    for name in ["first", "second", "work"] {
        text += &generator.function(name, &members);
    }
    let arguments = ", 5".repeat(generator.functions[2].1);
    text + &format!(
        "int main(void) {{ work(*shared{arguments}); printf(\"%llx %d\\n\", hash, (int)sizeof shared); }}\n"
    )
}

/// `QSCM_C_PROGRAMS` says how many to try, and `QSCM_SEED` where to start.
#[test]
fn random_c_agrees_with_gcc() {
    let first = setting_from_environment("QSCM_SEED", 0);
    let count = setting_from_environment("QSCM_C_PROGRAMS", if is_thorough() { 100 } else { 8 });
    let targets = [
        ("wasm", "qscm run", is_present("gcc -O2 -m32")),
        ("x86-64", "env", RUNS_X86_64 && is_present("gcc")),
    ];
    for seed in first..first + count {
        let folder = Folder::with(&[("main.c", &program(seed))]);
        for (target, run, _) in targets.iter().filter(|target| target.2) {
            let expected = folder.shell(&format!("{} main.c && ./a.out", gcc_for(target)));
            let made = folder.shell(&format!(
                "qscm cc --target {target} main.c -o made.{target} && {run} ./made.{target}"
            ));
            if let Some(kept) = std::env::var_os("QSCM_KEEP").filter(|_| made != expected) {
                std::fs::copy(folder.path("main.c"), kept).unwrap();
            }
            assert_eq!(made.text() + &made.errors, expected.ok(), "seed {seed} on {target}");
        }
    }
}
