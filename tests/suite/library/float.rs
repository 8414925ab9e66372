//! Compares `std/float` with the system's mathematical functions, and each build with the others.
//!
//! `QSCM_LIBRARY_CASES` says how many random arguments each function gets, and `QSCM_SEED` which.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, SQRT_2};
use std::fs;

use fastrand::Rng;

use crate::support::{Folder, is_thorough, project, setting_from_environment};
use crate::wasi;

const DRIVER: &str = "tests/library/float.qscm";
const DEFAULT_CASES: u64 = 300;

/// Functions of one argument ignore the second.
type Arguments = (f64, f64);

struct Function {
    name: &'static str,
    /// The byte by which the driver knows the function.
    selector: u8,
    reference: fn(f64, f64) -> f64,
    draw: fn(&mut Rng) -> Arguments,
    /// How many floats away from the reference a result may be.
    tolerance: u64,
}

impl Function {
    fn close(
        name: &'static str,
        selector: u8,
        reference: fn(f64, f64) -> f64,
        draw: fn(&mut Rng) -> Arguments,
    ) -> Self {
        Self { name, selector, reference, draw, tolerance: 1 }
    }

    fn exact(name: &'static str, selector: u8, reference: fn(f64, f64) -> f64) -> Self {
        Self { name, selector, reference, draw: for_rounding, tolerance: 0 }
    }

    /// Every pair of special values, and then `count` random arguments.
    fn arguments(&self, count: u64) -> Vec<Arguments> {
        let mut random = Rng::with_seed(setting_from_environment("QSCM_SEED", 0));
        let specials = || SPECIALS.into_iter().flat_map(|x| [x, -x]);
        let pairs = specials().flat_map(|a| specials().map(move |b| (a, b)));
        pairs.chain((0..count).map(|_| (self.draw)(&mut random))).collect()
    }

    fn requests(&self, arguments: &[Arguments]) -> Vec<u8> {
        let request = |(a, b): &Arguments| {
            [self.selector].into_iter().chain(a.to_le_bytes()).chain(b.to_le_bytes())
        };
        arguments.iter().flat_map(request).collect()
    }

    fn check(&self, arguments: &[Arguments], replies: &[u8]) {
        assert_eq!(replies.len(), 8 * arguments.len(), "{}", self.name);
        for (&(a, b), reply) in arguments.iter().zip(replies.chunks(8)) {
            let actual = f64::from_le_bytes(reply.try_into().unwrap());
            let expected = (self.reference)(a, b);
            // C says exactly where zeros and infinities come out, and with which sign.
            let is_special = expected == 0.0 || expected.is_infinite();
            let tolerance = if is_special { 0 } else { self.tolerance };
            let agrees = if expected.is_nan() {
                actual.is_nan()
            } else {
                actual.to_bits().abs_diff(expected.to_bits()) <= tolerance
            };
            assert!(agrees, "{} of {a:e} and {b:e} is {actual:e}, not {expected:e}", self.name);
        }
    }
}

fn functions() -> [Function; 14] {
    [
        Function::close("fsin", b's', |a, _| a.sin(), angle),
        Function::close("fcos", b'c', |a, _| a.cos(), angle),
        Function::close("ftan", b't', |a, _| a.tan(), angle),
        Function::close("fatan2", b'a', f64::atan2, point),
        Function::close("fexp", b'e', |a, _| a.exp(), exponent),
        Function::close("flog", b'l', |a, _| a.ln(), |random| (positive(random), 0.0)),
        Function::close("fpow", b'p', f64::powf, base_and_exponent),
        Function::exact("fneg", b'-', |a, _| -a),
        Function::exact("fmin", b'<', least),
        Function::exact("fmax", b'>', |a, b| -least(-a, -b)),
        Function::exact("floor", b'F', |a, _| a.floor()),
        Function::exact("ceiling", b'C', |a, _| a.ceil()),
        Function::exact("truncate", b'T', |a, _| a.trunc()),
        Function::exact("round", b'R', |a, _| a.round_ties_even()),
    ]
}

/// Rust's `min` may give either of two zeros, so ties are settled here.
fn least(a: f64, b: f64) -> f64 {
    if a == b { std::cmp::min_by(a, b, f64::total_cmp) } else { a.min(b) }
}

/// Each of these is also tried with a minus sign.
const SPECIALS: [f64; 12] = [
    0.0,
    5e-324,
    f64::MIN_POSITIVE,
    0.5,
    FRAC_PI_4,
    1.0,
    2.0,
    3.0,
    // The greatest odd float.
    9007199254740991.0,
    f64::MAX,
    f64::INFINITY,
    f64::NAN,
];

