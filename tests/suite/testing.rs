//! The `test` form, and `qscm test`.

use crate::support::{Folder, bare_compiler, compile, eval, execute, output_of};

const MIXED: &str = r#"(import "std/io")
(import "std/string")
(import "std/sys")
(def count 0)
(test "state is its own" (def count (+ count 1)) (assert (= count 1)))
(test "so is this one's" (def count (+ count 1)) (assert (= count 1)))
(test "sums" (print "working") (assert (= (+ 1 1) 3)))
(test "strings" (assert (string=? (substring "abc" 0 2) "abc")))
(test "leaves" (exit 0))
(test "expected" (faults "no such") (error "no such thing"))
(test "unchecked when compiled" (faults) (get (+ (new 1) 1)))
(test "another fault" (faults "no such") (/ 1 0))
(test "no fault" (faults) 1)
(test "functions below" (assert (nothing? (later))) (assert (= (getc) -1)))
(record nothing)
(def (later) (make-nothing))
(exit 3)
(test "too late" (faults) 1)
"#;

#[test]
fn each_test_passes_or_fails_alone() {
    let folder = Folder::with(&[("mixed.qscm", MIXED)]);
    let interpreted = folder.shell("qscm test 2>&1");
    assert_eq!(interpreted, folder.shell("qscm test --compiled mixed.qscm . 2>&1"));
    assert_eq!(interpreted.status, 1);
    insta::assert_snapshot!(interpreted.text());
}

#[test]
fn a_filter_picks_by_name_and_none_is_a_failure() {
    let folder = Folder::with(&[("mixed.qscm", MIXED)]);
    assert!(folder.qscm(&["test", "--filter", " is "]).ok().ends_with("\n2 passed, 0 failed\n"));
    let none = folder.qscm(&["test", "--filter", "zebra"]).fails(1, "no test has `zebra`");
    assert_eq!(none.text(), "0 passed, 0 failed\n");
    Folder::new().qscm(&["test"]).fails(1, "there are no tests");
}

#[test]
fn a_folder_is_searched_and_each_test_runs_once() {
    let folder = Folder::with(&[
        ("lib/a.qscm", "(def (a) 1) (test \"a\" (assert (a)))"),
        ("main.qscm", "(import \"lib/a\") (test \"b\" (assert (a)))"),
        ("draft.qscm", "(oops"),
        (".hidden/c.qscm", "(test \"c\" (assert 0))"),
    ]);
    let report = folder.qscm(&["test", "--compiled"]).ok();
    assert_eq!(report, "ok     lib/a.qscm: a\nok     main.qscm: b\n2 passed, 0 failed\n");
    folder.write("draft.qscm", "(test \"d\" (oops");
    assert!(
        folder.qscm(&["test"]).fails(1, "never closed").text().ends_with("2 passed, 1 failed\n")
    );
    folder.qscm(&["test", "none"]).fails(1, "cannot read `none`");
}

#[test]
fn limits_apply_to_each_test() {
    let folder = Folder::with(&[("a.qscm", "(test \"a\" (loop again () (again))) (test \"b\" 1)")]);
    let outcome = folder.qscm(&["test", "--max-steps", "1000"]).fails(1, "out of steps");
    assert!(outcome.text().ends_with("1 passed, 1 failed\n"));
}

#[test]
fn the_compiled_run_can_fail_by_itself() {
    let folder = Folder::with(&[("a.qscm", "(test \"big\" (assert (not (get (new 9000000)))))")]);
    folder
        .shell("CFLAGS=-DQS_HEAP_MIB=4 qscm test --compiled")
        .fails(1, "compiled, this test faults: out of memory");
    folder.shell("CC=false qscm test --compiled").fails(1, "`false`");
}

#[test]
fn other_commands_check_tests_and_leave_them_out() {
    let (program, test) = ("(def (f) (putc #a)) (f)", "(test \"t\" (def f 0) (error \"secret\"))");
    assert_eq!(output_of(&format!("{test} {program}")), "a");
    assert_eq!(
        compile(&format!("{program} {test}")).lines().count(),
        compile(program).lines().count()
    );
    assert_eq!(eval("7 (test \"t\" 1)").ok(), "7\n");
    for (source, message) in [
        ("(test \"t\" (oops))", "`oops` is not defined"),
        ("(test t 1)", "`test` takes a name in quotes"),
        ("(test \"t\")", "`test` takes a name in quotes"),
        ("(test \"t\" (faults))", "body"),
        ("(test \"t\" (faults 1) 1)", "takes"),
        ("(do (test \"t\" 1))", "only allowed at the top level"),
    ] {
        eval(source).fails(1, message);
        execute(&mut bare_compiler(), source).fails(1, message);
    }
}

#[test]
fn the_word_and_the_command_yield_to_older_uses() {
    assert_eq!(output_of("(def (test a b) (putc b)) (test \"t\" #a)"), "a");
    let folder = Folder::with(&[
        ("lib.qscm", "(def (test a b) (putc b))"),
        ("test", "(import \"lib\") (test \"t\" #b)"),
    ]);
    assert_eq!(folder.both_ways("test", &[], "").ok(), "b");
    assert_eq!(folder.qscm(&["test"]).ok(), "b");
}

#[test]
fn an_assertion_shows_what_it_compared_and_evaluates_it_once() {
    let outcome =
        eval("(def (f x) (assert (< (putc #a) x (+ x 1))) (assert (= (putc #b) (list x)))) (f 98)");
    assert_eq!(outcome.fails(70, "this is 98").fails(70, "this is (98)").text(), "ab");
    eval("(import \"std/float\") (assert (f= 0.5 1.5))").fails(70, "this is 1.5");
}
