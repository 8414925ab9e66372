//! Large programs, and what happens past the limits.

use std::fs;

use crate::c_compilers::is_present;
use crate::support::{Folder, eval, is_thorough, project};
use crate::wasi;

/// Checks what the expression `source` gives. It can use `x`, which holds the byte `a`. That byte
/// comes from the input, so that the compiler cannot fold the expression away.
#[track_caller]
fn check_builds_and_prints(expected: &str, source: &str) {
    let folder = Folder::with(&[(
        "main.qscm",
        &format!("(import \"std/io\") (def x (getc)) (print-integer {source})"),
    )]);
    assert_eq!(folder.both_ways("main.qscm", &[], "a").ok(), expected);
    folder.qscm(&["build", "main.qscm", "--target", "wasm"]).ok();
    assert_eq!(wasi::run(&fs::read(folder.path("main.wasm")).unwrap(), &[], b"a").ok(), expected);
    if is_present("clang") {
        folder.qscm(&["build", "main.qscm", "--cc", "clang"]).ok();
        assert_eq!(folder.run("main", "a").ok(), expected);
    }
}

fn nest(count: usize, opening: impl Fn(usize) -> String, middle: &str, closing: &str) -> String {
    (0..count).map(opening).collect::<String>() + middle + &closing.repeat(count)
}

#[test]
fn a_long_chain_of_else_branches() {
    check_builds_and_prints(
        "4903",
        &nest(5000, |n| format!("(if (= x {}) {n} ", 5000 - n), "0", ")"),
    );
}

#[test]
fn a_long_chain_of_then_branches() {
    check_builds_and_prints(
        "7",
        &nest(2000, |n| format!("(if (< x {}) ", 100 + n), "7", " (putc x))"),
    );
}

#[test]
fn deeply_nested_lets() {
    let depth = if is_thorough() { 9000 } else { 1500 };
    let lets = nest(depth, |n| format!("(let v{} (+ v{n} x) ", n + 1), &format!("v{depth}"), ")");
    check_builds_and_prints(&(depth * 97).to_string(), &format!("(let v0 0 {lets})"));
}

#[test]
fn a_long_literal_list() {
    let list = nest(5000, |n| format!("(cons {n} "), "0", ")");
    check_builds_and_prints(
        "12497500",
        &format!("(loop sum ((l {list}) (s 0)) (if l (sum (cdr l) (+ s (car l))) s))"),
    );
}

#[test]
fn a_long_string() {
    let string = "0123456789".repeat(20_000);
    check_builds_and_prints(
        "200000",
        &format!("(loop count ((n 0)) (if (get (+ \"{string}\" n)) (count (+ n 1)) n))"),
    );
}

#[test]
fn many_parameters_through_a_closure() {
    let list = |prefix: &str| (0..1200).map(|n| format!(" {prefix}{n}")).collect::<String>();
    let function = format!(
        "(let y (+ x 1) (fun (self n {0}) (if n (self self (- n 1) {0}) (+ y p1 p1199))))",
        list("p")
    );
    check_builds_and_prints(
        "1298",
        &format!("(let f (car (cons {function} 0)) (f f 1000 {}))", list("")),
    );
}

#[test]
fn inlining_calls_does_not_multiply_the_code() {
    let lines = |count: usize| {
        let chain = (1..=count).map(|n| format!("(def (f{n} g x) (f{0} g (f{0} g x)))", n - 1));
        let source =
            format!("(def (f0 g x) (g x)) {} (f{count} putc 1)", chain.collect::<String>());
        Folder::new().qscm_on(&["compile", "-"], source).ok().lines().count()
    };
    assert!(lines(200) - lines(0) < 200 * 300);
}

#[test]
fn flat_forms_have_no_limit() {
    let many = |item: &str| item.repeat(100_000);
    for source in [
        format!("(and {} 5)", many("x ")),
        format!("(cond {} (else 5))", many("((< x 0) 1) ")),
        format!("(let ({}) (- x 99996))", many("(x (+ x 1)) ")),
        format!("(- (+ {}) 99995)", many("x ")),
    ] {
        let source = format!("(def x 0) (def x 1) {source}");
        assert_eq!(eval(&source).ok(), "5\n");
        Folder::new().qscm_on(&["compile", "-"], source).ok();
    }
}

