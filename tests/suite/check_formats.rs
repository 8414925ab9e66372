//! `qscm check --format`.

use serde_json::{Value, json};

use crate::support::Folder;

fn check(format: &str) -> String {
    let folder =
        Folder::with(&[("a.qscm", "(def λ 1)\n  (+ λ (putx 1))"), ("b.qscm", "(let x 1 2)")]);
    let outcome = folder.qscm(&["check", "--format", format, "a.qscm", "b.qscm", "none"]);
    assert_eq!((outcome.status, &*outcome.errors), (1, ""));
    outcome.text()
}

#[test]
fn short_gives_a_line_to_each() {
    assert_eq!(
        check("short"),
        "a.qscm:2:9: `putx` is not defined\n\
         b.qscm:1:6: warning: `x` is never used\n\
         none:1:1: cannot read `none`: no such file or folder\n"
    );
}

#[test]
fn json_has_the_labels_and_notes() {
    let all: Value = serde_json::from_str(&check("json")).unwrap();
    let label = json!({"file": "a.qscm", "line": 2, "column": 9, "end_line": 2, "end_column": 13, "text": ""});
    assert_eq!(
        (&all[0]["labels"], &all[0]["notes"]),
        (&json!([label]), &json!(["did you mean `putc`?"]))
    );
    assert_eq!(
        [&all[0]["severity"], &all[1]["severity"], &all[2]["file"]],
        ["error", "warning", "none"]
    );
    assert_eq!(Folder::new().qscm_on(&["check", "--format", "json", "-"], "1").ok(), "[]\n");
}
