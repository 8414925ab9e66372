//! The library, as a Rust program uses it.

use std::sync::atomic::Ordering;

use qscm::lexpr::{Value, sexp};
use qscm::{Error, FaultKind, Interpreter, Kind};

#[track_caller]
fn fault(result: Result<Value, Error>) -> (FaultKind, String) {
    match result {
        Err(Error::Fault(fault)) => (fault.kind, fault.diagnostic.message().into()),
        other => panic!("expected a fault, got {other:?}"),
    }
}

#[test]
fn data_passes_both_ways() {
    let mut qscm = Interpreter::new();
    qscm.eval("(def (same x) x)").unwrap();
    let long = Value::list((1..9000).map(Value::from));
    for value in [
        sexp!((1 "naïve" ("a" . "b") #(4 (5)))),
        i64::MIN.into(),
        Value::bytes(&b"\xff\0a"[..]),
        long,
    ] {
        // As text, because `lexpr` compares lists by recursion.
        assert_eq!(
            qscm.call("same", std::slice::from_ref(&value)).unwrap().to_string(),
            value.to_string()
        );
    }
    assert_eq!(
        qscm.call("cons", &[sexp!(#t), sexp!((word 'a' ()))]).unwrap(),
        sexp!((1 "word" 97 0))
    );
    assert!(matches!(qscm.call("same", &[1.5.into()]), Err(Error::Data(_))));
    assert!(matches!(
        qscm.eval("(loop f ((n 99) (v 0)) (if n (f (- n 1) (cons v v)) v))"),
        Err(Error::Data(_))
    ));
    assert!(matches!(qscm.eval("(import \"std/list\") (range 0 1000000)"), Err(Error::Data(_))));
    assert_eq!(
        qscm.eval("(import \"std/vector\") (make-vector 1000000)")
            .unwrap()
            .as_slice()
            .unwrap()
            .len(),
        1_000_000
    );
    assert!(matches!(qscm.call("(putc 1)", &[]), Err(Error::Rejected(_))));
    assert_eq!(fault(qscm.call("same", &[])).0, FaultKind::Arity);
}

#[test]
fn registered_closures_have_their_arguments_checked() {
    let mut calls = 0;
    let mut qscm = Interpreter::new();
    qscm.eval("(def (early) (count \"a\" 0))").unwrap();
    qscm.register("count", &[Kind::String, Kind::List], |arguments| {
        calls += 1;
        Ok((arguments[1].list_iter().unwrap().count() as i64).into())
    });
    qscm.register("refuse", &[Kind::Bytes], |arguments| {
        Err(format!("{} bytes", arguments[0].as_bytes().unwrap().len()))
    });
    assert_eq!(qscm.eval("(+ (early) (count \"b\" (cons 1 0)))").unwrap(), 1);
    for (source, kind, message) in [
        ("(count 1)", FaultKind::Arity, "`count` takes 2 arguments, but is given 1"),
        (
            "(count 1 0)",
            FaultKind::WrongKind,
            "argument 1 of `count`: expected a string of UTF-8 with a final 0, not an integer",
        ),
        (
            "(count \"a\" (cons 1 2))",
            FaultKind::WrongKind,
            "argument 2 of `count`: expected a list that ends in 0",
        ),
        ("(refuse (+ (new 5) 2))", FaultKind::Host, "`refuse` failed: 3 bytes"),
    ] {
        assert_eq!(fault(qscm.eval(source)), (kind, message.into()));
    }
    drop(qscm);
    assert_eq!(calls, 2);
}

#[test]
fn streams_can_be_supplied() {
    let (mut output, mut errors) = (Vec::new(), Vec::new());
    let mut qscm = Interpreter::new();
    qscm.input(&b"ab"[..]).output(&mut output).error_output(&mut errors);
    qscm.eval("(import \"std/io\") (putc (getc))").unwrap();
    qscm.eval("(eputc (getc))").unwrap();
    drop(qscm);
    assert_eq!((output, errors), (b"a".into(), b"b".into()));
}

#[test]
fn limits_stop_a_run_and_leave_the_interpreter_usable() {
    let mut qscm = Interpreter::new();
    qscm.max_steps(10_000)
        .max_memory(1 << 20)
        .eval("(def kept (cons 1 2)) (def (ignore x) 0)")
        .unwrap();
    assert_eq!(fault(qscm.eval("(loop f () (f))")).0, FaultKind::OutOfSteps);
    assert_eq!(fault(qscm.eval("(new 2000000)")).0, FaultKind::OutOfMemory);
    qscm.interrupt_flag().store(true, Ordering::Relaxed);
    assert_eq!(fault(qscm.eval("(loop f () (f))")).0, FaultKind::Interrupted);
    for _ in 0..100 {
        qscm.call("ignore", &["x".repeat(100_000).into()]).unwrap();
    }
    assert!(matches!(qscm.eval("(import \"std/sys\") (exit 3)"), Err(Error::Exit(3))));
    assert_eq!(qscm.eval("kept").unwrap(), Value::cons(1, 2));
}

#[test]
fn files_are_denied_until_allowed() {
    let folder = crate::support::Folder::with(&[("secret.qscm", "(def secret 42)")]);
    let path = folder.path("secret.qscm");
    let mut qscm = Interpreter::new();
    for attempt in [format!("(read-file {path:?})"), format!("(write-file {path:?} \"\")")] {
        assert_eq!(
            qscm.eval(format!("(import \"std/sys\") (or {attempt} (file-error))")).unwrap(),
            "permission denied"
        );
    }
    assert!(
        qscm.eval(format!("(import {path:?})"))
            .unwrap_err()
            .to_string()
            .contains("access to files is denied")
    );
    assert_eq!(qscm.allow_files(true).eval(format!("(import {path:?}) secret")).unwrap(), 42);
}

#[test]
fn instances_share_nothing_and_need_little_of_the_threads_stack() {
    let work = |number: i64| {
        let mut qscm = Interpreter::new();
        qscm.eval(format!("(def (f n) (if n (+ {number} (f (- n 1))) 0))")).unwrap();
        qscm.eval(format!("(def (deep) {}1{}) (deep)", "(+ 1 ".repeat(9000), ")".repeat(9000)))
            .unwrap();
        assert_eq!(qscm.call("f", &[1_000_000.into()]).unwrap(), number * 1_000_000);
    };
    let threads = [1, 2].map(|number| {
        std::thread::Builder::new().stack_size(128 << 10).spawn(move || work(number)).unwrap()
    });
    threads.into_iter().for_each(|thread| thread.join().unwrap());
    assert_eq!(
        Interpreter::new()
            .eval("\n f")
            .unwrap_err()
            .place()
            .map(|place| (place.line, place.column)),
        Some((2, 2))
    );
}

#[test]
fn records_reach_rust_as_vectors_that_start_with_a_symbol() {
    let mut qscm = Interpreter::new();
    qscm.register("kind", &[Kind::Record], |arguments| Ok(arguments[0][0].clone()));
    qscm.register("size", &[Kind::Vector], |_| Ok(0.into()));
    qscm.eval("(record point x (mut y))").unwrap();
    assert_eq!(qscm.call("make-point", &[1.into(), "a".into()]).unwrap(), sexp!(#(point 1 "a")));
    assert_eq!(qscm.eval("(kind (make-point 1 2))").unwrap(), sexp!("point"));
    assert!(fault(qscm.eval("(kind (vector))")).1.ends_with("expected a record, not a vector"));
    assert!(fault(qscm.eval("(size (make-point 1 2))")).1.ends_with("not a record"));
    assert!(matches!(
        qscm.eval("(let p (make-point 1 2) (set-point-y! p p))"),
        Err(Error::Data(_))
    ));
    let names = qscm.names();
    assert!(
        ["match", "not", "point", "set-point-y!"]
            .iter()
            .all(|name| names.contains(&name.to_string()))
    );
}

#[test]
fn the_faults_of_the_forms_have_kinds() {
    let mut qscm = Interpreter::new();
    for (source, kind, message) in [
        ("(error \"on fire\")", FaultKind::Raised, "on fire"),
        ("(assert 0)", FaultKind::Assertion, "assertion failed"),
        ("(match 3)", FaultKind::NoMatch, "no clause matches 3"),
        (
            "(record p x) (p-x 0)",
            FaultKind::WrongKind,
            "`p-x` needs a p, and is given the integer 0",
        ),
    ] {
        assert_eq!(fault(qscm.eval(source)), (kind, message.into()));
    }
}

#[test]
fn a_registered_function_wins_over_a_form() {
    let mut qscm = Interpreter::new();
    qscm.eval("(def (early) (error \"a\"))").unwrap();
    qscm.register("error", &[Kind::String], |_| Ok(7.into()));
    assert_eq!(qscm.eval("(+ (early) (error \"b\"))").unwrap(), sexp!(14));
}
