//! Records, patterns and the other forms whose words yield to a definition.

use crate::language::check_values;
use crate::support::{Folder, eval, output_of};

#[test]
fn everyday_forms() {
    check_values(
        "(import \"std/vector\") (def n 0) (def (next) (def n (+ n 1)))",
        &[
            ("0x8000000000000000", "-9223372036854775808"),
            ("0x0000ffffffffffffffff", "-1"),
            ("(if (not (not (cons 0 0))) 1 2)", "1"),
            ("(= not not)", "1"),
            ("(do (for (i (next) (+ (next) 2)) (next)) n)", "5"),
            (
                "(do (for (i 9223372036854775806 9223372036854775807) (def n i)) n)",
                "9223372036854775806",
            ),
            ("(let i 3 (for (i i (+ i 1)) (def n i)) n)", "3"),
            ("(vector-ref (vector (next) (next)) 1)", "5"),
            ("(= (vector) (vector))", "0"),
            ("(letrec () 4)", "4"),
            ("(let f (letrec ((a (fun (k) (if k (b k) 7))) (b (fun (k) (a 0)))) a) (f 1))", "7"),
        ],
    );
}

#[test]
fn a_function_that_names_itself_can_be_a_global() {
    check_values(
        "(def f (letrec ((g (fun (n) (if n (+ 1 (g (- n 1))) 0)))) g))
         (def h (loop self ((n -1)) (if (< n 0) self (if n (+ 2 (self (- n 1))) 0))))",
        &[("(+ 0 (f 3))", "3"), ("(+ 0 (h 3))", "6")],
    );
}

#[test]
fn the_ends_of_bodies_are_in_tail_position() {
    let prelude = "
        (def (a n) (when 1 0 (unless 0 0 (match n (0 1) (k 0 (b (- k 1)))))))
        (def (b n) (letrec ((c (fun () (a n)))) 0 (c)))";
    check_values(prelude, &[("(a 3000000)", "1")]);
}

