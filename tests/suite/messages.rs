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
fn more_of_scheme_gets_one_hint_each() {
    let sources = [
        "(cadr 0)",
        "(cddar 0)",
        "(list6 1 2 3 4 5 6)",
        "(import \"std/list\") (list6 1 2 3 4 5 6)",
        "(def v #(1 2 3))",
        "(case 1 ((1 2) a) (else b))",
        "(let* ((a 1) (b a)) b)",
        "(do ((i 0 (+ i 1))) ((= i 9)) (putc i))",
        "(let a 1 (set! a 2))",
        "(define-record-type point (make-point x) point? (x point-x))",
        "(def l '(a b))",
        "(if 1 '() 2)",
        "(putc 'a')",
        "(putc 'red)",
        "(quote (a b))",
        "(def x1 1) x2",
        "(foo 1)",
        "(whne 1 2)",
        "(cons list 0)",
    ];
    let messages = transcript(1, &sources);
    assert_eq!(messages.matches("error: ").count(), sources.len(), "{messages}");
    insta::assert_snapshot!(messages);
}

#[test]
fn malformed_records_and_patterns() {
    let messages = transcript(
        1,
        &[
            "(when 1)",
            "(for (i 3) i)",
            "(letrec ((f (fun () 1)) (f (fun () 2))) f)",
            "(error \"a\" 1)",
            "(record p x (mut x))",
            "(record p (x 1))",
            "(match 1 (1))",
            "(match 1 (() 1))",
            "(match 1 ((1 2) 1))",
            "(match 1 ((cons a) a))",
            "(record point x) (match 1 ((piont x) x))",
            "0x10000000000000000",
        ],
    );
    insta::assert_snapshot!(messages);
}

#[test]
fn faults_of_records_and_patterns() {
    let messages = transcript(
        70,
        &[
            "(record edge (mut to))\n(set-edge-to! 0 1)",
            "(record edge)\n(edge? 5)",
            "(record p x)\n(def old (make-p 1))\n(record p x)\n(p-x old)",
            "(record p x)\n(car (make-p 1))",
            "(make-p)\n(record p)",
            "(record p)\n(match \"s\" ((p) 1))",
            "(match (list 1) (\"s\" 1))",
            "(let b (new 1) (set b #a) (match b (\"ab\" 1)))",
            "(match \"north\" (\"south\" 1))",
            "(for (i 0 \"s\") i)",
            "(for (i \"a\" \"b\") i)",
            "(error 5)",
        ],
    );
    insta::assert_snapshot!(messages);
}

#[test]
fn a_fault_in_the_library_points_first_at_the_users_call() {
    let imports = "(import \"std/list\") (import \"std/string\") (record p x)\n";
    for (source, place) in [
        ("(putc (length 5))", "2:7"),
        ("(def (f l) (length l))\n(f 5)", "2:12"),
        ("(def (f g) (g 5))\n(f length)", "2:12"),
        ("(map (fun (l) (length l)) (cons (list 1) 5))", "2:1"),
        ("(map (fun (l) (length l)) (list 5))", "2:15"),
        ("(map length (list 5))", "2:1"),
        ("(do (map p-x (list 5)))", "2:5"),
        ("(def (f g) (g 5))\n(f p-x)", "2:12"),
    ] {
        let errors = eval(&format!("{imports}{source}")).fails(70, "the integer 5").errors;
        assert_eq!(errors.lines().nth(1).unwrap().trim(), format!("--> <stdin>:{place}"));
    }
}

#[test]
fn a_block_that_the_library_makes_is_shown_at_the_users_call() {
    let source =
        "(import \"std/string\")\n(def (start s) (substring s 0 2))\n(get (+ (start \"abc\") 3))";
    insta::assert_snapshot!(transcript(70, &[source]));
}
