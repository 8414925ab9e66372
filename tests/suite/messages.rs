//! The wording of rejections and faults beyond those in `tests/cases`.

use crate::support::{Folder, eval};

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
        "(let a 1 (setq a 2))",
        "(call/cc (fun (k) (k 1)))",
        "(guard (e (else 0)) (car 1))",
        "(dynamic-wind car car car)",
        "(def (f) (return 1))",
        "(throw 1)",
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

#[test]
fn malformed_numbers_and_missing_modules() {
    let sources = [
        "1.",
        "1/2",
        "1e",
        ".5",
        "-1.",
        "-1e999",
        "(match 1 (-0.5 1))",
        "(f+ 1.0 2.0)",
        "get32le",
        "open-file",
        "make-random",
        "sqrt",
    ];
    insta::assert_snapshot!(transcript(1, &sources));
}

/// The first line of the fault in each of `sources`, which can use floats, bytes and files.
fn headlines(sources: &[&str]) -> String {
    let imports =
        r#"(import "std/float") (import "std/bytes") (import "std/file") (import "std/sys")"#;
    let headline = |source: &&str| {
        let errors = eval(&format!("{imports} {source}")).fails(70, "<stdin>:").errors;
        format!("{source}\n    {}\n", errors.lines().next().unwrap())
    };
    sources.iter().map(headline).collect()
}

#[test]
fn floats_and_files_are_kinds_of_their_own() {
    let messages = headlines(&[
        "(if 0.0 1 2)",
        "(cond (0 1) (1.5 2))",
        "(and 1.5 1)",
        "(or 1.5 1)",
        "(when 1.5 1)",
        "(unless 1.5 1)",
        "(not 1.5)",
        "(if (not 1.5) 1 2)",
        "(assert 1.5)",
        "(loop next ((x 1.5)) (if x (next 0) 0))",
        "(let x 1.5 (cons (+ x x) 0))",
        "(let x 1.5 (cons (+ x 1) 0))",
        "(+ 1.5)",
        "(- 1.5)",
        "(* 2 1.5)",
        "(< 1.5 2.5)",
        "(= 1.5 1.5)",
        "(= (fun () 1) 1.5)",
        "(let x 0.0 (cond ((= x 0) 1) ((= x 1) 2) ((= x 2) 3)))",
        "(match 0.0 (0 1) (_ 2))",
        "(match 1 ((= 1.0) 1) (_ 2))",
        "(match (cons 1 0.0) ((list _) 1) (_ 2))",
        "(match 1.5 ((cons _ _) 1) (_ 2))",
        "(for (i 0.0 1.0) i)",
        "(1.5)",
        "(f< 1.0 2)",
        "(fsqrt \"4\")",
        "(integer->float 1.0)",
        "(+ standard-input 1)",
        "(+ standard-input)",
        "(get standard-input)",
        "(standard-input)",
        "(read-byte (open-file \"missing\" \"r\"))",
        "(write-byte standard-output 1.0)",
    ]);
    insta::assert_snapshot!(messages);
    let long_cond = format!("(cond {} (1.5 1))", "(0 0) ".repeat(30));
    eval(&long_cond).fails(70, "the float 1.5 cannot be a condition");
}

#[test]
fn every_byte_of_a_run_is_checked() {
    let messages = headlines(&[
        "(get16le (+ (new 4) 3))",
        "(get64be (- (new 16) 1))",
        "(set32be! (new 3) 0)",
        "(set16le! \"abc\" 0)",
        "(get32le 0)",
        "(bytes-fill! (new 4) 0 5)",
        "(bytes-fill! (new 4) 0 -1)",
        "(bytes-fill! (+ (new 4) 5) 0 0)",
        "(bytes-fill! (+ (new 4) 1) 0 9223372036854775807)",
        "(bytes-move! (new 4) (new 3) 4)",
        "(bytes-move! \"abc\" (new 3) 1)",
        "(bytes-compare (new 4) (- (new 4) 1) 0)",
        "(bytes-index \"abc\" #a 5)",
        "(read-bytes! standard-input (new 4) 5)",
        "(read-bytes! standard-input \"abc\" 1)",
        "(write-bytes standard-output \"abc\" 5)",
        "(write-bytes standard-output \"abc\" -1)",
        "(file-size (bytes-fill! (new 2) #a 2))",
        "(rename-file \"a\" (+ \"b\" 2))",
        "(environment-variable (- \"b\" 1))",
        "(let f (open-file \"a\" \"w\") (close-file f) (close-file f))",
        "(let f (open-file \"a\" \"w\") (close-file f) (write-bytes f \"\" 0))",
    ]);
    insta::assert_snapshot!(messages);
    let at_the_end = "(import \"std/bytes\") (bytes-index (+ (new 4) 4) 0 0)";
    assert_eq!(eval(at_the_end).ok(), "-1\n");
}

#[test]
fn check_warns_of_plainly_misplaced_numbers() {
    let check = |source: &str| {
        let source = format!("(import \"std/float\") (def half (f/ 1.0 2.0))\n{source}");
        Folder::new().qscm_on(&["check", "-"], source).fails(0, "").errors
    };
    let mistaken = ["(+ 1.5 2.0)", "(f+ 1 2)", "(fsqrt (* 2 2))", "(when half 1)", "(putc half)"];
    insta::assert_snapshot!(mistaken.map(check).join("\n"));
    let sound = "(import \"std/vector\") (vector-set! (vector 0) 0 half) (cons half (and 1 2.5))
        (if (f< half (integer->float 1)) (+ 1 (float->integer half)) 0)";
    assert_eq!(check(sound), "");
}
