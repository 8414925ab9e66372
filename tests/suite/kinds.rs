//! `qscm check` warns of code that is sure to fault on a kind, and of no other code.

mod slips;

use std::fs;

use qscm::Program;

use crate::generator;
use crate::support::{
    Folder, QSCM, announce, execute, is_thorough, project, setting_from_environment,
};

fn lines_warned_of(source: &str) -> Vec<usize> {
    let warnings = Program::from_source("main", source.as_bytes()).unwrap().serious_warnings();
    warnings.iter().map(|warning| warning.place().unwrap().line).collect()
}

#[test]
fn each_certain_fault_gets_one_warning_and_does_happen() {
    let source = fs::read_to_string(project("tests/cases/warned/certain.qscm")).unwrap();
    let marked: Vec<_> = (1..)
        .zip(source.lines())
        .filter_map(|(at, line)| Some((at, line.split_once("; => ")?.1)))
        .collect();
    assert_eq!(lines_warned_of(&source), Vec::from_iter(marked.iter().map(|(line, _)| *line)));
    for (_, call) in marked {
        Folder::new().qscm_on(&["run", "-"], format!("{source}({call})")).fails(70, "error: ");
    }
    let folder = Folder::with(&[("main.qscm", &source)]);
    insta::assert_snapshot!(folder.qscm(&["check", "main.qscm"]).fails(0, "").errors);
}

#[test]
fn kinds_that_are_mixed_on_purpose_get_no_warning() {
    let source = fs::read_to_string(project("tests/cases/warned/quiet.qscm")).unwrap();
    let folder = Folder::with(&[("main.qscm", &source)]);
    assert_eq!(folder.qscm(&["run", "main.qscm"]).ok(), "a1bc2def0ghh9ij03klmno\n");
    folder.qscm(&["check", "main.qscm"]).ok();
}

/// Each of the library's names for a primitive, and each of the core's, is given each kind.
#[test]
fn a_primitive_is_warned_of_just_when_it_faults_on_a_kind() {
    let imports =
        ["bytes", "float", "math", "vector"].map(|it| format!("(import \"std/{it}\")")).concat();
    let values = ["1", "1.5", "(new 9)", "(cons 1 2)", "(vector 1 2)", "car"];
    let names = "+ - * / < >= = not car cdr new get set putc bit-and shift-left f+ f< fsqrt \
        integer->float float->integer make-vector vector-length vector-ref get32be set16le!";
    for name in names.split(' ') {
        let pairs = values.iter().flat_map(|a| values.map(|b| format!("{a} {b}")));
        for operands in pairs.chain(values.map(String::from)) {
            let source = format!("{imports} ({name} {operands})");
            let Ok(program) = Program::from_source("main", source.as_bytes()) else { continue };
            assert_eq!(
                !program.serious_warnings().is_empty(),
                slips::faults_on_a_kind(&program, b""),
                "{source}"
            );
        }
    }
}

#[test]
fn externs_have_the_kinds_of_their_declarations() {
    let source = r#"(extern "stdlib.h" (labs (int) int) (qsort (bytes int int (fun (bytes bytes) int)) void))
        (labs (labs 1))
        (labs "1")
        (car (labs 1))
        (qsort (new 1) 1 1 (fun (a) a))"#;
    assert_eq!(lines_warned_of(source), [3, 4, 5]);
}

#[test]
fn a_mistake_does_not_hide_the_next() {
    assert_eq!(lines_warned_of("(def (f)\n(car 1)\n(cdr 2)\n(get 3))\n(f)"), [2, 3, 4]);
}

#[test]
fn what_the_program_passes_counts_inside_a_function() {
    let source = "(def (f n text)\n(when (< n (getc)) (get n))\ntext)\n(f 1 \"a\") (f 2 \"b\")";
    assert_eq!(lines_warned_of(source), [2]);
}

#[test]
fn a_branch_is_warned_of_only_if_no_caller_can_use_its_value() {
    let find =
        "(def (find n) (if n (cons n n)\n\"none\"))\n(let it (find (getc)) (putc 1) (car it))";
    assert_eq!(lines_warned_of(find), [2]);
    assert_eq!(lines_warned_of(&format!("{find} (get (find (getc)))")), [0; 0]);
}

#[test]
fn a_library_may_be_given_more_than_it_gives_itself() {
    let source = r#"(import "std/vector") (record box item) (def empty (make-box 1))
        (def table (make-vector 1))
        (def (initial it) (get (box-item it)))
        (def (first) (get (vector-ref table 0)))"#;
    assert_eq!(lines_warned_of(source), [0; 0]);
}

#[test]
fn a_function_that_only_tests_or_c_call_may_be_given_anything() {
    let show = "(def (show is-byte it) (if (< (getc) is-byte) (putc it) (get it)))";
    assert_eq!(lines_warned_of(&format!("{show} (show 1 65)")), [1]);
    assert_eq!(lines_warned_of(&format!("{show} (test \"t\" (show 1 65))")), [0; 0]);
    assert_eq!(
        lines_warned_of(&format!("{show} (export (show (int bytes) int)) (show 1 65)")),
        [0; 0]
    );
}

#[test]
fn a_build_warns_and_still_succeeds() {
    let folder =
        Folder::with(&[("main.qscm", "(def (f a) (let unused 1 a)) (def (g) (f)) (putc 65)")]);
    for command in [&["build", "main.qscm"][..], &["compile", "main.qscm", "-o", "main.c"]] {
        let errors = execute(folder.command(QSCM).args(command), "")
            .fails(0, "`f` takes 1 argument, but is given 0")
            .errors;
        assert!(!errors.contains("never used"), "{errors}");
    }
    assert_eq!(folder.run("main", "").ok(), "A");
}

#[test]
fn a_def_in_a_function_that_splits_an_imported_variable_is_warned_of() {
    let check = |main: &str| {
        let folder = Folder::with(&[("other.qscm", "(def count 0)"), ("main.qscm", main)]);
        folder.qscm(&["check", "main.qscm"])
    };
    check("(import \"other\") (def (reset) (def count 0)) (putc count)")
        .fails(0, "a `count` of its own");
    check("(import \"other\") (def count (+ count 1)) (def (reset) (def count 0))").ok();
}

/// `QSCM_QUIET` says how many to try, and `QSCM_SEED` where to start.
#[test]
fn sound_random_programs_get_no_warning() {
    let first = setting_from_environment("QSCM_SEED", 0);
    let count = setting_from_environment("QSCM_QUIET", if is_thorough() { 5000 } else { 200 });
    for seed in first..first + count {
        let source = generator::program(seed);
        let warnings = Program::from_source("main", source.as_bytes()).unwrap().serious_warnings();
        assert!(warnings.is_empty(), "seed {seed}: {warnings:#?}\n{source}");
    }
    announce(&format!("{count} random programs get no warning"));
}
