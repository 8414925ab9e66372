//! Each test, and each interpreter, has C of its own.

use qscm::{Interpreter, Program};

use crate::support::Folder;

const C: &str = "#include <signal.h>\n#include <stdlib.h>\n#include <unistd.h>
    static int count;
    static int next_id(void) { return ++count; }";

const TESTS: &str = r#"(extern "own.c" (next_id () int) (exit (int) void) (_exit (int) void)
      (raise (int) int) (getchar () int) (puts (string) int) (system (string) int))
    (test "first id" (assert (= (next_id) 1)))
    (test "first id again" (assert (= (next_id) 1)))
    (test "no input" (assert (= (getchar) -1)))
    (test "quiet" (puts "hidden") (system "echo hidden"))
    (test "expected" (faults "no") (error "no"))
    (test "crashes" (faults "crashed") (raise 11))
    (test "wrong" (putc #<) (puts "shown>") (assert (= 1 2)))
    (test "exits" (exit 0))
    (test "exits at once" (faults) (_exit 0))
    (test "killed" (raise 9))"#;

#[test]
fn c_cannot_reach_the_runner_or_the_next_test() {
    let folder = Folder::with(&[("a.qscm", TESTS), ("own.c", C)]);
    let ways =
        [(&["test"][..], "input"), (&["test", "--compiled"], "input"), (&["test", "-"], TESTS)];
    for (arguments, input) in ways {
        let outcome = folder.qscm_on(arguments, input).fails(1, "with exit status 0");
        let report = outcome.fails(1, "has been killed").fails(1, ":9:").text();
        assert!(report.ends_with("6 passed, 4 failed\n"), "{report}");
        assert!(report.contains("it printed:\n<shown>\n") && !report.contains("hidden"));
    }
}

#[test]
fn limits_apply_to_a_test_that_uses_c() {
    let source = r#"(extern "stdlib.h") (test "a" (loop again () (again)))"#;
    let folder = Folder::with(&[("a.qscm", source)]);
    folder.qscm(&["test", "--max-steps", "1000"]).fails(1, "out of steps");
}

#[test]
fn interpreters_do_not_share_the_variables_of_c() {
    let source = r#"(extern "own.c" (next_id () int)) (next_id)"#;
    let folder = Folder::with(&[("a.qscm", source), ("own.c", C)]);
    let program = Program::load(folder.path("a.qscm")).unwrap();
    let mut both = [Interpreter::new(), Interpreter::new()];
    for qscm in &mut both {
        assert_eq!(qscm.allow_c(true).run(&program).unwrap(), 1);
        qscm.load(&program).unwrap();
    }
    for qscm in &mut both {
        assert_eq!(qscm.eval("(next_id)").unwrap(), 2);
    }
}

#[test]
fn a_process_that_a_test_forks_gives_no_verdict() {
    let source = r#"(extern "unistd.h" (fork () int) (_exit (int) void))
        (extern "sys/wait.h" (wait (bytes) int))
        (test "a" (when (fork) (wait 0) (_exit 0)))"#;
    Folder::with(&[("a.qscm", source)]).qscm(&["test"]).fails(1, "C has ended this test");
}
