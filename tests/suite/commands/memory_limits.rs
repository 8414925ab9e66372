//! The command under `ulimit -v`.

use crate::support::{Folder, Outcome};

const LIMITS_MIB: [usize; 12] = [32, 48, 64, 96, 128, 192, 256, 264, 272, 300, 530, 1030];
const DEPTH: &str = "(def (depth n) (if n (+ 1 (depth (- n 1))) 0))";
const LIST: &str = "(def (list n tail) (if n (list (- n 1) (cons n tail)) tail))";

fn under(mib: usize, command: &str, source: &str) -> Outcome {
    Folder::with(&[("main.qscm", source)])
        .shell(&format!("ulimit -v {}; exec qscm {command} main.qscm", mib << 10))
}

/// Checks that `command` works under a limit of `enough_mib`, and that once it works, it works
/// under every larger limit. Under smaller limits it must say what it has run out of.
#[track_caller]
fn check_more_is_never_worse(command: &str, source: &str, enough_mib: usize) {
    let mut has_worked = false;
    for mib in LIMITS_MIB {
        let Outcome { status, errors, .. } = under(mib, command, source);
        has_worked |= status == 0 || mib >= enough_mib;
        let is_explained = matches!(status, 1 | 70) && errors.starts_with("error: out of ");
        assert!(if has_worked { status == 0 } else { is_explained }, "{mib} MiB: {errors}");
    }
}

#[test]
fn more_memory_is_never_worse() {
    check_more_is_never_worse("run", "(putc #a)", 32);
    check_more_is_never_worse("run", &format!("{DEPTH} (depth 500000)"), 256);
    check_more_is_never_worse("run", &format!("{LIST} (car (list 2500000 0))"), 128);
}

#[test]
fn the_deepest_nesting_needs_no_more_than_its_stack() {
    for (opening, closing) in [("(+ 1 ", ")"), ("(fun () ", ")"), ("(let x 1 (do x ", "))")] {
        let count = 10_000 / closing.len() - 1;
        let source = format!("{}0{}\n", opening.repeat(count), closing.repeat(count));
        check_more_is_never_worse("run", &source, 192);
        check_more_is_never_worse("check", &source, 128);
        check_more_is_never_worse("fmt", &source, 32);
    }
}

#[test]
fn running_out_is_a_message() {
    for (source, message) in [
        ("(def (f) (+ 1 (f))) (f)", "out of stack"),
        ("(loop more ((l 0)) (more (cons l l)))", "out of memory"),
        ("(loop more ((l 0)) (more (cons l (cons 0 0))))", "out of memory"),
        ("(loop more ((l 0)) (more (cons (new 9) l)))", "out of memory"),
    ] {
        for mib in [40, 53, 64] {
            under(mib, "run", source).fails(70, message).fails(70, &format!("process {mib} MiB"));
        }
    }
    under(40, "check", &"(+ 1 2)".repeat(1_000_000)).fails(1, "memory");
}
