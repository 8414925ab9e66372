//! Rust's own types, callbacks, handles, programs and threads.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use qscm::{Caller, Error, FaultKind, Function, Handle, Interpreter, Kind, Program, Value, Vector};

use super::fault;
use crate::support::{Folder, execute, is_thorough, project};

#[derive(Debug, PartialEq)]
struct Tree {
    node_name: String,
    children: Vec<Tree>,
}
qscm::record!(Tree = "tree" { children, node_name });

#[test]
fn closures_take_and_give_rusts_types() {
    let mut qscm = Interpreter::new();
    qscm.function("bytes", |a: i64, s: &str| -> Result<Vec<i64>, std::num::ParseIntError> {
        s.split(' ').map(|word| Ok(a * word.parse::<i64>()?)).collect()
    });
    qscm.function("mean", |all: &[f64]| all.iter().sum::<f64>() / all.len() as f64);
    qscm.function("pick", |name: Option<String>, (a, b): (u16, bool)| (name, Vector(vec![a]), !b));
    assert_eq!(qscm.eval_as::<Vec<i64>>("(bytes 2 \"1 -3\")").unwrap(), [2, -6]);
    assert_eq!(qscm.eval_as::<f64>("(mean (vector 1.0 2.0))").unwrap(), 1.5);
    assert_eq!(qscm.eval_to_string("(pick 0 (list 7 car))").unwrap(), "(0 #(7) 0)");
    for (source, kind, message) in [
        ("(bytes 1 \"x\")", FaultKind::Host, "`bytes` failed: invalid digit found in string"),
        ("(bytes 1)", FaultKind::Arity, "`bytes` takes 2 arguments, but is given 1"),
        (
            "(mean (list 1.0 2))",
            FaultKind::WrongKind,
            "argument 1 of `mean`: item 2: expected a float, not an integer",
        ),
        (
            "(pick 0 (list -1 0))",
            FaultKind::WrongKind,
            "argument 2 of `pick`: item 1: -1 does not fit `u16`",
        ),
        (
            "(pick 0 (list 1))",
            FaultKind::WrongKind,
            "argument 2 of `pick`: expected 2 items, not 1",
        ),
    ] {
        assert_eq!(fault(qscm.eval(source)), (kind, message.into()));
    }
    qscm.eval("(def (six a b c d e f) (list a b c d e f))").unwrap();
    assert_eq!(qscm.invoke::<Vec<i64>>("six", (1, 2, 3, 4, 5, 6)).unwrap(), [1, 2, 3, 4, 5, 6]);
    qscm.set("limit", 5).unwrap();
    assert_eq!(
        (qscm.eval("(def limit (+ limit 1))").unwrap(), qscm.get::<u64>("limit").unwrap()),
        (6.into(), 6)
    );
    assert!(matches!(qscm.invoke::<String>("+", (1, 2)), Err(Error::Data(_))));
}

#[test]
fn structs_are_records() {
    let mut qscm = Interpreter::new();
    let leaf = |name: &str| Tree { node_name: name.into(), children: vec![] };
    assert!(qscm.convert::<Value>(leaf("a")).unwrap_err().to_string().contains("no record called"));
    qscm.eval("(record tree node-name (mut children)) (def (wrap t) (make-tree \"top\" (list t)))")
        .unwrap();
    let wrapped: Tree = qscm.invoke("wrap", (leaf("a"),)).unwrap();
    assert_eq!(wrapped, Tree { children: vec![leaf("a")], ..leaf("top") });
    let ring = qscm.eval_as::<Tree>("(let t (wrap 0) (set-tree-children! t (list t)) t)");
    assert!(ring.unwrap_err().to_string().contains("more than 200 levels"));
    let shared =
        "(loop f ((n 90) (t (make-tree \"\" 0))) (if n (f (- n 1) (make-tree \"\" (list t t))) t))";
    assert_eq!(fault(qscm.max_memory(1 << 20).eval_as::<Tree>(shared)).0, FaultKind::OutOfMemory);
}

#[test]
fn long_lists_are_safe_on_a_small_stack() {
    let work = || {
        let mut qscm = Interpreter::new();
        qscm.eval("(import \"std/list\")").unwrap();
        for length in [100, 400, 1000, 3000, 9000, 20_000] {
            match qscm.call("range", &[0.into(), length.into()]) {
                Ok(list) => assert!(format!("{list:?}").len() > length as usize),
                Err(error) => assert!(length > 400 && matches!(error, Error::Data(_))),
            }
        }
        let long: Vec<i64> = (0..1_000_000).collect();
        assert!(qscm.invoke::<Vec<i64>>("reverse", (&long[..],)).unwrap().iter().rev().eq(&long));
    };
    // The size is under 512 KiB, because a request for that much may be given the 2 MiB stack of a
    // thread that has ended.
    std::thread::Builder::new().stack_size(448 << 10).spawn(work).unwrap().join().unwrap();
}

