//! The wording of rejections and faults beyond those in `tests/cases`.

use crate::support::eval;

fn transcript(status: i32, sources: &[&str]) -> String {
    sources.iter().map(|source| eval(source).fails(status, "<stdin>:").errors + "\n").collect()
}

#[test]
fn scheme_habits_get_qscms_spelling() {
    let messages = transcript(
        1,
        &[
            "(define (f x) (g x))",
            "((lambda (x) x) 1)",
            "(begin 1 2)",
            "(putc #\\a)",
            "(let a 1 (putc #\\a))",
            "(putc #\\newline)",
            "(cons 1 '())",
            "(let next ((i 0)) i)",
            "(null? 0)",
            "(reverse 0)",
        ],
    );
    insta::assert_snapshot!(messages);
}

#[test]
fn malformed_source() {
    let messages = transcript(
        1,
        &[
            "(def x)",
            "(def 1 2)",
            "(do)",
            "(fun x x)",
            "(let ((a)) a)",
            "(cond (1))",
            "(cond (else 1) (1 2))",
            "(loop f (a) 1)",
            "(cons if 1)",
            "(< 1)",
            "1+",
            "#é",
            "\"\\400\"",
            "(put\u{200b}c 1)",
        ],
    );
    insta::assert_snapshot!(messages);
}

#[test]
fn faults() {
    let messages = transcript(
        70,
        &[
            "(+ (cons 1 2) 1)",
            "(+ \"a\" \"b\")",
            "(< \"a\" 1)",
            "(* 2 car)",
            "(set (new 1) \"a\")",
            "(def (f) (fun () 1))\n(= (f) (f))",
            "(let add + (add 1 2 3))",
            "(import \"std/math\") (bit-and 1)",
            "(\"text\")",
            "(import \"std/vector\")\n(vector-ref (make-vector 2) 2)",
            "(def (a n) (if n (+ 1 (b (- n 1))) (/ 1 n)))\n(def (b n) (+ 1 (a n)))\n(a 100)",
        ],
    );
    insta::assert_snapshot!(messages);
}

#[test]
fn a_fault_in_the_library_shows_the_users_call() {
    let outcome = eval("(import \"std/list\")\n(putc (length 5))").fails(70, "`cdr` needs a pair");
    assert!(outcome.errors.contains("2 | (putc (length 5))"), "{}", outcome.errors);
}

#[test]
fn check_warns_of_likely_mistakes() {
    let source = "\
(import \"std/math\")
(def (f a) (if #f (f) (bit-and a)))
(let g (fun () 1) (loop next ((i 0)) (and #f (next) (g 1))))
(def twice (fun (a) a)) (def twice (fun () #f)) (twice)
(min 1 2) (def (min a) a) (min 1)
(let a #\\ (= a #\\a))
";
    let warnings =
        crate::support::Folder::new().qscm_on(&["check", "-"], source).fails(0, "warning").errors;
    insta::assert_snapshot!(warnings);
}
