//! What was written or stored with a release must keep working. Nothing in `tests/released` changes.

use std::fs;

use qscm::{Caller, Error, FaultKind, Function, Sandbox};

use crate::support::{Folder, project};

/// The bundle holds that release's `std/`, and so uses each of its `%` primitives.
#[test]
fn released_source_and_bundles_do_what_they_did() {
    let expected = fs::read(project("tests/released/names.out")).unwrap();
    for name in ["names.qscm", "names.bundle"] {
        let path = project("tests/released").join(name);
        let outcome = Folder::new().both_ways(path.to_str().unwrap(), &["arg"], "one\r\ntwo");
        assert_eq!(outcome.fails(3, "error 1").bytes, expected, "{name}");
    }
}

#[test]
fn a_released_module_runs_in_the_sandbox() {
    let module = wat::parse_file(project("tests/released/module.wat")).unwrap();
    let mut sandbox = Sandbox::new();
    sandbox.function("apply", |caller: &mut Caller, name: &str, function: Function| {
        caller.invoke::<i64>(&function, (name.len(),))
    });
    sandbox.max_steps(1_000_000).max_memory(16 << 20).load(&module).unwrap();
    sandbox.max_steps(1000);
    for _ in 0..2 {
        assert_eq!(sandbox.invoke::<i64>("through", ("four",)).unwrap(), 5);
        let raised = sandbox.invoke::<i64>("through", ("",)).unwrap_err();
        assert!(matches!(raised, Error::Fault(fault) if fault.diagnostic.message() == "zero"));
        let stopped = sandbox.invoke::<()>("spin", ()).unwrap_err();
        assert!(matches!(stopped, Error::Fault(fault) if fault.kind == FaultKind::OutOfSteps));
        assert_eq!(sandbox.invoke::<i64>("first", ()).unwrap(), 1);
    }
}