#[test]
fn zeros_inside_bytes_and_strings_are_kept() {
    let mut qscm = Interpreter::new();
    qscm.eval("(def (same x) x) (def (mark b) (set b #a) (set (+ b 2) #b) b)").unwrap();
    for bytes in [&b"a\0b"[..], b"a\0", b"\0\0", b""] {
        assert_eq!(qscm.call("same", &[bytes.into()]).unwrap().as_bytes(), Some(bytes));
        assert_eq!(qscm.invoke::<Vec<u8>>("same", (bytes,)).unwrap(), bytes);
    }
    assert_eq!(qscm.invoke::<String>("same", ("a\0b",)).unwrap(), "a\0b");
    assert_eq!(qscm.eval("\"a\\0b\"").unwrap(), "a\0b");
    assert_eq!(qscm.eval("(mark (new 4))").unwrap().as_bytes(), Some(&b"a\0b\0"[..]));
    assert_eq!(qscm.eval("(+ (mark (new 9)) 2)").unwrap(), "b");
}

#[test]
fn the_memory_limit_holds_for_the_host_and_forgets_old_literals() {
    let mut qscm = Interpreter::new();
    qscm.max_memory(1 << 20).function("text", |size: usize| "x".repeat(size));
    qscm.register("old", &[], |_| Ok("x".repeat(2 << 20).into()));
    for source in ["(text 2000000)", "(old)", "(list (text 600000) (text 600000))"] {
        assert_eq!(fault(qscm.eval_as::<()>(source)).0, FaultKind::OutOfMemory, "{source}");
    }
    let kept: Function = qscm.eval_as("(fun () \"still here\")").unwrap();
    for turn in 0..100 {
        qscm.eval(format!("(text 100000) (get \"{turn}{}\")", "y".repeat(100_000))).unwrap();
        qscm.set("x", "z".repeat(100_000)).unwrap();
    }
    assert_eq!(qscm.invoke::<String>(&kept, ()).unwrap(), "still here");
}

#[test]
fn a_host_keeps_functions_and_calls_back() {
    let handlers = RefCell::new(Vec::new());
    let mut qscm = Interpreter::new();
    qscm.function("on", |handler: Function| handlers.borrow_mut().push(handler));
    qscm.function("twice", |caller: &mut Caller, f: Function, x: Value| {
        let once: Value = caller.invoke(&f, (x,))?;
        caller.invoke::<Value>(&f, (once,))
    });
    qscm.function("try", |caller: &mut Caller, f: Function| {
        caller.invoke::<i64>(&f, ()).unwrap_or(-1)
    });
    qscm.eval("(import \"std/sys\") (for (n 0 3) (let l (list n) (on (fun (x) (+ x (car l))))))")
        .unwrap();
    qscm.collect();
    let handlers = handlers.take();
    let results = handlers.iter().map(|handler| qscm.invoke::<i64>(handler, (10,)).unwrap());
    assert_eq!(results.collect::<Vec<_>>(), [10, 11, 12]);
    let nested = "(twice (fun (l) (twice (fun (l) (for (_ 0 20000) (new 9)) (cons 1 l)) l)) 0)";
    assert_eq!(qscm.eval_as::<Vec<i64>>(nested).unwrap(), [1; 4]);
    assert_eq!(qscm.eval("(+ (try (fun () (car 0))) (try (fun () 5)))").unwrap(), 4);
    assert_eq!(fault(qscm.eval("(twice car 0)")).0, FaultKind::WrongKind);
    assert!(matches!(qscm.eval("(twice exit 3)"), Err(Error::Exit(3))));
    assert_eq!(fault(qscm.eval("(def (f x) (twice f x)) (f 0)")).0, FaultKind::OutOfStack);
    let ignoring = "(try (fun () (loop f () (f)))) (loop f () (f))";
    assert_eq!(fault(qscm.max_steps(1000).eval(ignoring)).0, FaultKind::OutOfSteps);
    let elsewhere = Interpreter::new().invoke::<i64>(&handlers[0], (1,));
    assert!(elsewhere.unwrap_err().to_string().contains("another interpreter"));
}

#[test]
fn a_handle_is_dropped_when_it_is_collected() {
    let witness = Arc::new(());
    let mut qscm = Interpreter::new();
    qscm.function("open", || Handle::new((witness.clone(), 0_i64)));
    qscm.function("bump", |it: Handle<(Arc<()>, i64)>| {
        it.lock().1 += 1;
        it
    });
    qscm.set("other", Handle::new("text")).unwrap();
    assert_eq!(
        qscm.eval("(def a (open)) (open) (list (= a (bump a)) (= a (open)))").unwrap().to_string(),
        "(1 0)"
    );
    assert_eq!(qscm.get::<Handle<(Arc<()>, i64)>>("a").unwrap().lock().1, 1);
    assert!(fault(qscm.eval("(bump other)")).1.ends_with("not to another type"));
    assert_eq!(fault(qscm.eval("(get a)")).0, FaultKind::WrongKind);
    qscm.collect();
    assert_eq!(Arc::strong_count(&witness), 2);
    qscm.eval("(for (_ 0 100000) (open))").unwrap();
    assert!(Arc::strong_count(&witness) < 10_000);
    drop(qscm);
    assert_eq!(Arc::strong_count(&witness), 1);
}

