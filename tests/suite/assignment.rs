//! `set!`, and patterns in `let`. `tests/cases/ok/assignment.qscm` has their everyday uses.

use crate::support::{Folder, compile, eval, output_of};

#[test]
fn a_changed_local_is_a_c_variable_unless_a_closure_has_it() {
    let objects = |source: &str| {
        compile(source).split_once("/* The program. */").unwrap().1.matches("qs_object(").count()
    };
    assert_eq!(
        objects("(def (f n) (let sum 0 (for (i 0 n) (set! sum (+ sum i))) sum)) (f (getc))"),
        0
    );
    assert_eq!(objects("(def (f n) (cons (fun () (set! n (+ n 1))) 0)) ((car (f (getc))))"), 1);
}

#[test]
fn a_name_in_a_pattern_is_apart_from_the_subject() {
    let source = "(let a #a (match a (b (set! b #b) (putc a) (putc b))))
        (let a (cons #c 0) (match a ((cons _ (= (do (set! a 0) 1))) 0) ((cons c _) (putc c))))
        (let n 0 (set! n (getc)) (putc (cond ((= n 1) #x) ((= n 2) #y) ((= n -1) #d) (else #z))))";
    assert_eq!(output_of(source), "abcd");
}

#[test]
fn some_names_cannot_be_changed() {
    for (source, message) in [
        ("(loop next () (set! next 0))", "is the name of a `loop`"),
        ("(letrec ((f (fun () 0))) (set! f 0))", "is a function of a `letrec`"),
        ("(escape out (set! out 0))", "is the name of an `escape`"),
        ("(import \"std/list\") (set! map 0)", "needs a name that this file defines"),
        ("(set! nothing 0)", "`nothing` is not defined"),
    ] {
        eval(source).fails(1, message);
    }
}

#[test]
fn a_let_may_have_any_number_of_patterns() {
    let source = format!("(let ((n 0) {}) n)", "((cons n _) (cons (+ n 1) 0)) ".repeat(20_000));
    assert_eq!(eval(&source).ok(), "20000\n");
    Folder::new().qscm_on(&["compile", "-"], source).ok();
}
