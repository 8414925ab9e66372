//! What was written or stored with a release must keep working. Nothing in `tests/released` changes.

use std::fs;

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
