//! Setting the variables of a loaded program, and loading again.

use qscm::{Function, Interpreter, Program};

use crate::support::Folder;

fn program(source: &str) -> Program {
    Program::from_source("main", source.as_bytes()).unwrap()
}

#[test]
fn set_reaches_the_code_that_uses_the_name() {
    let rules = program(
        r#"(import "std/list") (def limit 10) (def (weigh n) n)
           (def (over? n) (> (weigh n) limit)) (def (size) (length (list 1 2)))"#,
    );
    let mut qscm = Interpreter::new();
    qscm.eval("(def limit 1) (def (early) limit)").unwrap();
    for _ in 0..2 {
        qscm.load(&rules).unwrap();
        assert!(qscm.invoke::<bool>("over?", (50,)).unwrap());
        for (limit, is_over) in [(100, false), (20, true)] {
            qscm.set("limit", limit).unwrap();
            assert_eq!(qscm.invoke::<bool>("over?", (50,)).unwrap(), is_over);
            assert_eq!(qscm.invoke::<i64>("early", ()).unwrap(), limit);
            assert_eq!(qscm.get::<i64>("limit").unwrap(), limit);
        }
        let nothing: Function = qscm.eval_as("(fun (n) 0)").unwrap();
        qscm.set("weigh", nothing).unwrap();
        assert!(!qscm.invoke::<bool>("over?", (50,)).unwrap());
    }
    qscm.eval(r#"(import "std/list")"#).unwrap();
    qscm.set("length", 7).unwrap();
    assert_eq!(qscm.eval("(+ length (size))").unwrap(), 9);

    let folder = Folder::with(&[("rate.qscm", "(def rate 2) (def (cost n) (* n rate))")]);
    qscm.allow_files(true).eval(format!("(import {:?}) (cost 1)", folder.path("rate"))).unwrap();
    qscm.set("rate", 3).unwrap();
    assert_eq!(qscm.eval("(cost 5)").unwrap(), 15);
}

#[test]
fn loading_again_frees_the_old_values() {
    let folder = Folder::with(&[
        ("main.qscm", r#"(import "inner") (def table (new 300000)) (def (f) (get table) (g))"#),
        ("inner.qscm", "(def hidden (new 300000)) (def (g) (get hidden))"),
    ]);
    let good = Program::load(folder.path("main.qscm")).unwrap();
    let failing = program("(def table (new 300000)) (car 0)");
    let mut qscm = Interpreter::new();
    qscm.max_memory(2 << 20);
    for _ in 0..30 {
        qscm.load(&good).unwrap();
        assert!(qscm.load(&failing).unwrap_err().to_string().contains("car"));
        assert_eq!(qscm.invoke::<i64>("f", ()).unwrap(), 0);
    }
}

#[test]
fn an_old_function_keeps_what_it_uses() {
    let version = |n: i64| {
        program(&format!(
            r#"(import "std/vector") (def table (list {n})) (def (read) (car table))
               (def boxed (vector (list (fun () (read)))))
               (def (deep) ((car (vector-ref boxed 0))))
               (def joined (letrec ((a (fun () (b))) (b (fun () (get "x{n}") (read)))) a))
               (def (only-{n}) (read))"#
        ))
    };
    let mut qscm = Interpreter::new();
    qscm.max_memory(1 << 20).load(&version(1)).unwrap();
    qscm.load(&version(2)).unwrap();
    qscm.set("only-2", 0).unwrap();
    let deep: Function = qscm.get("deep").unwrap();
    qscm.load(&version(3)).unwrap();
    qscm.set("only-3", 0).unwrap();
    let joined: Function = qscm.get("joined").unwrap();
    qscm.load(&version(4)).unwrap();
    // The next entry then frees the literals that are not in use.
    qscm.eval(format!("(get {:?})", "y".repeat(100_000))).unwrap();
    assert_eq!(qscm.eval("(only-1)").unwrap(), 1);
    qscm.collect();
    assert_eq!([deep, joined].map(|old| qscm.invoke::<i64>(&old, ()).unwrap()), [2, 3]);
    assert_eq!(qscm.eval("(deep)").unwrap(), 4);
}

#[test]
fn the_public_types_can_be_printed() {
    fn has_debug<T: std::fmt::Debug>() {}
    has_debug::<(qscm::Caller, qscm::Callee, qscm::Raw, qscm::Scope, qscm::Local, qscm::Sendable)>(
    );
    has_debug::<(qscm::Bootstrap, qscm::NativeTests, qscm::Test, qscm::WasmModule)>();
    assert_eq!(format!("{:?}", program("1")), r#"Program { files: ["main"], .. }"#);
    assert!(format!("{:?}", Interpreter::sendable().max_steps(5)).contains("max_steps: 5"));
    assert!(format!("{:?}", qscm::Sandbox::new()).contains("is_loaded: false"));
}
