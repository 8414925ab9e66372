//! The Rust front end and the compiler's own must accept and reject the same source.
//!
//! `QSCM_MUTANTS` says how many mutated programs to try, and `QSCM_SEED` where to start.

use std::fs;

use fastrand::Rng;
use qscm::{Interpreter, Program};

use crate::support::{bare_compiler, execute, programs_in, setting_from_environment};

const FRAGMENTS: [&[u8]; 46] = [
    b"(",
    b")",
    b"()",
    b"\"",
    b"#",
    b";",
    b"\\",
    b" ",
    b"\n",
    b"\r",
    b"\x0c",
    b"\x0b",
    b"\0",
    b"\xa0",
    b"\xc2\xa0",
    b"\xc3\xa0",
    b"\xe2",
    b"\xef\xbb\xbf",
    b"\xff\xfe",
    b"#!/",
    b"-",
    b"0x",
    b"-0x8000000000000000",
    b"9223372036854775808",
    b"\\400",
    b"\\x4",
    b" def ",
    b" do ",
    b" fun ",
    b" if ",
    b" let ",
    b" cond ",
    b" else ",
    b" loop ",
    b" and ",
    b" import ",
    b" car ",
    b" - ",
    b" %exit ",
    b"(def else 1)",
    b"(def (loop) 1)",
    b"(def import 1)",
    b"(else 1)",
    b"((a 1))",
    b"\n))) file \"std/x\"\n",
    b"\n))) import \"a\" \"main\"\n",
];

/// Gives whether both accept it.
#[track_caller]
fn check_agreement(source: &[u8]) -> bool {
    let ours = Program::from_source("mutant", source);
    let theirs = execute(&mut bare_compiler(), source);
    let context =
        || format!("{:?}\n{}\n{}", ours.as_ref().err(), theirs.errors, source.escape_ascii());
    assert_eq!(theirs.status, i32::from(ours.is_err()), "{}", context());
    // Neither running it nor drawing a message about it may panic.
    let run = |program| {
        Interpreter::new()
            .input(&b""[..])
            .output(Vec::new())
            .error_output(Vec::new())
            .max_steps(2000)
            .max_memory(1 << 24)
            .run(&program)
    };
    assert!(ours.and_then(run).err().is_none_or(|error| !error.to_string().is_empty()));
    theirs.status == 0
}

fn mutate(source: &mut Vec<u8>, random: &mut Rng) {
    let is_boundary = |at: &usize| matches!(source[*at], b' ' | b'(' | b')');
    let mut at = random.usize(..source.len());
    if random.bool() {
        at = (at..source.len()).find(is_boundary).unwrap_or(at);
    }
    let token_end = (at + 1..source.len()).find(is_boundary).unwrap_or(source.len());
    let fragment = random.choice(FRAGMENTS).unwrap().to_vec();
    let (end, replacement) = match random.u8(..6) {
        0 => (at + 1, vec![random.u8(..)]),
        1 => (token_end, Vec::new()),
        2 => (at, source[at..token_end].to_vec()),
        3 => (token_end, fragment),
        _ => (at, fragment),
    };
    source.splice(at..end, replacement);
}

#[test]
fn mutated_programs_get_the_same_verdict() {
    let mut originals: Vec<_> =
        programs_in("tests/cases/ok").iter().map(|path| fs::read(path).unwrap()).collect();
    originals.push(
        Program::from_source("b", &b"(import \"std/vector\") (def (length x) (make-vector x))"[..])
            .unwrap()
            .bundle(),
    );
    let (first, count) =
        (setting_from_environment("QSCM_SEED", 0), setting_from_environment("QSCM_MUTANTS", 2000));
    let accepted = (first..first + count).filter(|seed| {
        let mut random = Rng::with_seed(*seed);
        let mut source = random.choice(&originals).unwrap().clone();
        (0..random.usize(1..3)).for_each(|_| mutate(&mut source, &mut random));
        check_agreement(&source)
    });
    let accepted = accepted.count() as u64;
    assert!(
        count / 10 < accepted && accepted < count * 9 / 10,
        "{accepted} of {count} were accepted"
    );
}

/// Every short form that a few tokens can make, which reaches shapes that mutation seldom does.
#[test]
fn small_forms_get_the_same_verdict() {
    const PARTS: [&str; 9] =
        ["1", "car", "if", "()", "(car)", "(else 1)", "((car 1))", "(car car)", "(\"s\" 1)"];
    let mut random = Rng::with_seed(0);
    for head in ["def", "do", "fun", "if", "let", "cond", "loop", "and", "import", "-", "<", "getc"]
    {
        let pairs = PARTS.iter().flat_map(|a| PARTS.map(|b| format!("{a} {b}")));
        let triples: Vec<_> =
            pairs.clone().map(|pair| format!("{pair} {}", random.choice(PARTS).unwrap())).collect();
        for parts in
            [String::new()].into_iter().chain(PARTS.map(String::from)).chain(pairs).chain(triples)
        {
            check_agreement(format!("({head} {parts})").as_bytes());
        }
    }
}

#[test]
fn both_allow_the_same_nesting() {
    let nested = |depth: usize| format!("{}1{}", "(do ".repeat(depth), ")".repeat(depth));
    assert!(check_agreement(nested(10_000).as_bytes()));
    assert!(!check_agreement(nested(10_001).as_bytes()));
    assert!(!check_agreement("(".repeat(3_000_000).as_bytes()));
}