fn between(random: &mut Rng, low: f64, high: f64) -> f64 {
    low + (high - low) * random.f64()
}

/// A finite float of either sign, with every exponent equally likely.
fn any(random: &mut Rng) -> f64 {
    f64::from_bits(random.u64(..f64::INFINITY.to_bits())) * if random.bool() { 1.0 } else { -1.0 }
}

/// A float of either sign, from about 2^-60 to 2^60.
fn moderate(random: &mut Rng) -> f64 {
    between(random, -1.0, 1.0) * between(random, -60.0, 60.0).exp2()
}

/// A float that shares its leading bits with `x`. Such arguments provoke cancellation.
fn near(random: &mut Rng, x: f64) -> f64 {
    let reach = 1 << random.u32(..50);
    f64::from_bits(x.to_bits().wrapping_add_signed(random.i64(-reach..=reach)))
}

fn positive(random: &mut Rng) -> f64 {
    match random.u8(..5) {
        0 => any(random).abs(),
        1 => near(random, 1.0),
        2 => near(random, SQRT_2),
        3 => f64::from_bits(random.u64(..f64::MIN_POSITIVE.to_bits()) >> random.u32(..52)),
        _ => between(random, 0.0, 10.0),
    }
}

fn angle(random: &mut Rng) -> Arguments {
    let quarters = f64::from(random.u32(1..1000));
    let x = match random.u8(..4) {
        0 => any(random),
        1 => moderate(random),
        2 => near(random, quarters * FRAC_PI_2),
        _ => between(random, -7.0, 7.0),
    };
    (x, 0.0)
}

fn point(random: &mut Rng) -> Arguments {
    let x = any(random);
    match random.u8(..3) {
        0 => (any(random), x),
        1 => (x * moderate(random), x),
        _ => (x * between(random, -3.0, 3.0), x),
    }
}

fn exponent(random: &mut Rng) -> Arguments {
    (if random.bool() { moderate(random) } else { between(random, -750.0, 715.0) }, 0.0)
}

/// Most of these powers are aimed at the range of floats, which random pairs would mostly miss.
fn base_and_exponent(random: &mut Rng) -> Arguments {
    let base = positive(random);
    let aimed = exponent(random).0 / base.ln();
    match random.u8(..5) {
        0 => (any(random), any(random)),
        1 => (-base, aimed.round()),
        2 => (random.i32(-100..=100).into(), random.i32(-40..=40).into()),
        _ => (base, aimed),
    }
}

/// Has many whole numbers and ties.
fn for_rounding(random: &mut Rng) -> Arguments {
    let x = moderate(random);
    (if random.bool() { x } else { x.round() / 2.0 }, moderate(random))
}

fn build(folder: &Folder, options: &[&str]) {
    let driver = project(DRIVER);
    folder.qscm(&[&["build", driver.to_str().unwrap(), "-o", "built"], options].concat()).ok();
}

/// Requests for every function, and the interpreter's replies to them.
fn interpret(folder: &Folder) -> (Vec<u8>, Vec<u8>) {
    let count = if is_thorough() { 10_000 } else { DEFAULT_CASES };
    let requests =
        functions().map(|function| function.requests(&function.arguments(count))).concat();
    let replies = folder.qscm_on(&["run", project(DRIVER).to_str().unwrap()], &requests).ok_bytes();
    (requests, replies)
}

#[test]
fn a_native_build_agrees_with_the_system_and_the_interpreter() {
    let folder = Folder::new();
    build(&folder, &[]);
    let usual = if is_thorough() { 1_000_000 } else { DEFAULT_CASES };
    let count = setting_from_environment("QSCM_LIBRARY_CASES", usual);
    for function in functions() {
        let arguments = function.arguments(count);
        function.check(&arguments, &folder.run("built", function.requests(&arguments)).ok_bytes());
    }
    let (requests, expected) = interpret(&folder);
    assert!(folder.run("built", &requests).ok_bytes() == expected, "the interpreter differs");
}

#[test]
fn the_other_builds_give_the_interpreters_bits() {
    let folder = Folder::new();
    let (requests, expected) = interpret(&folder);
    if cfg!(all(target_os = "linux", target_arch = "x86_64")) {
        build(&folder, &["--target", "x86-64"]);
        assert!(folder.run("built", &requests).ok_bytes() == expected, "x86-64 differs");
    }
    // These two are slow to build or to start.
    if is_thorough() {
        build(&folder, &["--checked"]);
        assert!(folder.run("built", &requests).ok_bytes() == expected, "--checked differs");
        build(&folder, &["--target", "wasm"]);
        let module = fs::read(folder.path("built")).unwrap();
        assert!(wasi::run(&module, &[], &requests).ok_bytes() == expected, "WebAssembly differs");
    }
}
