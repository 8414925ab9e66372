//! The time limit and the interrupt flag, which the interpreter and the sandbox have alike.

use std::cell::Cell;
use std::sync::atomic::Ordering::Relaxed;
use std::thread;
use std::time::Duration;

use qscm::{Caller, FaultKind, Function, Interpreter, Program, Sandbox};

use super::fault;

const SHORT: Duration = Duration::from_millis(20);

const SOURCE: &str = r#"(import "std/bytes") (import "std/string")
    (extern "" (nap () void) (stop () void) (tally () void) (try ((fun () void)) void))
    (def text (let b (new 1000001) (bytes-fill! b #a 1000000) b))
    (def (one) 1)
    (def (spin) (loop l () (l)))
    (def (churn) (loop l () (def last (new 7000000)) (l)))
    (def (fill) (loop l () (bytes-fill! text #a 1000000) (l)))
    (def (scan) (loop l ((n 0)) (if (< n 0) n (l (+ n (string-length text))))))
    (def (doze) (loop l () (nap) (l)))
    (def (swallow) (try spin))
    (def (count) (stop) (for (_ 0 100000) (tally)))
    (def (hide) (try (fun () (stop) (spin))) (tally))
    (export (one () int) (spin () void) (churn () void) (fill () void) (scan () int)
            (doze () void) (swallow () void) (count () void) (hide () void))"#;

/// The two engines have the same methods, but no trait in common.
macro_rules! check_engine {
    ($engine:ident, $loadable:expr) => {
        let tallies = Cell::new(0);
        let mut engine = $engine::new();
        let (flag, own_flag) = (engine.interrupt_flag(), engine.interrupt_flag());
        engine.function("nap", || thread::sleep(SHORT));
        engine.function("stop", move || own_flag.store(true, Relaxed));
        engine.function("tally", || tallies.set(tallies.get() + 1));
        engine.function("try", |caller: &mut Caller, f: Function| _ = caller.invoke::<()>(&f, ()));
        engine.max_memory(32 << 20).load($loadable).unwrap();
        for name in ["spin", "churn", "fill", "scan", "doze", "swallow"] {
            let late = fault(engine.max_time(SHORT).invoke::<()>(name, ()));
            assert_eq!(late, (FaultKind::OutOfTime, "out of time: the limit is 20ms".into()));
            assert_eq!(engine.max_time(Duration::MAX).invoke::<i64>("one", ()).unwrap(), 1);

            let other = engine.interrupt_flag();
            let setter = thread::spawn(move || {
                thread::sleep(SHORT);
                other.store(true, Relaxed);
            });
            assert_eq!(fault(engine.invoke::<()>(name, ())).0, FaultKind::Interrupted, "{name}");
            setter.join().unwrap();
        }
        for name in ["count", "hide"] {
            assert_eq!(fault(engine.invoke::<()>(name, ())).0, FaultKind::Interrupted, "{name}");
        }
        assert_eq!(tallies.get(), 0);

        // This interrupt is too late for the last call, even if the flag is then asked for again.
        flag.store(true, Relaxed);
        assert_eq!(engine.invoke::<i64>("one", ()).unwrap(), 1);
        flag.store(true, Relaxed);
        engine.interrupt_flag();
        assert_eq!(engine.invoke::<i64>("one", ()).unwrap(), 1);
        // This one is early for the next call.
        engine.interrupt_flag().store(true, Relaxed);
        assert_eq!(fault(engine.invoke::<()>("spin", ())).0, FaultKind::Interrupted);
    };
}

#[test]
fn time_and_interrupts_stop_an_interpreter() {
    check_engine!(Interpreter, &Program::from_source("main", SOURCE.as_bytes()).unwrap());
}

#[test]
fn time_and_interrupts_stop_a_sandbox() {
    check_engine!(Sandbox, &super::sandbox::build(SOURCE));
}

#[test]
fn every_way_to_run_has_the_time_limit() {
    let source = r#"(test "t" (loop l () (l))) (loop l () (l))"#;
    let program = Program::from_source("main", source.as_bytes()).unwrap();
    let module = wat::parse_str(r#"(module (func (export "_start") (loop br 0)))"#).unwrap();
    let mut qscm = Interpreter::new();
    qscm.max_time(SHORT);
    for outcome in [
        qscm.eval("(loop l () (l))").map(drop),
        qscm.load(&program),
        qscm.run(&program).map(drop),
        qscm.run_test(&program.tests()[0]).map(drop),
        qscm.max_time(Duration::ZERO).eval("(loop l () (l))").map(drop),
        Sandbox::new().max_time(SHORT).run(&module),
        Sandbox::new().max_time(SHORT).load(&module),
    ] {
        assert_eq!(fault(outcome).0, FaultKind::OutOfTime);
    }
}

#[test]
fn a_long_sort_can_be_stopped() {
    let mut qscm = Interpreter::new();
    let suffixes = r#"(import "std/list") (import "std/string") (import "std/bytes")
        (def text (bytes-fill! (new 400001) #a 400000))
        (def suffixes (map (fun (start) (+ text start)) (range 0 5000))) 0"#;
    qscm.eval(suffixes).unwrap();
    let outcome = qscm.max_time(SHORT).eval("(sort string<? suffixes) 0");
    assert_eq!(fault(outcome).0, FaultKind::OutOfTime);
}
