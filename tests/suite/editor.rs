//! `qscm lsp`.

mod capabilities;
mod client;
#[cfg(unix)]
mod documents;
mod searches;

use serde_json::{Value, json};

use crate::support::{project, setting_from_environment};
use client::Editor;

const SHAPES: &str = "; A place.\n(record point x (mut y))\n\n; How far along.\n(def (along p by) (+ (point-x p) by))\n";

fn strings<'v>(items: &'v Value, key: &str) -> Vec<&'v str> {
    items.as_array().unwrap().iter().map(|item| item[key].as_str().unwrap()).collect()
}

#[test]
fn messages_follow_imports_and_unsaved_buffers() {
    let mut editor = Editor::start(&[("a b.qscm", "(def (f) (oops))")]);
    editor.edit("main.qscm", "(import \"a b\") (import \"new\") (f) (g)");
    assert_eq!(editor.messages("a b.qscm"), ["0:10 `oops` is not defined"]);
    assert!(editor.messages("main.qscm")[0].starts_with("0:23 cannot import"));
    editor.edit("new.qscm", "(def (h) 1)");
    assert_eq!(editor.messages("main.qscm"), ["0:35 `g` is not defined"]);
    editor.edit("new.qscm", "(def (g x) 1)");
    editor.folder.write("a b.qscm", "(def (f) 1)");
    assert_eq!(editor.messages("a b.qscm"), [""; 0]);
    assert_eq!(editor.messages("main.qscm"), ["0:34 `g` takes 1 argument, but is given 0"]);
    editor.close("main.qscm");
    assert_eq!(editor.messages("main.qscm"), [""; 0]);
}

#[test]
fn columns_are_in_the_agreed_units() {
    for (offered, column) in [(json!(null), 9), (json!(["utf-8"]), 12), (json!(["x", "utf-32"]), 8)]
    {
        let mut editor = Editor::able(&[], json!({"general": {"positionEncodings": offered}}));
        editor.edit("main.qscm", "1\r2\r\n\"é😀\" 1  car");
        let at = |character| json!({"line": 2, "character": character});
        let change = json!({"range": {"start": at(column), "end": at(column + 1)}, "text": "zz"});
        let document = json!({"uri": editor.uri("main.qscm"), "version": 2});
        editor.tell(
            "textDocument/didChange",
            json!({"textDocument": document, "contentChanges": [change]}),
        );
        assert_eq!(editor.messages("main.qscm"), [format!("2:{column} `zzar` is not defined")]);
    }
}

#[test]
fn quick_fixes_mend_a_name_and_add_an_import() {
    for (marked, mended) in [
        ("(def (square n) n) (sq|are 1)", "(def (square n) n) (square 1)"),
        ("; Top.\r\n\r\n(rev|erse 0)", "; Top.\r\n\r\n(import \"std/list\")\r\n\r\n(reverse 0)"),
        (
            "(import \"std/io\") ; why\n(|abs 1)",
            "(import \"std/io\") ; why\n(import \"std/math\")\n(abs 1)",
        ),
    ] {
        let mut editor = Editor::start(&[]);
        let actions = editor.at("codeAction", marked);
        assert_eq!(editor.changed(&actions[0]["edit"]), [mended]);
    }
    assert_eq!(Editor::start(&[]).at("codeAction", "(oops)\n(pu|tc 1)"), json!([]));
}

