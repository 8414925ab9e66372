//! The interpreter's memory limit, over many calls.

use qscm::{FaultKind, Interpreter, Value};

use super::fault;

const LIMIT: usize = 1 << 20;
const IMPORTS: &str = r#"(import "std/list") (import "std/vector")"#;

#[test]
fn what_calls_keep_never_creeps_past_the_limit() {
    for (made, bytes) in [
        ("(new 10000)", 10_000),
        ("(new 50000)", 50_000),
        ("(make-vector 600)", 9600),
        ("(range 0 300)", 9600),
        ("(text)", 10_000),
        ("(do (new 30000) (new 10000))", 10_000),
        ("given", 10_000),
    ] {
        let mut qscm = Interpreter::new();
        qscm.max_memory(LIMIT).function("text", || "x".repeat(10_000));
        let tick = format!("(def (tick given) (def k (cons {made} k)))");
        qscm.eval(format!("{IMPORTS} (def k 0) (def (clear) (def k 0)) {tick}")).unwrap();
        let given = (made == "given").then(|| "x".repeat(10_000));
        let tick = |qscm: &mut Interpreter| qscm.invoke::<()>("tick", (given.clone(),));
        let kept = (0..400).filter(|_| tick(&mut qscm).is_ok()).count() * bytes;
        assert!((LIMIT * 9 / 10..=LIMIT + LIMIT / 16).contains(&kept), "{made}: {kept}");
        assert_eq!(fault(tick(&mut qscm)).0, FaultKind::OutOfMemory);
        qscm.invoke::<()>("clear", ()).unwrap();
        tick(&mut qscm).unwrap();
    }
}

#[test]
fn what_the_host_adds_never_creeps_past_the_limit() {
    let text = "x".repeat(10_000);
    let mut qscm = Interpreter::new();
    qscm.max_memory(LIMIT);
    let set = (0..400).filter(|n| qscm.set(&format!("v{n}"), &text).is_ok()).count();
    assert!((95..=104).contains(&set), "{set}");
    qscm.set("v0", &text).unwrap();
    assert!(qscm.set("v0", text.repeat(5)).is_err());
    assert_eq!(qscm.get::<String>("v0").unwrap(), text);

    let mut qscm = Interpreter::new();
    qscm.max_memory(LIMIT);
    let kept: Vec<Value> = (0..400).filter_map(|_| qscm.convert(&text).ok()).collect();
    assert!((95..=104).contains(&kept.len()), "{}", kept.len());
}

#[test]
fn a_host_can_free_a_heap_that_is_past_a_lowered_limit() {
    let mut qscm = Interpreter::new();
    qscm.eval("(def a (new 2000000)) (def b (new 2000000)) (def (clear) (def a 0))").unwrap();
    qscm.collect();
    assert_eq!(fault(qscm.max_memory(LIMIT).eval("(new 1)")).0, FaultKind::OutOfMemory);
    qscm.invoke::<()>("clear", ()).unwrap();
    qscm.set("b", "small").unwrap();
    qscm.eval_as::<()>("(new 900000)").unwrap();
}
