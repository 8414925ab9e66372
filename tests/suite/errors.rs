//! `raise`, `try`, `finally` and `escape`. `tests/cases/ok/errors.qscm` has their everyday uses.

use qscm::{Caller, Error, FaultKind, Function, Interpreter};

use crate::support::{Folder, compile, output_of};

/// Checks that `source` prints `output` and then faults with `message`, however it is run.
#[track_caller]
fn faults_everywhere(source: &str, output: &str, message: &str) {
    let folder = Folder::with(&[("main.qscm", source)]);
    for command in [
        "qscm main.qscm",
        "qscm build main.qscm 2>/dev/null && ./main",
        "qscm build --checked main.qscm 2>/dev/null && ./main",
    ] {
        let outcome = folder.shell(command).fails(70, &format!("error: {message}\n"));
        assert_eq!(outcome.text(), output, "{command}");
    }
}

#[test]
fn an_uncaught_raise_gives_its_message_or_else_its_kind() {
    for (value, message) in [
        ("(make-lost 1 \"at sea\")", "at sea"),
        ("(make-lost 1 0)", "a lost is raised, and nothing catches it"),
        ("(make-lost 1 (list 65))", "a lost is raised, and nothing catches it"),
        ("(make-lost 1 2.5)", "a lost is raised, and nothing catches it"),
        ("(make-odd%d)", "an odd%d is raised, and nothing catches it"),
    ] {
        let records = "(record lost code message) (record odd%d) (record other)";
        faults_everywhere(&format!("{records} (raise {value})"), "", message);
        let passed_on = format!("{records} (finally (try (raise {value}) ((other) 0)) (putc #f))");
        faults_everywhere(&passed_on, "f", message);
    }
}

#[test]
fn no_other_fault_is_caught_or_cleaned_up_after() {
    for (fault, message) in
        [("(assert (not (getc)))", "assertion failed"), ("(/ 1 (+ (getc) 1))", "division by zero")]
    {
        faults_everywhere(
            &format!("(finally (try {fault} (else (putc #c))) (putc #f))"),
            "",
            message,
        );
    }
    assert_eq!(output_of("(import \"std/sys\") (finally (exit 0) (putc #f))"), "");
    let endless = "(loop again () (try (loop spin () (spin)) (else 0)) (again))";
    Folder::new().qscm(&["eval", "--max-steps", "1000", endless]).fails(70, "out of steps");
}

