//! Modules, from Rust and from the command.

use std::panic::{AssertUnwindSafe, catch_unwind};

use qscm::{Caller, Error, FaultKind, Function, Handle, Program, Sandbox};

use super::fault;
use crate::support::{Folder, setting_from_environment};

pub fn build(source: &str) -> Vec<u8> {
    let program = Program::from_source("main", source.as_bytes()).unwrap();
    program.build_wasm(&Default::default()).unwrap().binary().unwrap()
}

const KIT: &str = r#"(import "std/float") (import "std/list") (import "std/string") (import "std/sys")
    (extern "" (shout (string) string) (sum (bytes int) int) (open () handle) (size (handle) int)
      (each (int (fun (string) int)) int) (check (int) void))
    (def count 0)
    (def kept (range 0 1000))
    (def (greet name) (def count (+ count 1)) (string-append (shout name) "!"))
    (def (total) (+ (sum "\1\0\2" 3) (let b (new 40) (set (+ b 39) 4) (sum b 40))))
    (def (half x) (f/ x 2.0))
    (def (through) (size (open)))
    (def (lengths n) (each n (fun (text) (check n) (string-length text))))
    (def (spin) (loop more ((l 0)) (more (if (> (length l) 50) 0 (cons (new 3000) l)))))
    (def (hoard) (loop more ((l 0)) (more (cons (new 100000) l))))
    (def (depth n) (if n (+ 1 (depth (- n 1)) (* 0 (depth 0))) 0))
    (def (state) (+ count (fold + 0 kept)))
    (def (fail) (error "on fire"))
    (def (peek) (or (read-file "note") (file-error)))
    (export (greet (string) string) (total () int) (half (float) float) (through () int)
            (lengths (int) int) (spin () void) (hoard () void) (depth (int) int) (state () int)
            (fail () void) (peek () string))"#;

#[test]
fn a_host_supplies_externs_calls_exports_and_sets_limits() {
    let (module, folder, mut shouts) = (build(KIT), Folder::with(&[("note", "hello")]), 0);
    let mut sandbox = Sandbox::new();
    sandbox.max_steps(300_000).max_memory(8 << 20);
    sandbox.function("shout", |text: &str| {
        shouts += 1;
        text.to_uppercase()
    });
    sandbox.function("sum", |bytes: &[u8], count: usize| {
        bytes[..count].iter().map(|byte| *byte as i64).sum::<i64>()
    });
    sandbox
        .function("open", || Handle::new(vec![1, 2, 3]))
        .function("size", |it: Handle<Vec<i32>>| it.lock().len());
    sandbox.function("each", |caller: &mut Caller, n: usize, f: Function| {
        (0..n)
            .map(|length| caller.invoke::<i64>(&f, ("x".repeat(length),)))
            .sum::<Result<i64, Error>>()
    });
    assert!(sandbox.load(&module).unwrap_err().to_string().contains("imports `check` from `env`"));
    assert!(
        sandbox
            .function("check", || ())
            .load(&module)
            .unwrap_err()
            .to_string()
            .contains("takes 0 arguments")
    );
    sandbox.function("check", |n: i64| {
        if n == 7 { panic!() } else { (n < 5).then_some(()).ok_or("too many") }
    });
    sandbox.load(&module).unwrap();
    assert_eq!(sandbox.invoke::<String>("greet", ("é",)).unwrap(), "É!");
    assert_eq!(sandbox.invoke::<f64>("half", (3.0,)).unwrap(), 1.5);
    assert_eq!(sandbox.invoke::<String>("peek", ()).unwrap(), "permission denied");
    for turn in 0..3 {
        for (name, kind) in [
            ("spin", FaultKind::OutOfSteps),
            ("fail", FaultKind::Raised),
            ("depth", FaultKind::Arity),
        ] {
            assert_eq!(
                fault(sandbox.max_steps(100_000 + turn * 777).invoke::<()>(name, ())).0,
                kind,
                "{name}"
            );
        }
        assert_eq!(
            fault(sandbox.max_steps(10_000_000).invoke::<()>("depth", (1 << 30,))).0,
            FaultKind::OutOfStack
        );
        assert_eq!(fault(sandbox.invoke::<()>("hoard", ())).0, FaultKind::OutOfMemory);
        assert_eq!(fault(sandbox.invoke::<()>("lengths", (5,))).1, "`check` failed: too many");
        assert!(catch_unwind(AssertUnwindSafe(|| sandbox.invoke::<()>("lengths", (7,)))).is_err());
        assert_eq!(sandbox.invoke::<i64>("lengths", (4,)).unwrap(), 6);
        let results =
            ["total", "through", "state"].map(|name| sandbox.invoke::<i64>(name, ()).unwrap());
        assert_eq!(results, [7, 3, 499_501]);
    }
    assert_eq!(
        fault(sandbox.invoke::<()>("half", (1,))).1,
        "argument 1 of `half`: expected a float, not an integer"
    );
    assert!(matches!(sandbox.invoke::<()>("absent", ()), Err(Error::Module(_))));
    sandbox.grant(folder.path(""), ".").load(&module).unwrap();
    assert_eq!(sandbox.invoke::<String>("peek", ()).unwrap(), "hello");
    drop(sandbox);
    assert_eq!(shouts, 1);
}