#[test]
fn a_million_calls_fit_when_each_is_deep_in_an_expression() {
    let body = nest(10, |_| "(+ 0 ".into(), "(+ 1 (f (- n 1)))", ")");
    assert_eq!(eval(&format!("(def (f n) (if n {body} 0)) (f 1000000)")).ok(), "1000000\n");
}

#[test]
fn past_a_limit_comes_a_message() {
    const ENDLESS_CONS: &str = "(loop more ((l 0)) (more (cons l l)))";
    eval(&"(".repeat(3_000_000)).fails(1, "more than 10000 levels");
    eval(&" ".repeat((64 << 20) + 1)).fails(1, "larger than 64 MiB");
    let folder = Folder::with(&[("cons.qscm", ENDLESS_CONS)]);
    for (option, limit, source, message) in [
        ("--max-memory", "8M", ENDLESS_CONS, "the limit is 8 MiB"),
        ("--max-memory", "8M", "(loop more ((l 0)) (more (cons (new 100000) l)))", "out of memory"),
        ("--max-memory", "8M", "(loop more ((f 0)) (more (fun () f)))", "out of memory"),
        ("--max-memory", "8M", "(loop deeper () (+ 1 (deeper)))", "out of stack"),
        ("--max-steps", "1000", "(loop again () (again))", "out of steps: the limit is 1000"),
        ("--max-steps", "1000", "(loop again ((n 1)) (if n (again n) 0))", "out of steps"),
        ("--max-steps", "1000", "(def (a) (b)) (def (b) (a)) (a)", "out of steps"),
    ] {
        folder.qscm(&["eval", option, limit, source]).fails(70, message);
    }
    let count = "(loop down ((n 9)) (if n (down (- n 1)) (cons n (new 100))))";
    folder.qscm(&["eval", "--max-steps", "10", "--max-memory", "64K", count]).ok();
    folder.qscm(&["eval", "--max-steps", "9", count]).fails(70, "out of steps");
    folder
        .shell("CFLAGS=-DQS_HEAP_MIB=64 qscm build cons.qscm && ./cons")
        .fails(70, "out of memory");
}

#[test]
fn garbage_does_not_count_against_the_limit() {
    let churn = "(loop next ((n 2000000) (last 0)) (if n (next (- n 1) (let b (new 24) (cons n (fun () b)))) 1))";
    let folder = Folder::with(&[("churn.qscm", churn)]);
    folder.shell("qscm run --max-memory 1M churn.qscm && CFLAGS=-DQS_HEAP_MIB=8 qscm build churn.qscm && ./churn").ok();
}

#[test]
fn programs_run_with_little_address_space() {
    let deep = fs::read_to_string(project("tests/cases/ok/deep.qscm")).unwrap();
    let folder = Folder::with(&[
        ("deep.qscm", &deep),
        ("cons.qscm", "(loop more ((l 0)) (more (cons l l)))"),
    ]);
    let output =
        folder.shell("ulimit -v 4194304 && qscm deep.qscm && qscm build deep.qscm && ./deep").ok();
    assert_eq!(output, "490050495000\n3000000\n".repeat(2));
    folder.qscm(&["build", "cons.qscm"]).ok();
    for command in ["qscm cons.qscm", "./cons"] {
        folder.shell(&format!("ulimit -v 600000 && {command}")).fails(70, "out of memory");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_failed_write_is_an_error() {
    let folder = Folder::with(&[("hi.qscm", "(import \"std/sys\") (putc #h) (exit 0)")]);
    folder.qscm(&["build", "hi.qscm"]).ok();
    folder.shell("qscm hi.qscm >&- && ./hi >&-").ok();
    for (command, status) in [
        ("qscm hi.qscm", 70),
        ("./hi", 70),
        ("qscm eval 1", 1),
        ("qscm compile hi.qscm", 1),
        ("qscm bundle hi.qscm", 1),
        ("qscm compile hi.qscm -o /dev/full", 1),
        ("qscm --help", 1),
    ] {
        folder.shell(&format!("{command} > /dev/full")).fails(status, "cannot write");
    }
}
