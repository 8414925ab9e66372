//! Searches of the whole workspace, and their cancellation.

use std::fs;

use serde_json::{Value, json};

use super::client::{Editor, all_capabilities};
use super::strings;
use crate::support::Folder;

const CANCELLED: i32 = -32800;

#[test]
fn workspace_symbols_follow_every_change() {
    let folder = Folder::with(&[
        ("root/a.qscm", "(import \"../outside/b\") (import \"std/list\") (def one 1)"),
        ("outside/b.qscm", "(import \"../root/a\") (def imported 1)"),
    ]);
    let mut editor = Editor::in_folder(folder, "root", all_capabilities());
    assert_eq!(editor.symbols(""), ["one root/a.qscm:0:49", "imported outside/b.qscm:0:26"]);
    editor.folder.write("root/a.qscm", "(def two 2)");
    editor.folder.write("root/new", "#!/bin/qscm\n(def (three) (unclosed\n(record four x)");
    assert_eq!(
        editor.symbols(""),
        ["two root/a.qscm:0:5", "three root/new:1:6", "four root/new:2:8"]
    );
    fs::remove_file(editor.folder.path("root/new")).unwrap();
    editor.edit("root/a.qscm", "(def unsaved 2)");
    assert_eq!(editor.symbols(""), ["unsaved root/a.qscm:0:5"]);
    editor.close("root/a.qscm");
    assert_eq!(editor.symbols(""), ["two root/a.qscm:0:5"]);
}

#[test]
fn symbols_include_externs_but_not_calls_that_look_like_forms() {
    let mut editor = Editor::start(&[("own.qscm", "(def (test a b) b) (test \"call\" 1)")]);
    let source = "(import \"own\") (extern \"m.h\" (f (int) int) (K int)) (def g (fun () 1))";
    let outline = editor.at("documentSymbol", &format!("{source} (test \"call\" 1)"));
    assert_eq!(strings(&outline, "name"), ["f", "K", "g"]);
    assert_eq!([&outline[0]["detail"], &outline[1]["kind"]], [&json!("(f int)"), &json!(13)]);
    editor.edit("main.qscm", source);
    let found = editor.ask("workspace/symbol", json!({"query": ""}));
    assert_eq!(strings(&found, "name"), ["f", "K", "g", "test"]);
    assert_eq!([0, 1, 2].map(|index| &found[index]["kind"]), [12, 13, 12]);
}

#[test]
fn a_rename_is_refused_for_a_clash_in_a_file_that_is_not_open() {
    let mut editor = Editor::start(&[("user.qscm", "(import \"main\") (def (f fresh) (g fresh))")]);
    let refusal = editor.at("rename", "(def (|g n) n)");
    assert!(refusal["message"].as_str().unwrap().ends_with("user.qscm:1:25"), "{refusal}");
}

#[test]
fn running_and_queued_requests_can_be_cancelled() {
    // Each file imports a large one, so that a search for references takes many seconds.
    let large: String = (0..5000).map(|n| format!("(def (f{n} x) (+ x {n}))\n")).collect();
    let mut editor = Editor::start(&[("large.qscm", &large)]);
    for file in 0..500 {
        editor.folder.write(&format!("{file}.qscm"), "(import \"large\") (f1 1)");
    }
    let cursor = editor.edit("main.qscm", "(import \"large\") (|f1 1)");
    let request = |id: Value, method: &str, params: &Value| {
        json!({"jsonrpc": "2.0", "id": id, "method": method, "params": params}).to_string()
    };
    for slow in ["textDocument/references", "textDocument/rename"] {
        assert_eq!(editor.messages("main.qscm"), [""; 0]);
        editor.send(&request(json!(1), slow, &cursor));
        editor.send(&request(json!("2"), "workspace/symbol", &json!({"query": ""})));
        editor.send(&request(json!(2), "textDocument/definition", &cursor));
        // This lets the first request start. The answers are the same if it has not.
        std::thread::sleep(std::time::Duration::from_millis(50));
        for id in [json!("2"), json!(1), json!(99), json!(null)] {
            editor.tell("$/cancelRequest", json!({"id": id}));
        }
        for id in [json!(1), json!("2")] {
            let response = editor.response();
            assert_eq!((&response["id"], &response["error"]["code"]), (&id, &json!(CANCELLED)));
        }
        let response = editor.response();
        assert_eq!(editor.place(&response["result"]), "large.qscm:1:6");
    }
    // A cancellation that comes after its answer does not touch the next request with that id.
    editor.tell("$/cancelRequest", json!({"id": 1}));
    assert_eq!(editor.symbols("f4999"), ["f4999 large.qscm:4999:6"]);
}