#[test]
fn definitions_are_found_even_while_a_form_is_unclosed() {
    let mut editor = Editor::start(&[("shapes.qscm", SHAPES)]);
    for (marked, place) in [
        ("(import \"shapes\") (al|ong 0 1)", "shapes.qscm:4:6"),
        ("(import \"shapes\") (set-point-y!| 0 1)", "shapes.qscm:1:21"),
        ("(import \"shapes\") (match 0 ((|point _ _) 1))", "shapes.qscm:1:8"),
        ("(import \"sha|pes\")", "shapes.qscm:0:0"),
        ("(def (f x) (let x (+ |x 1) x))", "main.qscm:0:8"),
        ("(def (f x) (if (|g \"x\n(def (g) 1)", "main.qscm:1:6"),
    ] {
        let found = editor.at("definition", marked);
        assert_eq!(editor.place(&found), place, "{marked}");
    }
    assert_eq!(editor.messages("main.qscm"), ["0:18 this string never ends"]);
    let found = editor.at("definition", "(import \"std/list\") (|fold + 0 0)");
    let place = editor.place(&found);
    let [name, line, _] = place.split(':').collect::<Vec<_>>()[..] else { panic!("{place}") };
    let text = editor.folder.read(name);
    assert!(text.lines().nth(line.parse().unwrap()).unwrap().starts_with("(def (fold "));
    editor.edit(name, &text);
    assert_eq!(editor.messages(name), [""; 0]);
}

#[test]
fn definitions_are_found_in_packages() {
    let manifest = "[dependencies]\nplane = { path = 'elsewhere' }";
    let mut editor = Editor::start(&[("qscm.toml", manifest), ("elsewhere/shapes.qscm", SHAPES)]);
    let found = editor.at("definition", "(import \"@plane/shapes\") (al|ong 0 1)");
    assert_eq!(editor.place(&found), "elsewhere/shapes.qscm:4:6");
}

#[test]
fn references_and_renaming_reach_files_that_are_not_open() {
    let user =
        "(import \"../shapes\") (def (f point) (match point ((point x _) (make-point x 0))))";
    let mut editor = Editor::start(&[
        ("shapes.qscm", SHAPES),
        ("z/user.qscm", user),
        ("other.qscm", "(record point x)"),
    ]);
    let found = editor.at("references", "(import \"shapes\") (point|-x 0)");
    let places = editor.places(&found);
    assert_eq!(places, ["shapes.qscm:1:14", "main.qscm:0:19", "shapes.qscm:4:22"]);

    let edit = editor.at("rename", "(import \"shapes\") (set-po|int-y! (point? 0) 1)");
    let renamed_user =
        "(import \"../shapes\") (def (f point) (match point ((fresh x _) (make-fresh x 0))))";
    let main = "(import \"shapes\") (set-fresh-y! (fresh? 0) 1)";
    assert_eq!(editor.changed(&edit), [main, &SHAPES.replace("point", "fresh"), renamed_user]);

    let mut whole = editor.edit("main.qscm", "(import \"shapes\") (|point-y 0)");
    whole["newName"] = "point-up".into();
    let edit = editor.ask("textDocument/rename", whole);
    assert_eq!(
        editor.changed(&edit),
        ["(import \"shapes\") (point-up 0)", &SHAPES.replace("mut y", "mut up")]
    );
}

#[test]
fn renaming_never_changes_what_a_name_means() {
    let mut editor = Editor::start(&[("count.qscm", "(def count 0)")]);
    for (marked, why) in [
        ("(def (f |a fresh) a)", "would clash"),
        ("(def fresh 1) (def (f |a) (+ a fresh))", "would clash"),
        ("(def fresh 1) (def |a 2)", "would clash"),
        ("(import \"std/list\") (|map car 0)", "standard library"),
        ("(def old car) (def (|car x) (old x))", "is a primitive"),
        ("(extern \"\" (|f () int))", "is an extern"),
        ("(def |a 1) (let (a))", "an error hides"),
    ] {
        let refusal = editor.at("rename", marked);
        assert!(
            refusal["message"].as_str().is_some_and(|it| it.contains(why)),
            "{marked}: {refusal}"
        );
    }
    let edit = editor.at("rename", "(import \"count\") (def |count (+ count 1))");
    assert_eq!(
        editor.changed(&edit),
        ["(def fresh 0)", "(import \"count\") (def fresh (+ fresh 1))"]
    );
    let edit = editor.at("rename", "(import \"count\") (def |count 5) count");
    assert_eq!(editor.changed(&edit), ["(import \"count\") (def fresh 5) fresh"]);
}

