//! The library, as a Rust program uses it.

mod handles;
mod loading;
mod memory;
mod sandbox;
mod sandbox_limits;
mod time;
mod typed;

use std::sync::atomic::Ordering;

use qscm::lexpr::{Value, sexp};
use qscm::{Error, FaultKind, Interpreter, Kind};

use crate::support::Folder;

#[track_caller]
fn fault<T: std::fmt::Debug>(result: Result<T, Error>) -> (FaultKind, String) {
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
    assert!(matches!(qscm.call("same", &[u64::MAX.into()]), Err(Error::Data(_))));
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

#[test]
fn floats_pass_both_ways() {
    let mut qscm = Interpreter::new();
    qscm.register("sine", &[Kind::Float], |arguments| {
        Ok(arguments[0].as_f64().unwrap().sin().into())
    });
    assert_eq!(qscm.eval("(import \"std/float\") (sine -0.5)").unwrap(), (-0.5_f64).sin());
    let sum = qscm.call("f+", &[1.5.into(), 0.5.into()]).unwrap();
    assert!(sum.is_f64() && sum == 2.0);
    assert!(qscm.call("fsqrt", &[(-1.0).into()]).unwrap().as_f64().unwrap().is_nan());
    let message = "argument 1 of `sine`: expected a float, not an integer";
    assert_eq!(fault(qscm.eval("(sine 1)")), (FaultKind::WrongKind, message.into()));
}

#[test]
fn floats_are_shown_as_float_to_string_spells_them() {
    let (mut qscm, mut random) = (Interpreter::new(), fastrand::Rng::with_seed(0));
    qscm.eval("(import \"std/float\")").unwrap();
    let powers = (-7..19).flat_map(|exponent| [1.0, -9.5].map(|by| by * 10_f64.powi(exponent)));
    let others = (0..200).map(|_| f64::from_bits(random.u64(..)));
    for float in powers.chain(others).chain([0.0, -0.0, f64::NAN, f64::NEG_INFINITY]) {
        assert_eq!(qscm.call("float->string", &[float.into()]).unwrap(), qscm::show(&float.into()));
    }
}

#[test]
fn the_environment_is_hidden_until_it_is_allowed() {
    let mut qscm = Interpreter::new();
    let source = "(import \"std/sys\") (environment-variable \"PATH\")";
    assert_eq!(qscm.allow_files(true).eval(source).unwrap(), 0);
    assert_eq!(qscm.allow_environment(true).eval(source).unwrap(), std::env::var("PATH").unwrap());
}

#[test]
fn denying_files_denies_all_but_the_standard_ones() {
    let (folder, mut output) = (Folder::with(&[("a", "text")]), Vec::new());
    let mut qscm = Interpreter::new();
    let path = folder.path("a").display().to_string();
    qscm.input(&b"x"[..]).output(&mut output).allow_files(true);
    qscm.eval(format!("(import \"std/file\") (def a {path:?}) (def f (open-file a \"r+\"))"))
        .unwrap();
    assert_eq!(qscm.eval("(read-byte f)").unwrap(), b't');
    qscm.allow_files(false);
    for (source, result) in [
        ("(open-file a \"r\")", 0),
        ("(file-size a)", -1),
        ("(file-exists? a)", 0),
        ("(remove-file a)", 0),
        ("(rename-file a a)", 0),
        ("(make-folder a)", 0),
        ("(remove-folder a)", 0),
        ("(list-folder a)", 0),
        ("(read-byte f)", -1),
        ("(write-byte f 1)", 0),
        ("(seek-file f 0)", 0),
    ] {
        assert_eq!(qscm.eval(source).unwrap(), result, "{source}");
        assert_eq!(qscm.eval("(file-error)").unwrap(), "permission denied", "{source}");
    }
    assert_eq!(qscm.eval("(write-byte standard-output (read-byte standard-input))").unwrap(), 1);
    drop(qscm);
    assert_eq!((output, folder.read("a")), (b"x".into(), "text".into()));
}

#[test]
fn a_file_is_flushed_after_each_run_and_stays_open() {
    let (folder, mut qscm) = (Folder::new(), Interpreter::new());
    let path = folder.path("log").display().to_string();
    qscm.allow_files(true)
        .eval(format!("(import \"std/file\") (def f (open-file {path:?} \"w\"))"))
        .unwrap();
    qscm.eval("(def (log text) (write-string f text)) (log \"a\")").unwrap();
    assert_eq!(folder.read("log"), "a");
    qscm.call("log", &["b".into()]).unwrap();
    assert_eq!(folder.read("log"), "ab");
    assert_eq!(fault(qscm.eval("(close-file f) (log \"c\")")).0, FaultKind::File);
}
