//! The programs in `tests/cases`. The first line of a bad one gives the place to report.

use std::fs;
use std::path::Path;

use crate::support::{Folder, bare_compiler, execute, programs_in, project};

/// A folder with a copy of `case`, the copy's name, and the `line:column` it should be given.
fn prepare(case: &Path) -> (Folder, String, String) {
    let (name, source) =
        (case.file_name().unwrap().to_str().unwrap(), fs::read_to_string(case).unwrap());
    (Folder::with(&[(name, &source)]), name.into(), source.split(' ').nth(1).unwrap().into())
}

#[test]
fn every_command_rejects_bad_source_alike() {
    for case in programs_in("tests/cases/rejected") {
        let (folder, name, place) = prepare(&case);
        let checked = folder.qscm(&["check", &name]).fails(1, &format!("--> {name}:{place}\n"));
        for command in ["run", "compile", "build", "bundle"] {
            assert_eq!(folder.qscm(&[command, &name]), checked, "{command} {name}");
        }
        insta::assert_snapshot!(name, checked.errors);
    }
}

#[test]
fn the_compiler_alone_rejects_bad_source_at_the_same_place() {
    for case in programs_in("tests/cases/rejected") {
        let (folder, name, place) = prepare(&case);
        let outcome = execute(&mut bare_compiler(), folder.read(&name));
        assert_eq!(outcome.fails(1, &format!("<stdin>:{place}: error: ")).bytes, b"");
    }
}

#[test]
fn faults_are_explained() {
    for case in programs_in("tests/cases/fault") {
        let (folder, name, place) = prepare(&case);
        let outcome = folder.qscm(&["run", &name]).fails(70, &format!("--> {name}:{place}\n"));
        insta::assert_snapshot!(name, outcome.errors);
    }
}

#[test]
fn compiled_code_reports_the_faults_that_it_must() {
    let read = |name: &str| fs::read_to_string(project("tests/cases/fault").join(name)).unwrap();
    for (source, message) in [
        (read("zero.qscm").as_str(), "division by zero"),
        (&read("runaway.qscm"), "out of stack"),
        ("(def (f n) (+ 1 (f (+ n 1)))) (f 0)", "out of stack"),
        ("(def (! n) (if n (* n (! (- n 1))) 1)) (putc (! -1))", "out of stack"),
        (&read("error.qscm"), "the disk is on fire"),
        (&read("assertion.qscm"), "assertion failed"),
        ("(new -1)", "`new` is given a negative size"),
        ("(new 4000000000000000)", "out of memory"),
        ("(new 9223372036854775807)", "out of memory"),
        ("(import \"std/vector\") (make-vector 2305843009213693952)", "out of memory"),
    ] {
        let folder = Folder::with(&[("main.qscm", &format!("(putc #k)\n{source}"))]);
        folder.qscm(&["build", "main.qscm"]).ok();
        assert_eq!(folder.run("main", "").fails(70, &format!("error: {message}\n")).bytes, b"k");
        assert_eq!(folder.qscm(&["main.qscm"]).fails(70, message).bytes, b"k");
    }
}