#[test]
fn hover_and_signature_help_give_the_parameters() {
    let mut editor = Editor::start(&[("shapes.qscm", SHAPES)]);
    for (marked, usage, comment) in [
        (
            "(import \"shapes\") (al|ong 0 1)",
            "(along p by)",
            "How far along.\n\n(along point integer/pointer) → integer/pointer",
        ),
        ("(import \"shapes\") |make-point", "(make-point x y)", "A place."),
        ("(import \"std/math\") |bit-or", "(bit-or a b)", "The bits that are set in either."),
        ("(def size 4) ; in bytes\n|size", "size", "in bytes"),
        ("(loop next ((a 1)) (|next a))", "(next a)", ""),
        ("(|car 0)", "(car pair)", "The first part of a pair."),
        ("(as|sert 0)", "(assert condition)", "A fault if the condition is 0."),
    ] {
        assert_eq!(
            editor.at("hover", marked)["contents"]["value"],
            format!("```qscm\n{usage}\n```\n{comment}")
        );
    }
    for (call, active) in
        [("(along |", 0), ("(along (car #() |", 1), ("(along 1|)", 0), ("(cond ((along 1 |", 1)]
    {
        let help = editor.at("signatureHelp", &format!("(import \"shapes\")\n(def (f) {call}"));
        assert_eq!(
            (&help["signatures"][0]["label"], &help["activeParameter"]),
            (&json!("(along p by)"), &json!(active))
        );
    }
}

#[test]
fn completion_offers_what_is_in_scope() {
    let mut editor = Editor::start(&[("shapes.qscm", SHAPES)]);
    let found = editor.at("completion", "(import \"shapes\")\n(def (f outer) (let gone 1 2) (let inner 1 (cond ((po|\n(def last-one 1)");
    let labels = strings(&found, "label");
    assert_eq!(labels[..4], ["inner", "outer", "f", "last-one"]);
    assert!(["point-x", "car", "match"].iter().all(|name| labels.contains(name)));
    assert!(labels.iter().all(|name| *name != "gone" && !name.contains('%')));
    let reverse = &found[labels.iter().position(|name| *name == "reverse").unwrap()];
    assert_eq!(reverse["additionalTextEdits"][0]["newText"], "(import \"std/list\")\n");
    let found = editor.at("completion", "(import \"s|\")");
    assert!(["std/io", "shapes"].iter().all(|name| strings(&found, "label").contains(name)));
    assert_eq!(editor.at("completion", "1 ; a |"), Value::Null);
}

#[test]
fn symbols_formatting_and_tokens() {
    let mut editor = Editor::start(&[("shapes.qscm", SHAPES)]);
    let symbols =
        editor.at("documentSymbol", &format!("{SHAPES}(test \"t\" 1) (def n 1) (def n 2)"));
    assert_eq!(strings(&symbols, "name"), ["point", "along", "test t", "n"]);
    assert_eq!(strings(&symbols[0]["children"], "name"), ["x", "y"]);
    assert_eq!(
        strings(&editor.ask("workspace/symbol", json!({"query": "ALO"})), "name"),
        ["along"; 2]
    );

    let edits = editor.at("formatting", "(test \"é\"  \n\u{a0}é\n       2)\n\n\n");
    assert_eq!(editor.applied("main.qscm", &edits), "(test \"é\"\n  é\n  2)\n");

    let tokens = editor.at("semanticTokens/full", "(def (f list) ; é\n (list #( \"a\nb\" car))");
    let expected = [
        [0, 1, 3, 0, 0],
        [0, 5, 1, 1, 1],
        [0, 2, 4, 3, 1],
        [0, 6, 3, 8, 0],
        [1, 2, 4, 3, 0],
        [0, 5, 2, 7, 0],
        [0, 3, 2, 6, 0],
        [1, 0, 2, 6, 0],
        [0, 3, 3, 1, 2],
    ];
    assert_eq!(tokens["data"], json!(expected.concat()));
}

