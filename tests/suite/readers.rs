//! The Rust front end and the compiler's own must accept and reject the same source.
//!
//! `QSCM_MUTANTS` says how many mutated programs to try, and `QSCM_SEED` where to start.

use std::fs;
use std::path::PathBuf;

use fastrand::Rng;
use qscm::{Interpreter, Program};

use crate::support::{bare_compiler, execute, programs_in, setting_from_environment};

const FRAGMENTS: &[&[u8]] = &[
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
    b".",
    b"e",
    b".5",
    b"e-3",
    b" 1.5 ",
    b" -2e3 ",
    b" 1e999 ",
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
    b" not ",
    b" when ",
    b" unless ",
    b" list ",
    b" vector ",
    b" for ",
    b" letrec ",
    b" record ",
    b" mut ",
    b" match ",
    b" error ",
    b" assert ",
    b" extern ",
    b" link ",
    b" export ",
    b" _ ",
    b" or ",
    b" = ",
    b" cons ",
    b"0xffffffffffffffff",
    b"(def list 1)",
    b"(def record 1)",
    b"(record list a)",
    b"(record cell)",
    b"(mut a)",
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
    // The compiler alone can import only from a bundle.
    let whole = |path: &PathBuf| match fs::read(path).unwrap() {
        text if text.windows(9).any(|start| start == b"(import \"") => {
            Program::load(path).unwrap().bundle()
        }
        text => text,
    };
    let mut originals: Vec<_> = programs_in("tests/cases/ok").iter().map(whole).collect();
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

/// Every short list that a few tokens can make, which reaches shapes that mutation seldom does.
fn small_lists(heads: &[&str], parts: &[&str]) -> Vec<String> {
    let mut random = Rng::with_seed(0);
    let mut lists = Vec::new();
    for head in heads {
        lists.push(format!("({head})"));
        for a in parts {
            lists.push(format!("({head} {a})"));
            for b in parts {
                lists.push(format!("({head} {a} {b})"));
                lists.push(format!("({head} {a} {b} {})", random.choice(parts).unwrap()));
            }
        }
    }
    lists
}

#[test]
fn small_forms_get_the_same_verdict() {
    let heads = "def do fun if let cond loop and import - < getc \
                 not when unless list vector for letrec record match error assert";
    let parts = [
        "1",
        "car",
        "if",
        "()",
        "(car)",
        "(else 1)",
        "((car 1))",
        "(car car)",
        "(\"s\" 1)",
        "(mut car)",
        "(car 1 1)",
        "((car (fun () 1)))",
    ];
    for form in small_lists(&heads.split(' ').collect::<Vec<_>>(), &parts) {
        check_agreement(form.as_bytes());
    }
}

#[test]
fn small_patterns_get_the_same_verdict() {
    let parts = ["1", "\"s\"", "a", "_", "else", "if", "()", "(p a _)", "(or 1 _)", "(= a)"];
    for pattern in small_lists(&["cons", "list", "or", "=", "p", "car", "1"], &parts) {
        check_agreement(format!("(record p x y) (match 0 ({pattern} 1))").as_bytes());
    }
}

#[test]
fn small_declarations_get_the_same_verdict() {
    let names = ["f", "a-b", "if", "while", "error", "qscm-a", "car", "1", "1.5", "%a"];
    let types = [
        "int",
        "void",
        "f",
        "()",
        "(int)",
        "(void)",
        "(int \"a *\")",
        "(int \"a;\")",
        "(int 1)",
        "((fun (int) void))",
        "(fun () int)",
        "((fun ((fun () int)) int))",
        "(bytes float)",
    ];
    for (index, declaration) in small_lists(&names, &types).iter().enumerate() {
        let form = ["extern \"a.h\"", "extern \"\"", "export"][index % 3];
        check_agreement(format!("(def (f a) a) ({form} {declaration})").as_bytes());
    }
    let parts =
        ["\"a\"", "\"\"", "\"-a\"", "\"a>\"", "\"a b\"", "a", "(link () int)", "(car (int) int)"];
    for form in small_lists(&["extern", "link", "export"], &parts) {
        check_agreement(format!("{form} (link \"m\")").as_bytes());
    }
    for source in [
        "(record p x) (export (p-x () int))",
        "(extern \"\" (f (int) int)) (export (f () int))",
        "(do (extern \"a.h\"))",
        "(def (a-b) 1) (def (a_b) 1) (export (a-b () int) (a_b () int))",
    ] {
        assert!(!check_agreement(source.as_bytes()), "{source}");
    }
}

#[test]
fn corners_of_the_forms_get_the_right_verdict() {
    for source in [
        "(match 1)",
        "(match 1 ((or) 1))",
        "(letrec () 1)",
        "(record p if mut (mut def)) p-if p-mut set-p-def!",
        "(record list a) (match 0 ((list _) 1))",
        "(record = a b) (match 0 ((= a b) a))",
        "(match 0 ((p) 1)) (record p) (record p x) (match 0 ((p _) 1))",
        "(match 0 ((cons _ _) 1) ((list else else) 1))",
        "(match 0 ((or (= (let a 1 a)) (= (match 1 (a a)))) 1))",
        "(let a ((assert 1)) a)",
        "(cons not 0)",
        "(def (f record) (record 1))",
        "0xffffffffffffffff",
    ] {
        assert!(check_agreement(source.as_bytes()), "{source}");
    }
    for source in [
        "(not 1 2)",
        "(cons when 0)",
        "(letrec ((if (fun () 1))) 1)",
        "(letrec ((f (do (fun () 1)))) 1)",
        "(for (i 0 i) 1)",
        "(record if)",
        "(record p x (mut x))",
        "(record list a) (match 0 ((list) 1))",
        "(record p) (record p x) (match 0 ((p) 1))",
        "(match 0 ((cons (= a) a) 1))",
        "(match 0 (_ _))",
        "(match 0 ((or (cons a _)) 1))",
        "-0x8000000000000001",
        "0x10000000000000000",
    ] {
        assert!(!check_agreement(source.as_bytes()), "{source}");
    }
}

#[test]
fn tokens_like_floats_get_the_same_verdict() {
    let mut random = Rng::with_seed(0);
    let pieces = ["1", "0", "25", "999", ".", ".5", "e", "E", "e1", "-", "+", "x", "_", "inf"];
    for _ in 0..600 {
        let start = random.choice(["1", "-1", "0", "-", ".", "+1"]).unwrap();
        let rest: String =
            (0..random.usize(1..4)).map(|_| random.choice(pieces).unwrap()).collect();
        let places =
            ["@", "@", "(let @ 1 2)", "(match 1 (@ 2))", "(record @)", "(record p (mut @))"];
        let place = random.choice(places).unwrap();
        check_agreement(place.replace('@', &format!("{start}{rest}")).as_bytes());
    }
}

#[test]
fn corners_of_floats_get_the_right_verdict() {
    for source in [
        "1.5 -0.25 1e300 6.02E-23 1e+5 007.50 1e-999 0e99999999999999999999",
        "1.7976931348623158e308",
        "(def -1.5 1) (fun (-2e3) -2e3) (let -1e999 1 -1e999)",
        "(record -1.5 -2.5) (match 0 ((-1.5 _) 1))",
        "(match 1 (-1e999 1) ((= -1.5) 2))",
    ] {
        assert!(check_agreement(source.as_bytes()), "{source}");
    }
    let tokens =
        "1. .5 -.5 +1.5 1.e5 1e 1e+ 1e5.0 1.5.2 1.5x 0x1.8 1.7976931348623159e308 -1e999 -inf";
    let forms = [
        "(def 1.5 1)",
        "(def (1.5) 1)",
        "(fun (1.5) 1)",
        "(loop 1.5 () 1)",
        "(for (1.5 0 1) 1)",
        "(letrec ((1.5 (fun () 1))) 1)",
        "(match 1 ((or 1.5) 1))",
        "(match 1 ((1.5) 1))",
        "(let -1.5 1 (match 1 (-1.5 1)))",
    ];
    for source in tokens.split(' ').chain(forms) {
        assert!(!check_agreement(source.as_bytes()), "{source}");
    }
}

#[test]
fn both_allow_the_same_nesting() {
    let nested = |depth: usize| format!("{}1{}", "(do ".repeat(depth), ")".repeat(depth));
    assert!(check_agreement(nested(10_000).as_bytes()));
    assert!(!check_agreement(nested(10_001).as_bytes()));
    assert!(!check_agreement("(".repeat(3_000_000).as_bytes()));
}
