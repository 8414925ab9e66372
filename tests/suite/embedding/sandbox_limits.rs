//! A sandbox's limits, for a module with much data or with nested callbacks.

use std::cell::Cell;

use qscm::{Caller, FaultKind, Function, Sandbox};

use super::fault;
use super::sandbox::build;

#[test]
fn a_call_pays_for_neither_recovery_nor_collection() {
    let module = build(
        r#"(import "std/list") (def kept 0) (def last 0)
           (def (keep n) (def kept (range 1 n)) 0)
           (def (work) (for (n 0 100) (def last (cons (new 200) (new 1000)))) (car kept))
           (def (spin) (loop l () (l)))
           (def (churn) (loop l () (def last (cons 0 (new 5000))) (l)))
           (export (keep (int) int) (work () int) (spin () void) (churn () void))"#,
    );
    for pairs in [20_000, 700_000] {
        let mut sandbox = Sandbox::new();
        sandbox.max_memory(16 << 20).load(&module).unwrap();
        sandbox.invoke::<()>("keep", (pairs,)).unwrap();
        sandbox.max_steps(10_000);
        for runaway in ["spin", "churn"] {
            assert_eq!(fault(sandbox.invoke::<()>(runaway, ())).0, FaultKind::OutOfSteps);
            for _ in 0..100 {
                assert_eq!(sandbox.invoke::<i64>("work", ()).unwrap(), 1);
            }
        }
    }
}

#[test]
fn a_module_cannot_pass_its_work_off_as_upkeep() {
    let text = r#"(module (memory (export "memory") 1) (data (i32.const 8) "\01")
        (func (export "qscm_upkeep") (result i32) (i32.const 8))
        (func (export "qscm_recover") (loop br 0))
        (func (export "spin") (loop br 0)))"#;
    let mut sandbox = Sandbox::new();
    sandbox.max_steps(1000).load(&wat::parse_str(text).unwrap()).unwrap();
    for _ in 0..2 {
        assert_eq!(fault(sandbox.invoke::<()>("spin", ())).0, FaultKind::OutOfSteps);
    }
}

#[test]
fn nested_callbacks_keep_to_the_limit_on_a_small_thread() {
    let module = build(
        r#"(extern "" (call ((fun () int)) int))
           (def (dive n then) (if n (+ 1 (dive (- n 1) then)) (then)))
           (def (nest levels depth turns)
             (for (n 0 turns) (def seen n))
             (if levels (dive depth (fun () (call (fun () (nest (- levels 1) depth turns))))) 0))
           (export (nest (int int int) int))"#,
    );
    let work = move || {
        let calls = Cell::new(0);
        let mut sandbox = Sandbox::new();
        sandbox.function("call", |caller: &mut Caller, f: Function| {
            calls.set(calls.get() + 1);
            // A host's own frames may be large.
            let room = std::hint::black_box([0_u8; 4096]);
            caller.invoke::<i64>(&f, ()).map(|result| result + i64::from(room[0]))
        });
        sandbox.max_memory(4 << 20).load(&module).unwrap();
        assert_eq!(fault(sandbox.invoke::<i64>("nest", (150, 20_000, 0))).0, FaultKind::OutOfStack);
        // Each call in progress takes at least 32 bytes.
        assert!((2..=7).contains(&calls.get()), "{}", calls.get());
        assert_eq!(fault(sandbox.invoke::<i64>("nest", (1000, 1, 0))).0, FaultKind::OutOfStack);
        assert_eq!(sandbox.invoke::<i64>("nest", (200, 1, 0)).unwrap(), 200);
        assert_eq!(sandbox.invoke::<i64>("nest", (20, 1, 50_000)).unwrap(), 20);
        assert_eq!(sandbox.invoke::<i64>("nest", (2, 20_000, 0)).unwrap(), 40_000);
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
}
