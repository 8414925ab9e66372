//! The server uses only the optional parts of the protocol that the editor offers.

use serde_json::{Value, json};

use super::client::{Editor, all_capabilities};
use super::{SHAPES, strings};

/// Each optional part of an answer, by a name for it.
fn answers(capabilities: Value) -> Value {
    let mut editor = Editor::able(&[], capabilities);
    let call = format!("{SHAPES}(|along 1 2)");
    let signature =
        editor.at("signatureHelp", &format!("{SHAPES}(along |"))["signatures"][0].take();
    let items = editor.at("completion", &call);
    let item = |label| &items[strings(&items, "label").iter().position(|it| *it == label).unwrap()];
    let hover = editor.at("hover", &call);
    let outline = editor.at("documentSymbol", "(record point x) (test \"t\" 1)");
    let found = editor.ask("workspace/symbol", json!({"query": ""}));
    let kinds =
        |all: &Value| Value::from_iter(all.as_array().unwrap().iter().map(|it| it["kind"].clone()));
    let fixes = editor.at("codeAction", "(|putcc 1)");
    editor.at("hover", "(def (f x) x) (f)");
    let published = &editor.diagnostics[&editor.uri("main.qscm")];
    json!({
        "hover": hover["contents"],
        "signature comment": signature["documentation"],
        "parameter": signature["parameters"][0]["label"],
        "completion comment": item("along")["documentation"],
        "completion kind": item("point")["kind"],
        "outline kinds": kinds(&outline),
        "has children": outline[0].get("children").is_some(),
        "container": outline[1]["containerName"],
        "workspace kinds": kinds(&found),
        "has fixes": fixes != json!([]),
        "announces fixes": editor.announced["codeActionProvider"] != false,
        "rename": editor.announced["renameProvider"],
        "version": published["version"],
        "has related information": published["diagnostics"][0].get("relatedInformation").is_some(),
    })
}

#[test]
fn an_editor_that_offers_nothing_gets_the_basic_protocol() {
    let expected = json!({
        "hover": {"kind": "plaintext", "value": "(along p by)\n\nHow far along.\n\n(along point integer/pointer) → integer/pointer"},
        "signature comment": "How far along.\n\n(along point integer/pointer) → integer/pointer",
        "parameter": "p",
        "completion comment": "How far along.",
        "completion kind": 7,
        "outline kinds": [5, 8, 12],
        "has children": false,
        "container": "point",
        "workspace kinds": [5, 12],
        "has fixes": false,
        "announces fixes": false,
        "rename": true,
        "version": null,
        "has related information": false,
    });
    assert_eq!(answers(json!({})), expected);
    assert_eq!(answers(json!({"textDocument": {"hover": 5, "rename": []}})), expected);
}

#[test]
fn an_editor_that_offers_everything_gets_it() {
    let comment = json!({"kind": "markdown", "value": "How far along."});
    let expected = json!({
        "hover": {"kind": "markdown", "value": "```qscm\n(along p by)\n```\nHow far along.\n\n(along point integer/pointer) → integer/pointer"},
        "signature comment": {"kind": "markdown", "value": "How far along.\n\n(along point integer/pointer) → integer/pointer"},
        "parameter": [7, 8],
        "completion comment": comment,
        "completion kind": 22,
        "outline kinds": [23, 24],
        "has children": true,
        "container": null,
        "workspace kinds": [23, 24],
        "has fixes": true,
        "announces fixes": true,
        "rename": {"prepareProvider": true},
        "version": 1,
        "has related information": true,
    });
    assert_eq!(answers(all_capabilities()), expected);
}

#[test]
fn each_feature_gets_the_format_that_the_editor_prefers_for_it() {
    let mut capabilities = all_capabilities();
    capabilities["textDocument"]["hover"]["contentFormat"] =
        json!(["html", "plaintext", "markdown"]);
    let answers = answers(capabilities);
    assert_eq!(answers["hover"]["kind"], "plaintext");
    assert_eq!(answers["completion comment"]["kind"], "markdown");
}

#[test]
fn semantic_tokens_keep_to_the_names_that_the_editor_knows() {
    let known = json!({"tokenTypes": ["number", "function"], "tokenModifiers": ["defaultLibrary"]});
    let mut editor = Editor::able(&[], json!({"textDocument": {"semanticTokens": known}}));
    assert_eq!(
        editor.announced["semanticTokensProvider"]["legend"],
        json!({"tokenTypes": ["function", "number"], "tokenModifiers": ["defaultLibrary"]})
    );
    let tokens = editor.at("semanticTokens/full", "(def (f x) (+ x 1))");
    assert_eq!(tokens["data"], json!([[0, 6, 1, 0, 0], [0, 6, 1, 0, 1], [0, 4, 1, 1, 0]].concat()));
}

#[test]
fn quick_fixes_are_left_out_when_other_actions_are_asked_for() {
    let mut editor = Editor::start(&[]);
    for (only, is_empty) in [("source.organizeImports", true), ("quickfix", false)] {
        let mut params = editor.edit("main.qscm", "(|putcc 1)");
        params["context"]["only"] = json!([only]);
        assert_eq!(editor.ask("textDocument/codeAction", params) == json!([]), is_empty);
    }
}