#[test]
fn bad_messages_do_not_end_it_and_nothing_is_run() {
    let mut editor = Editor::start(&[]);
    editor.send("{not json");
    assert_eq!(editor.response()["error"]["code"], -32700);
    editor.send("[1]");
    assert_eq!(editor.response()["error"]["code"], -32600);
    editor.send_bytes(b"junk\xff\r\nContent-Length: 99999999999999\r\n\r\n{}");
    editor.tell("textDocument/didOpen", json!({"textDocument": 5}));
    editor.send(r#"{"id": 2, "method": "\ud800"}"#);
    assert_eq!(editor.response()["error"]["code"], -32601);
    assert_eq!(editor.ask("textDocument/hover", json!({}))["code"], -32602);
    editor.edit(
        "main.qscm",
        "(import \"std/sys\") (extern \"none.h\" (f () int)) (write-file \"made\" \"\")",
    );
    assert_eq!(editor.messages("main.qscm"), [""; 0]);
    assert!(!editor.folder.path("made").exists());
    editor.edit("main.qscm", "(import \"/dev/stdin\")");
    assert!(editor.messages("main.qscm")[0].ends_with("it is not a regular file"));
    assert_eq!(editor.ask("shutdown", Value::Null), Value::Null);
    editor.tell("exit", Value::Null);
    assert!(editor.server.wait().unwrap().success());
}

#[test]
fn any_request_is_answered_in_a_half_typed_file() {
    const REQUESTS: &str = "hover definition references prepareRename rename completion signatureHelp \
                            documentSymbol formatting semanticTokens/full codeAction";
    let source =
        std::fs::read_to_string(project("examples/grep.qscm")).unwrap().replace('|', "") + SHAPES;
    let (mut editor, first) = (Editor::start(&[]), setting_from_environment("QSCM_SEED", 0));
    for seed in first..first + setting_from_environment("QSCM_MUTANTS", 60) {
        let (mut random, mut text) =
            (fastrand::Rng::with_seed(seed), source.chars().collect::<Vec<_>>());
        let mut at = 0;
        for _ in 0..3 {
            at = random.usize(..text.len());
            let end = text.len().min(at + random.choice([0, 1, 9, 200]).unwrap());
            text.splice(
                at..end,
                random
                    .choice(["", "(", ")", "\"", "#", "😀", "\n(", ";", "\\", "(record "])
                    .unwrap()
                    .chars(),
            );
        }
        text.insert((at + random.usize(..3)).min(text.len()), '|');
        let params = editor.edit("main.qscm", &text.into_iter().collect::<String>());
        for request in REQUESTS.split_whitespace() {
            let code = &editor.ask(&format!("textDocument/{request}"), params.clone())["code"];
            assert!(code.is_null() || *code == -32803, "seed {seed}: {request} gives {code}");
        }
    }
}

#[test]
fn a_large_program_is_answered_before_its_slow_warnings() {
    let mut editor = Editor::start(&[]);
    let filler = format!("(list {})", "1 ".repeat(20_000));
    editor.edit(
        "main.qscm",
        &format!("(record box item) (def full (make-box 1)) {filler}\n(get (box-item full))"),
    );
    assert_eq!(editor.receive()["params"]["diagnostics"], json!([]));
    editor.receive();
    assert_eq!(
        editor.messages("main.qscm"),
        ["1:0 `get` needs a pointer, but is given the integer 1"]
    );
}

#[test]
fn a_name_is_renamed_behind_its_prefix_and_in_its_provide() {
    let mut editor =
        Editor::start(&[("lib.qscm", "(provide twice) (def (twice n) (* 2 n)) (def hidden 0)")]);
    let edit = editor.at("rename", "(import \"lib\" as l) (l:tw|ice 1)");
    assert_eq!(
        editor.changed(&edit),
        [
            "(provide fresh) (def (fresh n) (* 2 n)) (def hidden 0)",
            "(import \"lib\" as l) (l:fresh 1)"
        ]
    );
    let offers = editor.at("completion", "(import \"lib\" as l) (l:|)").to_string();
    assert!(offers.contains("\"l:twice\"") && !offers.contains("hidden"));
}
