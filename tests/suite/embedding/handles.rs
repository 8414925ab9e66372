//! What handles weigh, and how they are locked.

use std::panic::catch_unwind;
use std::sync::Arc;

use qscm::{Caller, FaultKind, Function, Handle, Interpreter, Sandbox};

use super::fault;

#[test]
fn a_handles_weight_counts_against_the_limit() {
    let witness = Arc::new(());
    let image = || Handle::with_weight(witness.clone(), 1 << 20);
    let mut qscm = Interpreter::new();
    qscm.max_memory(16 << 20).function("image", image);
    qscm.function("same", |image: Handle<Arc<()>>| image);
    qscm.function("live", || Arc::strong_count(&witness) - 1);
    qscm.eval("(def a (image)) (for (_ 0 1000) (same a) (image) (assert (< (live) 17)))").unwrap();
    let hoard = "(def all 0) (loop more () (def all (cons (image) all)) (more))";
    assert_eq!(fault(qscm.eval(hoard)).0, FaultKind::OutOfMemory);
    assert!((15..=17).contains(&qscm.invoke::<i64>("live", ()).unwrap()));
    assert!(qscm.set("huge", Handle::with_weight((), usize::MAX)).is_err());

    let source = r#"(extern "" (image () handle))
                    (def (hoard) (for (_ 0 100) (image))) (export (hoard () void))"#;
    let mut sandbox = Sandbox::new();
    sandbox.max_memory(16 << 20).function("image", image);
    sandbox.load(&super::sandbox::build(source)).unwrap();
    assert_eq!(fault(sandbox.invoke::<()>("hoard", ())).0, FaultKind::OutOfMemory);
}

#[test]
fn handles_with_no_weight_are_collected_by_count() {
    let witness = Arc::new(());
    let mut qscm = Interpreter::new();
    qscm.function("image", || Handle::new(witness.clone()));
    qscm.function("live", || Arc::strong_count(&witness) - 1);
    qscm.eval("(def (ignore image) 0) (for (_ 0 1000) (image) (assert (< (live) 40)))").unwrap();
    for _ in 0..1000 {
        qscm.invoke::<()>("ignore", (Handle::new(witness.clone()),)).unwrap();
        assert!(Arc::strong_count(&witness) < 40);
    }
    for _ in 0..1000 {
        qscm.set("latest", Handle::new(witness.clone())).unwrap();
        assert!(Arc::strong_count(&witness) < 40);
    }
}

#[test]
fn a_script_cannot_make_the_host_wait_for_itself() {
    type Count = Handle<i64>;
    let mut qscm = Interpreter::new();
    qscm.function("count", Count::new).function("same?", |a: Count, b: Count| a.is(&b));
    qscm.function("add", |a: Count, b: Count| *a.lock() + *b.lock());
    qscm.function("sum", |all: Vec<Count>| {
        let guards: Vec<_> = all.iter().map(Count::lock).collect();
        guards.iter().map(|guard| **guard).sum::<i64>()
    });
    qscm.function("holding", |caller: &mut Caller, count: Count, f: Function| {
        let _guard = count.lock();
        caller.invoke::<i64>(&f, ())
    });
    qscm.eval("(def a (count 1)) (def b (count 2))").unwrap();
    for source in ["(add a a)", "(sum (list a b a))", "(holding a (fun () (add b a)))"] {
        let (kind, message) = fault(qscm.eval(source));
        assert!(kind == FaultKind::Host && message.contains("already locked"), "{message}");
        assert_eq!(qscm.eval("(+ (add a b) (same? a a))").unwrap(), 4);
    }
    let count = Count::new(1);
    assert!(catch_unwind(|| *count.lock() + *count.lock()).is_err());
    let _guard = count.lock();
    assert!(count.try_lock().is_none());
}

#[test]
fn threads_still_wait_for_each_other() {
    let count = Handle::new(0);
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| (0..50_000).for_each(|_| *count.lock() += 1));
        }
    });
    assert_eq!(*count.lock(), 200_000);
}

#[test]
fn what_a_host_converts_during_a_call_is_collected() {
    let witness = Arc::new(());
    let mut qscm = Interpreter::new();
    qscm.max_memory(16 << 20).function("most-alive", |caller: &mut Caller| {
        let mut most = 0;
        for _ in 0..100 {
            caller.convert::<qscm::Value>(Handle::with_weight(witness.clone(), 1 << 20))?;
            most = most.max(Arc::strong_count(&witness) as i64);
        }
        Ok::<_, qscm::Error>(most)
    });
    assert!(qscm.eval("(most-alive)").unwrap().as_i64().unwrap() <= 18);
}