#[test]
fn a_panic_in_a_host_function_loses_nothing() {
    let mut qscm = Interpreter::new();
    qscm.function("half", |n: i64| if n % 2 == 0 { n / 2 } else { panic!("odd") });
    qscm.register("old", &[Kind::Any], |_| panic!("old"));
    qscm.function("guard", |caller: &mut Caller, f: Function| {
        catch_unwind(AssertUnwindSafe(|| caller.invoke::<()>(&f, ()))).is_err()
    });
    qscm.eval("(def kept (list 8))").unwrap();
    for source in ["(def before 1) (half 1) (def after 1)", "(old 1)"] {
        assert!(catch_unwind(AssertUnwindSafe(|| qscm.eval(source))).is_err());
    }
    assert!(catch_unwind(AssertUnwindSafe(|| qscm.invoke::<i64>("half", (1,)))).is_err());
    assert_eq!(qscm.eval("(+ before (guard (fun () (half 3))) (half (car kept)))").unwrap(), 6);
    assert!(qscm.eval("after").is_err());
}

#[test]
fn a_program_is_checked_once_and_loaded_anywhere() {
    let folder = Folder::with(&[
        (
            "main.qscm",
            "(import \"lib\") (import \"std/list\") (extern \"\" (step () int))\n(def n 0) (def (bump) (def n (add n (step))))",
        ),
        ("lib.qscm", "(def (add a b)\n  (/ (* b (+ a b)) b))"),
    ]);
    let program = Program::load(folder.path("main.qscm")).unwrap();
    let bundled = Program::from_untrusted("b", &program.bundle()[..]).unwrap();
    let import = format!("(import {:?})", folder.path("lib.qscm"));
    assert!(
        Program::from_untrusted("a", import.as_bytes())
            .err()
            .unwrap()
            .to_string()
            .contains("denied")
    );
    drop(folder);
    assert!(Interpreter::new().load(&program).unwrap_err().to_string().contains("supplies `step`"));
    std::thread::scope(|scope| {
        for (step, program) in [(1, &program), (10, &program), (100, &bundled)] {
            scope.spawn(move || {
                let mut qscm = Interpreter::new();
                qscm.function("step", move || step)
                    .eval("(def (bump) 0) (def (early) (bump))")
                    .unwrap();
                for _ in 0..2 {
                    qscm.load(program).unwrap();
                    assert_eq!(qscm.invoke::<i64>("bump", ()).unwrap(), step);
                    assert_eq!(qscm.eval("(early) n").unwrap(), 2 * step);
                }
            });
        }
    });
    let mut qscm = Interpreter::new();
    qscm.function("step", || 0).load(&program).unwrap();
    let place = qscm.call("bump", &[]).unwrap_err().place().unwrap();
    assert!(place.file.ends_with("lib.qscm") && (place.line, place.column) == (2, 3));
}

#[test]
fn a_sendable_interpreter_moves_with_all_that_it_holds() {
    let (sender, receiver) = std::sync::mpsc::channel();
    let mut qscm = Interpreter::sendable();
    qscm.function("tell", move |n: i64| sender.send(n));
    let tell: Function = qscm.eval_as("(let n 7 (fun () (tell n)))").unwrap();
    std::thread::spawn(move || qscm.invoke::<()>(&tell, ()).unwrap()).join().unwrap();
    assert_eq!(receiver.recv(), Ok(7));
}

/// The page's Rust blocks also run as documentation tests, but those can use all of qscm's
/// dependencies, which a reader's crate cannot.
#[test]
fn the_pages_manifest_and_code_work_in_a_crate_of_their_own() {
    let page = std::fs::read_to_string(project("docs/embedding.md")).unwrap();
    let blocks = |language| page.split("```").filter_map(move |block| block.strip_prefix(language));
    let manifest =
        blocks("toml").next().unwrap().replace("\"../qscm\"", &format!("{:?}", project("")));
    let (names, modules): (Vec<_>, String) = (blocks("rust\n").enumerate())
        .map(|(n, code)| {
            (
                format!("m{n}::run();"),
                format!("mod m{n} {{ {code}\npub fn run() {{ main().unwrap() }} }}"),
            )
        })
        .unzip();
    assert!(names.len() >= 4);
    if is_thorough() {
        let folder = Folder::with(&[
            ("Cargo.toml", &format!("[package]\nname = \"host\"\nedition = \"2024\"\n{manifest}")),
            ("src/main.rs", &format!("{modules} fn main() {{ {} }}", names.concat())),
        ]);
        std::fs::copy(project("Cargo.lock"), folder.path("Cargo.lock")).unwrap();
        let mut cargo = folder.command(env!("CARGO"));
        cargo.env("CARGO_TARGET_DIR", concat!(env!("CARGO_TARGET_TMPDIR"), "/host"));
        execute(cargo.args(["run", "--quiet", "--offline"]), "").ok();
    }
}