#[test]
fn records_survive_collections() {
    let prelude = "
        (record link (mut next) a b (mut c))
        (record end)
        (def (total l sum)
          (match l ((end) sum) ((link next (list a) \"b\" c) (total next (+ sum a (car c))))))
        (def first (make-link (make-end) (list 0) \"b\" (list 0)))
        (for (i 0 100000)
          (set-link-next! first (make-link (link-next first) (list i) \"b\" 0))
          (set-link-c! (link-next first) (list 1 2 3)))";
    check_values(prelude, &[("(total first 0)", "5000050000")]);
}

#[test]
fn a_large_match_takes_the_first_clause_that_fits() {
    let integers: String = (0..300).map(|key| format!("({} {key})", key * 7 % 200)).collect();
    let records: String = (0..40).map(|kind| format!("(record k{kind} x)")).collect();
    let kinds: String = (0..39).map(|kind| format!("((k{kind} 0) {kind})")).collect();
    check_values(
        &format!(
            "{records} (def late 0) (def late 500)
             (def (f n) (match n {integers} ((= late) -1) ((or 500 501) -2) (else -3)))
             (def (g r) (match r (0 -1) {kinds} ((or (k3 1) (k4 _)) -2) (else -3)))"
        ),
        &[
            ("(f 7)", "1"),
            ("(f 193)", "199"),
            ("(f 500)", "-1"),
            ("(f 501)", "-2"),
            ("(f \"s\")", "-3"),
            ("(g 0)", "-1"),
            ("(g (make-k38 0))", "38"),
            ("(g (make-k3 1))", "-2"),
            ("(g (make-k3 2))", "-3"),
            ("(g (make-k39 0))", "-3"),
        ],
    );
}

#[test]
fn a_definition_wins_over_a_form() {
    assert_eq!(output_of("(def (f) (match #a)) (def match putc) (f)"), "a");
    assert_eq!(output_of("(def (record a b) (putc b)) (record 1 #b)"), "b");
    assert_eq!(output_of("(putc (+ #a (not 0))) (def not 1)"), "b");
    let folder = Folder::with(&[
        ("a.qscm", "(def record putc) (def list 1)"),
        ("b.qscm", "(def list 2)"),
        ("one.qscm", "(import \"a\") (record #c)"),
        ("both.qscm", "(import \"a\") (import \"b\") (list 1)"),
    ]);
    assert_eq!(folder.both_ways("one.qscm", &[], "").ok(), "c");
    folder.qscm(&["check", "both.qscm"]).fails(1, "two imports offer `list`");
}

#[test]
fn kinds_are_imported() {
    let folder = Folder::with(&[
        ("a.qscm", "(record p) (record p x) (record list only)"),
        ("b.qscm", "(record p y)"),
        ("one.qscm", "(import \"a\") (match (make-list (make-p #a)) ((list (p x)) (putc x)))"),
        (
            "own.qscm",
            "(import \"a\") (def old (make-p 1)) (record p x) (match old ((p _) 0) (_ (putc #b)))",
        ),
        ("both.qscm", "(import \"a\") (import \"b\") (match 0 ((p _) 1))"),
        (
            "std.bundle",
            "))) qscm bundle 1\n))) file \"std/x\"\n(record %b)\n))) file \"m\"\n\
             (import \"std/x\") make-%b (match 0 ((%b) 1))",
        ),
    ]);
    assert_eq!(folder.both_ways("one.qscm", &[], "").ok(), "a");
    assert_eq!(folder.both_ways("own.qscm", &[], "").ok(), "b");
    folder.qscm(&["check", "both.qscm"]).fails(1, "two imports offer a record called `p`");
    folder
        .qscm(&["check", "std.bundle"])
        .fails(1, "`make-%b` is not defined")
        .fails(1, "no record called `%b`");
}

#[test]
fn the_new_faults_give_their_place_both_ways() {
    for (form, message) in [
        ("(error \"on fire\")", "on fire"),
        ("(match (getc))", "no clause matches"),
        ("(assert 0)", "assertion failed"),
    ] {
        let folder = Folder::with(&[
            ("main.qscm", "(import \"a/first\") (f)"),
            ("a/first.qscm", "(import \"../b/./second\") (def f f)"),
            ("b/second.qscm", &format!("(def (f) (putc #k)\n  {form})")),
        ]);
        assert!(folder.qscm(&["bundle", "main.qscm"]).ok().contains("))) file \"b/second.qscm\""));
        let interpreted = folder.qscm(&["main.qscm"]).fails(70, &format!("error: {message}"));
        assert_eq!(interpreted.fails(70, "b/second.qscm:2:3\n").bytes, b"k");
        folder.qscm(&["build", "main.qscm"]).ok();
        let compiled = folder.run("main", "");
        assert_eq!(compiled.errors, format!("error: {message}\n --> b/second.qscm:2:3\n"));
        assert_eq!((compiled.status, compiled.text().as_str()), (70, "k"));
    }
}

#[test]
fn records_print_with_their_fields() {
    let source = "(record point x (mut y)) (record none) (def p (make-point \"a\" (make-none)))";
    assert_eq!(
        eval(&format!("{source} (list p point-x)")).ok(),
        "(#<point \"a\" #<none>> #<function point-x>)\n"
    );
    assert!(eval(&format!("{source} (set-point-y! p p)")).ok().contains("#<point ...>"));
}

#[test]
fn a_turn_of_for_is_a_step() {
    let run = |steps| Folder::new().qscm(&["eval", "--max-steps", steps, "(for (i 0 10) i)"]);
    assert_eq!(run("10").ok(), "0\n");
    run("9").fails(70, "out of steps");
}

#[test]
fn the_forms_nest_as_deeply_as_any() {
    for (open, close, levels) in [
        ("(when 1 ", ")", 1),
        ("(for (i 0 1) ", ")", 1),
        ("(match 1 (_ ", "))", 2),
        ("(letrec ((f (fun () ", "))) (f))", 4),
    ] {
        let (opens, closes) = (open.repeat(9990 / levels), close.repeat(9990 / levels));
        assert!(eval(&format!("{opens}(putc #a){closes}")).ok().starts_with('a'));
    }
    let nested = |word: &str, inner| {
        format!("{}{inner}{}", format!("({word} ").repeat(9990), ")".repeat(9990))
    };
    for (value, pattern) in
        [(nested("list", "7"), nested("list", "7")), ("7".into(), nested("or", "7"))]
    {
        let source = format!("(match {value} ({pattern} 1) (_ 2))");
        assert_eq!(eval(&source).ok(), "1\n");
        assert_eq!(Folder::new().qscm_on(&["check", "-"], source).ok(), "");
    }
}
