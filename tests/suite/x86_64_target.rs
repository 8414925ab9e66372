//! `qscm build --target x86-64`.

#![cfg(all(target_os = "linux", target_arch = "x86_64"))]

use crate::c_compilers::expected;
use crate::support::{Folder, QSCM, execute, filter_examples, programs_in, project, sample};

/// With an empty PATH there is no C compiler to find.
fn build(folder: &Folder, program: impl AsRef<std::ffi::OsStr>) {
    let arguments = ["build", "--target", "x86-64", "-o", "made"];
    execute(folder.command(QSCM).args(arguments).arg(program).env("PATH", ""), "")
        .without_warnings()
        .ok();
}

#[test]
fn the_test_programs_pass_with_no_c_compiler() {
    let cases = ["tests/cases/ok", "tests/cases/collector"].into_iter().flat_map(programs_in);
    for program in sample(cases.chain(filter_examples()), 2, 0) {
        let (folder, (input, output)) = (Folder::new(), expected(&program));
        build(&folder, &program);
        assert_eq!(folder.run("made", &input), output, "{program:?}");
    }
}

#[test]
fn the_collector_finds_its_roots_under_stress() {
    for name in ["tests/cases/ok/closures.qscm", "examples/json.qscm", "examples/quicksort.qscm"] {
        let (folder, (input, output)) = (Folder::new(), expected(&project(name)));
        let compile = format!("qscm compile '{}'", project(name).display());
        folder.shell(&format!("{compile} | qscm cc --target x86-64 -DQS_STRESS - -o made")).ok();
        assert_eq!(folder.run("made", &input), output, "{name}");
    }
}

#[test]
fn faults_give_their_messages() {
    for (source, message) in [
        ("(/ 1 (+ (getc) 1))", "division by zero"),
        ("(new 4000000000000000)", "out of memory"),
        ("(def (f n) (cons (f (+ n 1)) n)) (f 0)", "out of stack"),
        ("(get (getc))", "invalid memory access"),
    ] {
        let folder = Folder::with(&[("main.qscm", &format!("(putc #k) {source}"))]);
        build(&folder, "main.qscm");
        assert_eq!(folder.run("made", "").fails(70, message).bytes, b"k");
    }
}

#[test]
fn files_and_calls_of_c_work() {
    let source = r#"(import "std/file") (import "std/io") (import "std/sys")
        (extern "stdlib.h" (labs ((int "long")) (int "long")))
        (make-folder "d") (write-file "d/note" (environment-variable "WORD"))
        (printf "%s %s %d" (list (car (list-folder "d")) (read-file "d/note") (labs (- (file-size "d/note")))))"#;
    let folder = Folder::with(&[("main.qscm", source)]);
    build(&folder, "main.qscm");
    assert_eq!(folder.shell("WORD=four ./made").ok(), "note four 4");
}

#[test]
fn a_missing_c_compiler_suggests_it() {
    let folder = Folder::with(&[("main.qscm", "1")]);
    execute(folder.command(QSCM).args(["build", "main.qscm"]).env("PATH", ""), "")
        .fails(1, "qscm build --target x86-64");
}
