//! What becomes of a program's open files when it ends.

use std::path::Path;

use crate::support::{Folder, skip};

const IMPORTS: &str = r#"(import "std/file") (import "std/sys") (import "std/io")"#;
const ENDLESS_OUTPUT: &str = "(loop next () (putc 10) (next))";
const NO_SPACE: &str = "cannot write `/dev/full`: no space left on device";

fn writing_to(path: &str, ending: &str) -> Folder {
    let source =
        format!(r#"{IMPORTS} (def f (open-file "{path}" "w")) (write-string f "kept") {ending}"#);
    Folder::with(&[("main.qscm", &source)])
}

fn has_full_device() -> bool {
    let exists = Path::new("/dev/full").exists();
    if !exists {
        skip("/dev/full");
    }
    exists
}

#[test]
fn files_are_flushed_however_a_run_ends() {
    for (ending, status) in [("", 0), ("(exit 3)", 3), ("(car 0)", 70)] {
        let folder = writing_to("out", ending);
        assert_eq!(folder.qscm(&["main.qscm"]).status, status);
        assert_eq!(folder.read("out"), "kept", "{ending}");
    }
    let folder = writing_to("out", ENDLESS_OUTPUT);
    assert_eq!(
        folder.shell("(qscm main.qscm; echo $? >status) | true; cat status out").ok(),
        "0\nkept"
    );
}

#[test]
fn writes_arrive_when_compiled_ones_do() {
    let ending = r#"(def (size) (printf "%d " (list (file-size "out"))))
        (size) (write-bytes f (new 65532) 65532) (size) (write-byte f 1) (size)
        (write-bytes f (new 200000) 200000) (size) (seek-file f 0) (size)"#;
    assert_eq!(
        writing_to("out", ending).both_ways("main.qscm", &[], "").ok(),
        "0 0 65536 262144 265537 "
    );
}

#[test]
fn a_failed_write_is_reported_by_close_file_or_else_at_the_end() {
    if !has_full_device() {
        return;
    }
    for ending in ["", "(exit 3)", "(flush-file f) (print-integer (write-byte f 1))"] {
        let outcome = writing_to("/dev/full", ending).both_ways("main.qscm", &[], "");
        assert_eq!((outcome.status, outcome.errors), (70, format!("error: {NO_SPACE}\n")));
    }
    let closing = writing_to("/dev/full", "(unless (close-file f) (print (file-error)))");
    assert_eq!(closing.both_ways("main.qscm", &[], "").ok(), "no space left on device");
    writing_to("/dev/full", "(car 0)").qscm(&["main.qscm"]).fails(70, "`car`").fails(70, NO_SPACE);
    let piped = writing_to("/dev/full", ENDLESS_OUTPUT);
    let outcome = piped.shell("(qscm main.qscm; echo $? >status) | true; cat status");
    assert_eq!(outcome.fails(0, NO_SPACE).text(), "70\n");
}

#[test]
fn a_session_reports_a_failed_write_once_and_goes_on() {
    if !has_full_device() {
        return;
    }
    let entries = format!(
        "{IMPORTS} (def f (open-file \"/dev/full\" \"w\"))\n(write-byte f 1)\n5\n(close-file f)\n"
    );
    let outcome = Folder::new().qscm_on(&["repl"], entries);
    assert_eq!(outcome.text(), "#<file /dev/full>\n5\n0\n");
    assert_eq!((outcome.status, outcome.errors), (0, format!("error: {NO_SPACE}\n")));
}

#[test]
fn only_the_buffers_of_open_files_count_against_the_memory_limit() {
    let opening = |then: &str| {
        let source = format!(r#"{IMPORTS} (for (_ 0 100) ({then} (open-file "a" "w")))"#);
        Folder::new().qscm(&["eval", "--max-memory", "1M", &source])
    };
    assert_eq!(opening("close-file").ok(), "0\n");
    opening("assert").fails(70, "out of memory");
}

#[test]
fn running_out_of_descriptors_can_be_tested_for() {
    let folder = writing_to(
        "out",
        r#"(loop next () (if (open-file "out" "r") (next) (print (file-error))))"#,
    );
    assert_eq!(folder.shell("ulimit -n 20; qscm main.qscm").ok(), "too many files are open");
}