#[test]
fn a_damaged_or_foreign_module_is_an_error() {
    let module = qscm::WasmModule::from_c(
        "a.c",
        &b"#include <stdio.h>\nint main(void) { puts(\"a\"); }"[..],
    );
    let module = module.unwrap().binary().unwrap();
    let run = |bytes: &[u8]| {
        Sandbox::sendable()
            .max_steps(10_000)
            .max_memory(1 << 20)
            .output(Vec::new())
            .error_output(Vec::new())
            .input(&b""[..])
            .run(bytes)
    };
    let first = setting_from_environment("QSCM_SEED", 0);
    let failures = (first..first + setting_from_environment("QSCM_MUTANTS", 300)).filter(|seed| {
        let (mut random, mut bytes) = (fastrand::Rng::with_seed(*seed), module.clone());
        bytes[random.usize(..module.len())] = random.u8(..);
        bytes.truncate(if seed % 8 == 0 { random.usize(..module.len()) } else { module.len() });
        run(&bytes).is_err()
    });
    assert!(run(&module).is_ok() && failures.count() > 50);
    for (text, message) in [
        ("(module)", "no `_start`"),
        ("(module (import \"js\" \"memory\" (memory 1)))", "imports `memory` from `js`"),
        ("(module (import \"wasi_snapshot_preview1\" \"fork\" (func)))", "imports `fork`"),
        ("(module (import \"wasi_snapshot_preview1\" \"fd_write\" (func)))", "cannot load"),
        ("(module (memory (export \"memory\") 60000))", "out of memory"),
        ("(module (table 2000000000 funcref))", "cannot load"),
        ("(module (func $f (loop br 0)) (start $f))", "of another kind"),
        ("(module (func (export \"_start\") (loop br 0)))", "out of steps"),
        ("(module (func (export \"_start\") unreachable))", "trapped"),
        ("(module (func (export \"_start\") (param i32)))", "trapped"),
    ] {
        let error = run(&wat::parse_str(text).unwrap()).unwrap_err().to_string();
        assert!(error.contains(message), "{text}: {error}");
    }
}

#[test]
fn the_command_runs_a_module_with_the_current_folder() {
    let source = r#"(import "std/io") (import "std/list") (import "std/sys")
        (def (depth n) (if n (+ 1 (depth (- n 1))) 0))
        (putc (getc))
        (match (arguments)
          ((list "deep") (print-integer (depth 1000000)) (depth -1))
          ((list "spin") (loop more () (more)))
          ((list "flood") (loop more () (putc #y) (more)))
          ((list "big") (print-integer (get (new 20000000))))
          (paths (for-each (fun (path) (print-line (or (read-file path) (file-error)))) paths)
                 (write-file "made" "1")
                 (exit 200)))"#;
    let folder = Folder::with(&[
        ("in/main.qscm", source),
        ("in/a", "A"),
        ("out/b", "B"),
        ("in/bad.wasm", "text"),
    ]);
    folder
        .shell(
            "cd in && qscm build --target wasm main.qscm && cp main.wasm bare && ln -s ../out link",
        )
        .ok();
    let run = |words: &str| folder.shell(&format!("cd in; printf '>' | {words}"));
    let denied = "permission denied\n";
    assert_eq!(
        run("qscm main.wasm a $PWD/a ../out/b link/b").fails(200, "").text(),
        format!(">A\nA\n{denied}{denied}")
    );
    assert_eq!(run("qscm run bare ../out/b --dir ../out").fails(200, "").text(), ">B\n");
    assert_eq!(folder.read("in/made"), "1");
    assert_eq!(run("qscm main.wasm deep").fails(70, "error: out of stack").text(), ">1000000");
    assert_eq!(
        run("qscm main.wasm spin --max-steps 5000").fails(70, "the limit is 5000").text(),
        ">"
    );
    assert_eq!(run("qscm main.wasm big --max-memory 24M").ok(), ">0");
    run("qscm main.wasm big --max-memory 16M").fails(70, "out of memory");
    assert_eq!(run("qscm main.wasm flood | head -c 2").ok(), ">y");
    run("qscm main.wasm flood > /dev/full").fails(70, "no space left");
    run("qscm bad.wasm").fails(1, "cannot run `bad.wasm`: this is not a WebAssembly module");
    run("qscm main.wasm --dir absent").fails(1, "cannot grant `absent`");
    run("qscm run --dir . main.qscm").fails(2, "is for a WebAssembly module");
    assert_eq!(run("qscm main.qscm --dir").fails(200, "").text(), ">no such file or folder\n");
}
