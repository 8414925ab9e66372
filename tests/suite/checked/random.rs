//! Random programs with planted mistakes must end in the same way interpreted and checked.
//!
//! `QSCM_MISTAKES` says how many to try, and `QSCM_SEED` where to start. With `QSCM_QUICKEST`, they
//! are all built in the quickest way.

use qscm::{Error, FaultKind, Interpreter, Program};

use super::{Ending, checked_c};
use crate::generator;
use crate::miscompiles::{Target, shrink};
use crate::support::{announce, is_thorough, setting_from_environment};

/// Gives nothing for a program that the promise does not cover.
fn interpret(source: &str) -> Option<(Program, Ending)> {
    use FaultKind::{OutOfMemory, OutOfStack, OutOfSteps};
    let (program, mut output) = (Program::from_source("main", source.as_bytes()).ok()?, vec![]);
    let mut interpreter = Interpreter::new();
    interpreter.input(&b""[..]).output(&mut output).max_steps(300_000).max_memory(64 << 20);
    let (status, errors) = match interpreter.run(&program) {
        Ok(_) => (0, String::new()),
        Err(Error::Fault(fault))
            if !matches!(fault.kind, OutOfMemory | OutOfStack | OutOfSteps) =>
        {
            (70, fault.diagnostic.to_string())
        }
        Err(_) => return None,
    };
    drop(interpreter);
    let is_covered = !errors.contains("two different closures of one `fun`");
    is_covered.then(|| (program, Ending::new(status, output, &errors)))
}

/// How the checked build differs. `tamper` may change its C.
fn difference(source: &str, target: &Target, tamper: fn(String) -> String) -> Option<String> {
    let (program, expected) = interpret(source)?;
    match target.run(&tamper(checked_c(&program))).map(Ending::from) {
        Ok(ending) if ending == expected => None,
        Ok(ending) => Some(format!("expected {expected:?}, got {ending:?}")),
        Err(message) => Some(message),
    }
}

#[test]
fn planted_mistakes_give_the_interpreters_faults() {
    let count = setting_from_environment("QSCM_MISTAKES", if is_thorough() { 240 } else { 40 });
    let is_quickest = setting_from_environment("QSCM_QUICKEST", 0) != 0;
    let first = setting_from_environment("QSCM_SEED", 0);
    let (mut seed, mut compared, mut faulted) = (first, 0, 0);
    while compared < count {
        let source = generator::program_with_mistakes(seed);
        if let Some((_, ending)) = interpret(&source) {
            compared += 1;
            faulted += u64::from(ending.status != 0);
        }
        let target = if is_quickest { Target::quickest() } else { Target::for_seed(seed) };
        if let Some(how) = difference(&source, &target, |c| c) {
            let small = shrink(source, |source| difference(source, &target, |c| c).is_some());
            panic!("seed {seed} differs under {target:?}: {how}\nshrunk:\n{small}");
        }
        seed += 1;
        assert!(seed - first < 2 * count + 10, "too many programs are outside the promise");
    }
    announce(&format!("{compared} checked programs agree, and {faulted} of them fault"));
    assert!(faulted > count / 4, "too few of the mistakes ran");
}

#[test]
fn a_bound_that_is_too_wide_is_found() {
    let tamper = |c: String| c.replace("return index < length;", "return index <= length + 4;");
    let fails = |source: String| difference(&source, &Target::quickest(), tamper).is_some();
    assert!(
        (0..4000)
            .map(generator::program_with_mistakes)
            .filter(|source| {
                interpret(source)
                    .is_some_and(|(_, ending)| ending.fault.contains("outside a vector"))
            })
            .any(fails)
    );
}
