//! Random programs must do the same interpreted and compiled. One that does not is shrunk.
//!
//! `QSCM_PROGRAMS` says how many to try, and `QSCM_SEED` where to start.

use std::ops::Range;

use qscm::{CompileOptions, Error, FaultKind, Interpreter, Program};

use crate::c_compilers::{Setting, settings};
use crate::support::{Outcome, setting_from_environment};
use crate::{generator, wasi};

/// What builds and runs the generated C.
#[derive(Debug)]
pub enum Target {
    Native(&'static Setting),
    /// Here the collector sees only the variables that the compiler says may be pointers, so a
    /// wrong guess shows at once. A native stack usually has a stale copy that hides it.
    StressedWebAssembly,
}

impl Target {
    pub fn quickest() -> Self {
        let tcc = settings().iter().find(|setting| setting.0 == "tcc -DQS_STRESS");
        Self::Native(tcc.unwrap_or(&settings()[0]))
    }

    /// Building is what takes the time, so the slow settings share every fourth program.
    pub fn for_seed(seed: u64) -> Self {
        match seed % 4 {
            0 => Self::Native(&settings()[(seed / 4) as usize % settings().len()]),
            1 => Self::StressedWebAssembly,
            _ => Self::quickest(),
        }
    }

    pub fn run(&self, c: &str) -> Result<Outcome, String> {
        match self {
            Self::Native(setting) => setting.run(c, b""),
            Self::StressedWebAssembly => wasi::try_c(&format!("#define QS_STRESS\n{c}"), b""),
        }
    }
}

fn interpret(source: &str) -> Result<(Program, Vec<u8>), Error> {
    let (program, mut output) = (Program::from_source("random", source.as_bytes())?, Vec::new());
    Interpreter::new().input(&b""[..]).output(&mut output).max_steps(300_000).run(&program)?;
    Ok((program, output))
}

/// How the compiled program differs, if it is well behaved. `tamper` may change its C.
fn difference(source: &str, target: &Target, tamper: fn(String) -> String) -> Option<String> {
    let (program, expected) = interpret(source).ok()?;
    let c = program.compile(&CompileOptions::default()).map_err(|error| error.to_string());
    match c.and_then(|c| target.run(&tamper(c))) {
        Ok(outcome) if outcome.status == 0 && outcome.bytes == expected => None,
        Ok(outcome) => Some(format!("expected {expected:?}, got {outcome:?}")),
        Err(message) => Some(message),
    }
}

/// The extent of each list in `source`, outermost first. Generated tokens hold no parentheses.
fn lists(source: &str) -> Vec<Range<usize>> {
    let (mut open, mut found) = (Vec::new(), Vec::new());
    for (index, byte) in source.bytes().enumerate() {
        match byte {
            b'(' => open.push(index),
            b')' => found.push(open.pop().unwrap()..index + 1),
            _ => {}
        }
    }
    found.sort_by_key(|range| range.start);
    found
}

/// Replaces lists by nothing, by a constant or by a list inside them, while it `still_fails`.
pub fn shrink(mut source: String, still_fails: impl Fn(&str) -> bool) -> String {
    loop {
        let (before, mut index) = (source.len(), 0);
        while let Some(list) = lists(&source).get(index).cloned() {
            let inside = &source[list.start + 1..list.end - 1];
            let parts = lists(inside).into_iter().map(|part| &inside[part]);
            let candidates = ["", "0", "1"].into_iter().chain(parts.take(8));
            let smaller = candidates
                .map(|part| [&source[..list.start], part, &source[list.end..]].concat())
                .find(|candidate| still_fails(candidate));
            match smaller {
                Some(candidate) => source = candidate,
                None => index += 1,
            }
        }
        if source.len() == before {
            return source.lines().filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n");
        }
    }
}

#[test]
fn random_programs_do_the_same_interpreted_and_compiled() {
    let (first, count) =
        (setting_from_environment("QSCM_SEED", 0), setting_from_environment("QSCM_PROGRAMS", 48));
    let (mut seed, mut compared) = (first, 0);
    while compared < count {
        let source = generator::program(seed);
        match interpret(&source) {
            Ok(_) => compared += 1,
            Err(Error::Fault(fault)) if fault.kind == FaultKind::OutOfSteps => {}
            Err(error) => panic!("seed {seed} is not well behaved: {error}"),
        }
        let target = Target::for_seed(seed);
        if let Some(how) = difference(&source, &target, |c| c) {
            let small = shrink(source, |source| difference(source, &target, |c| c).is_some());
            panic!("seed {seed} differs under {target:?}: {how}\nshrunk:\n{small}");
        }
        seed += 1;
    }
    assert!(seed - first < 2 * count + 10, "too many programs ran out of steps");
}

#[test]
fn a_planted_miscompile_is_found_and_shrunk() {
    let tamper = |c: String| c.replace("return a | b;", "return a & b;");
    let fails = |source: &str| difference(source, &Target::quickest(), tamper).is_some();
    let small =
        shrink((0..100).map(generator::program).find(|source| fails(source)).unwrap(), fails);
    assert!(small.contains("bit-or") && small.len() < 500, "{small}");
}
