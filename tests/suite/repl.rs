//! `qscm repl`, on a pipe.

use crate::support::{Folder, Outcome, QSCM};

fn session(input: &str) -> Outcome {
    Folder::with(&[("good.qscm", "(putc #g) (def y 2)"), ("bad.qscm", "(def z 1) (car 0)")])
        .qscm_on(&["repl"], input)
}

#[test]
fn definitions_last_and_can_be_replaced() {
    let input = "(def (f)\n  ; not yet\n  (g \")\n\"))\n\n(def (g s) 1)\n(f)\n(def (g s) (get s))\n(f)\n(def car 5)\ncar";
    assert_eq!(session(input).ok(), "#<function f>\n#<function g>\n1\n#<function g>\n41\n5\n5\n");
}

#[test]
fn imports_run_once_and_reach_earlier_functions() {
    let input = "(def (f) (length (list1 y)))\n(import \"good\")\n(import \"good\") (import \"std/list\")\n(f)\n";
    assert_eq!(session(input).ok(), "#<function f>\ng\n0\n0\n1\n");
}

#[test]
fn an_error_loses_nothing() {
    let outcome = session(
        "(def x 1)\n(def + oops)\n(do (def x 2) (car 0))\n(import \"bad\")\nz\n(def (f) later)\n(f)\n)\n(+ x 1)\n(+ 1",
    );
    assert_eq!((outcome.status, outcome.text().as_str()), (0, "1\n#<function f>\n3\n"));
    let errors: Vec<_> =
        outcome.errors.lines().filter_map(|line| line.strip_prefix("error: ")).collect();
    let not_a_pair = "`car` needs a pair, but is given the integer 0";
    let expected = [
        "`oops` is not defined",
        not_a_pair,
        not_a_pair,
        "`z` is not defined",
        "`later` is not defined yet",
        "this parenthesis has nothing to close",
        "this parenthesis is never closed",
    ];
    assert_eq!(errors, expected);
}

#[test]
fn a_def_that_faults_leaves_no_trace() {
    let outcome = session(
        "(def length (car 0))\n(def cond (car 0))\n(import \"std/list\") (cond (1 (length 0)))",
    );
    assert_eq!(outcome.fails(0, "<input 2>:1:11").text(), "0\n");
}

#[test]
fn programs_read_the_following_lines_and_can_exit() {
    let outcome =
        session("(import \"std/io\") (import \"std/sys\") (read-line)\nsome (text\n(exit 3)\n4\n");
    assert_eq!((outcome.status, outcome.text().as_str()), (3, "\"some (text\"\n"));
}

#[test]
fn an_interrupt_returns_to_the_prompt() {
    use std::io::{Read, Write};
    use std::process::Stdio;
    let folder = Folder::new();
    let mut child = folder
        .command(QSCM)
        .arg("repl")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child
        .stdin
        .take()
        .unwrap()
        .write_all(b"(import \"std/io\") (def x 7) (eputc 10) (loop forever () (forever))\nx\n")
        .unwrap();
    child.stderr.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    folder.shell(&format!("kill -INT {}", child.id())).ok();
    let finished = child.wait_with_output().unwrap();
    assert_eq!((finished.status.code(), finished.stdout.as_slice()), (Some(0), &b"7\n"[..]));
    assert!(finished.stderr.starts_with(b"error: interrupted"));
}