#[test]
fn what_is_on_its_way_out_survives_the_body_of_a_finally() {
    let source = "(import \"std/list\")
        (putc (car (escape out (finally (out (list #a)) (range 0 100000) (escape in (finally (out 0) (in 0)))))))
        (putc (try (finally (error \"b\") (range 0 100000) (try (error \"x\") (_ 0))) ((failure text) (get text))))
        (putc (try (finally (error \"x\") (error \"c\")) ((failure text) (get text))))
        (putc (escape out (finally (error \"x\") (out #d))))";
    assert_eq!(output_of(source), "abcd");
}

#[test]
fn a_clause_is_in_tail_position() {
    let retry = "(def (retry n) (try (if n (error \"again\") #k) ((failure _) (retry (- n 1)))))";
    assert_eq!(output_of(&format!("{retry} (putc (retry 3000000))")), "k");
}

#[test]
fn an_escape_ends_its_own_evaluation_of_the_form() {
    let source =
        "(def (nest n outer) (escape out (if n (nest (- n 1) (or outer out)) (outer #a)) #b))
        (putc (nest 3 0))";
    assert_eq!(output_of(source), "a");
    let late = "(def saved 0) (try (escape out (def saved out) (error \"x\")) (_ 0)) (saved 1)";
    faults_everywhere(late, "", "the `escape` has ended");
}

#[test]
fn a_callback_from_c_cannot_be_left_early() {
    let sort = |exit: &str| {
        format!(
            "(extern \"stdlib.h\" (qsort (bytes int int (fun (bytes bytes) int)) void))
             (qsort (new 2) 2 1 (fun (_a _b) (try (error \"inner\") (_ (putc #i)))))
             (escape out (try (qsort (new 2) 2 1 (fun (_a _b) (finally {exit} (putc #f)))) (else (putc #x))))"
        )
    };
    faults_everywhere(&sort("(error \"unsorted\")"), "if", "unsorted");
    faults_everywhere(&sort("(out 1)"), "if", "an `escape` cannot leave a callback");
}

#[test]
fn a_callback_from_rust_cannot_be_left_early() {
    let mut qscm = Interpreter::new();
    qscm.function("call", |caller: &mut Caller, f: Function| caller.invoke::<i64>(&f, ()));
    for (source, kind) in [
        ("(try (call (fun () (error \"x\"))) (else 0))", FaultKind::Raised),
        ("(escape out (call (fun () (out 1))))", FaultKind::Escape),
    ] {
        assert!(
            matches!(qscm.eval(source), Err(Error::Fault(fault)) if fault.kind == kind),
            "{source}"
        );
    }
    assert_eq!(qscm.eval_as::<i64>("(call (fun () (try (error \"x\") (else 7))))").unwrap(), 7);
}

#[test]
fn a_test_can_expect_a_raise() {
    let source = "(record missing message) (test \"t\" (faults \"no key\") (finally (raise (make-missing \"no key\")) 0))";
    let folder = Folder::with(&[("main.qscm", source)]);
    assert!(folder.qscm(&["test", "--compiled"]).ok().ends_with("1 passed, 0 failed\n"));
}

#[test]
fn a_call_that_is_taken_for_a_clause_is_explained() {
    let outcome = Folder::new().qscm_on(&["check", "-"], "(try (error \"x\") (finally (putc 65)))");
    assert!(outcome.errors.contains("this clause catches every raise"), "{}", outcome.errors);
}

fn own_code(source: &str) -> String {
    compile(source).split_once("/* The program. */").unwrap().1.into()
}

#[test]
fn the_forms_cost_nothing_where_they_are_not_needed() {
    let plain = "(def (f n) (if n (+ 1 (f (- n 1))) (error \"end\"))) (f (getc))";
    assert!(!own_code(plain).contains("unwinding"));
    assert!(!own_code(&format!("(def (unused) (try (f 1) (_ 0))) {plain}")).contains("unwinding"));
    let search = own_code(
        "(def (f text) (escape found (for (i 0 9) (when (get (+ text i)) (found i))) -1)) (f (new 9))",
    );
    assert!(
        search.contains("goto escaped")
            && !search.contains("unwinding")
            && !search.contains("qs_object")
    );
    let attempt = own_code(
        "(record none) (def it (make-none)) (def (f) (try (when (getc) (raise it)) (_ 0))) (f)",
    );
    assert_eq!(attempt.matches("qs_object(").count(), 1, "{attempt}");
}

#[test]
fn debug_shows_a_value_unless_the_build_is_unchecked() {
    let source = "(record point x y)\n(putc (car (debug (list #a\n  2.5 \"\\n\" (vector (make-point car (cons 1 2)))))))";
    let shown = "main.qscm:2:12: (list #a 2.5 \"\\n\" (vector (make-point car (cons 1 2)))) \
        => (97 2.5 \"\\n\" #(#<point #<function car> (1 . 2)>))\n";
    let folder = Folder::with(&[("main.qscm", source)]);
    for command in ["qscm main.qscm", "qscm build --checked main.qscm && ./main"] {
        let outcome = folder.shell(command);
        assert_eq!((outcome.text().as_str(), outcome.errors.as_str()), ("a", shown), "{command}");
    }
    folder
        .qscm(&["build", "main.qscm"])
        .fails(1, "build with `--checked`, or use `qscm run`\n --> main.qscm:2:12");
    assert_eq!(output_of("(def (unused) (debug 1)) (putc #a)"), "a");
}

#[test]
fn debug_cuts_short_a_value_that_contains_itself() {
    let folder = Folder::with(&[(
        "main.qscm",
        "(record ring (mut next)) (let it (make-ring 0) (debug (set-ring-next! it it)))",
    )]);
    for command in ["qscm main.qscm", "qscm build --checked main.qscm && ./main"] {
        folder.shell(command).fails(0, "#<ring #<ring ...>>");
    }
}
