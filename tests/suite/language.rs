//! Corners of the language, each of which must come out the same interpreted and compiled.

use crate::support::output_of;

/// Checks the value of each expression, in one program that starts with `prelude`.
#[track_caller]
pub fn check_values(prelude: &str, table: &[(&str, &str)]) {
    let prints: String =
        table.iter().map(|(source, _)| format!("(print-integer {source}) (newline)\n")).collect();
    let printed = output_of(&format!("(import \"std/io\")\n{prelude}\n{prints}"));
    let actual: Vec<_> = table.iter().map(|(source, _)| *source).zip(printed.lines()).collect();
    assert_eq!(actual, table);
}

#[test]
fn literals() {
    check_values(
        "(def -x 1) (def -7a 2) (def +5 3) (def à 4)",
        &[
            ("-0x10", "-16"),
            ("0x7FFFffffffffffff", "9223372036854775807"),
            ("-9223372036854775808", "-9223372036854775808"),
            ("(+ -x -7a +5 à)", "10"),
            ("#\n", "10"),
            ("(get \"\\v\")", "11"),
            ("(get (+ \"\\1011\" 1))", "49"),
            ("(get (+ \"\\x414\" 1))", "52"),
            ("(= \"a\\0b\" \"a\\0c\")", "0"),
            ("(= \"\\x61\" \"a\")", "1"),
            ("(= (+ \"abc\" 1) \"bc\")", "0"),
        ],
    );
}

#[test]
fn arithmetic_wraps_when_it_is_not_constant_too() {
    check_values(
        "(def least 0) (def least -9223372036854775808) (def minus 0) (def minus -1)",
        &[
            ("(/ least minus)", "-9223372036854775808"),
            ("(- least)", "-9223372036854775808"),
            ("(+ least minus)", "9223372036854775807"),
            ("(* least minus)", "-9223372036854775808"),
            ("(< least minus 0)", "1"),
            ("(- (< least 0) 2)", "-1"),
            ("(/ 100 minus 7)", "-14"),
        ],
    );
}

#[test]
fn identity() {
    check_values(
        "(def (make x) (fun () x)) (def (f) 1) (def (g) 1) (def a (new 16)) (def b (new 16))",
        &[
            ("(= car car)", "1"),
            ("(= car cdr)", "0"),
            ("(= f f)", "1"),
            ("(= f g)", "0"),
            ("(let c (make 1) (= c c))", "1"),
            ("(= (cons 1 2) (cons 1 2))", "0"),
            ("(= (new 0) (new 0))", "0"),
            ("(= (+ a 16) b)", "0"),
            ("(= (+ a 16) (- b 1))", "0"),
            ("(= a 0)", "0"),
            ("(- (+ 3 a) (- a 2))", "5"),
            ("(let l (loop self ((n 0)) (if n n self)) (l 7))", "7"),
        ],
    );
}

#[test]
fn scopes_and_order() {
    check_values(
        "(def n 0) (def (next) (def n (+ n 1))) (def (pick a b c) (+ (* 100 a) (* 10 b) c))",
        &[
            ("(pick n (next) n)", "11"),
            ("(< (next) 0 (next))", "0"),
            ("n", "3"),
            ("(let f 5 (loop f ((x f)) x))", "5"),
            ("(loop f ((f 6)) f)", "6"),
            ("(let x 1 (loop f ((x 2) (y x)) y))", "1"),
            ("(let else 0 (cond (else 1) (1 2)))", "2"),
            ("(let () 4)", "4"),
            ("(loop f ((a 1) (b 2) (c 3) (k 2)) (if k (f b c a (- k 1)) (pick a b c)))", "312"),
            (
                "(loop o ((i 3) (s 0)) (if i (loop j ((k i) (s s)) (if k (j (- k 1) (+ s k)) (o (- i 1) s))) s))",
                "10",
            ),
            (
                "(+ 1 (loop o ((i 2)) (if i (+ 10 (loop j ((k 1)) (if k (j 0) (o (- i 1))))) 0)))",
                "21",
            ),
            ("(let p (new 1) (+ (get p) (do (set p 5) (get p))))", "5"),
        ],
    );
}

#[test]
fn a_primitive_keeps_its_value_until_the_files_def_runs() {
    assert_eq!(output_of("(def (use) (+ #a 1)) (putc (use)) (def (+ a b) a) (putc (use))"), "ba");
    assert_eq!(output_of("(def (never) (def putc 0)) (putc #p)"), "p");
    assert_eq!(output_of("(def putc (let old putc (fun (c) (old (old c))))) (putc #t)"), "tt");
    assert_eq!(output_of("(def (import x) (putc (get x))) (import \"i\")"), "i");
}

#[test]
fn tail_calls_take_no_stack_from_any_form() {
    let prelude = "
        (def (via-cond n) (cond ((= n 0) 1) (else 0 (via-or (- n 1)))))
        (def (via-or n) (or 0 (let m n (via-loop m))))
        (def (via-loop n) (loop l ((i 1)) (if i (l 0) ((fun () (via-closure n))))))
        (def via-closure (let k via-cond (fun (n) (do 0 (k n)))))
        (def (wide n a b c d e f g h) (if n (narrow (- n 1)) (+ a h)))
        (def (narrow n) ((car (cons wide 0)) n 1 2 3 4 5 6 7 8))";
    check_values(prelude, &[("(via-cond 10000000)", "1"), ("(narrow 10000000)", "9")]);
}

#[test]
fn recursion_under_cons_keeps_its_order_and_its_tail() {
    let prelude = "
        (import \"std/list\")
        (def n 0)
        (def (next) (def n (+ n 1)))
        (def (pairs k end) (if k (cons (next) (cons (next) (pairs (- k 1) end))) end))
        (def (evens l) (cond ((= l 0) 0) ((= (car l) (* 2 (/ (car l) 2))) (cons (car l) (evens (cdr l)))) (else (evens (cdr l)))))
        (def (digits l) (fold (fun (a d) (+ (* a 10) d)) 0 l))";
    check_values(
        prelude,
        &[
            ("(digits (pairs 2 (list1 9)))", "12349"),
            ("(pairs 0 7)", "7"),
            ("(fold + 0 (evens (range 0 1000001)))", "250000500000"),
        ],
    );
}

#[test]
fn a_negative_float_is_a_name_wherever_that_is_defined() {
    let source = "(import \"std/float\") (def -1.5 #a) (putc -1.5) (let -2e3 #b (putc -2e3))
        (putc (float->integer (f* -1.0 -99.5)))";
    assert_eq!(output_of(source), "abc");
}

#[test]
fn modules_of_the_library_may_offer_one_name() {
    let source = "(import \"std/sys\") (import \"std/file\") (import \"std/io\")
        (open-file \"missing\" \"r\") (print (file-error))";
    assert_eq!(output_of(source), "no such file or folder");
}
