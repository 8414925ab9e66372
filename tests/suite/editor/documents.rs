//! Which file a URI means: odd characters, other schemes, links and scripts.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};

use serde_json::json;

use super::client::{Editor, all_capabilities};
use crate::support::Folder;

const LIBRARY: &str = "(def (twice n) (* 2 n))";
const AT_DEFINITION: &str = "(def (|twice n) (* 2 n))";
const USER: &str = "(import \"lib\") (twice 1)";
const AT_USE: &str = "(import \"lib\") (|twice 1)";
const NONE: [&str; 0] = [];

#[test]
fn a_uri_may_have_any_character_unescaped() {
    for root in ["[a]^", "{b}|`\\\"<>", "c#d?e", "100%", "é 😀"] {
        let (library, main) = (format!("{root}/lib.qscm"), format!("{root}/main[1].qscm"));
        let mut editor =
            Editor::in_folder(Folder::with(&[(&library, LIBRARY)]), root, all_capabilities());
        assert_eq!(editor.symbols("twice"), [format!("twice {library}:0:6")]);
        let fixes = editor.at_in(&main, "codeAction", "(import \"lib\") (|twise 1)");
        assert_eq!(editor.messages(&main), ["0:16 `twise` is not defined"]);
        assert_eq!(editor.changed(&fixes[0]["edit"]), [USER]);
        let edit = editor.at_in(&main, "rename", AT_USE);
        assert_eq!(editor.changed_names(&edit), [library, main]);
    }
}

#[test]
fn a_file_or_a_folder_may_be_spelt_in_several_ways() {
    let folder = Folder::with(&[("[a]/lib.qscm", LIBRARY)]);
    let mut editor = Editor::in_folder(folder, "elsewhere", all_capabilities());
    let home = editor.folder.path("").display().to_string();
    for start in ["file:", "FILE://", "file://localhost"] {
        let uri = format!("{start}{home}%5ba%5D/main.qscm");
        editor.edit(&uri, "(import \"lib\") (twice)");
        assert_eq!(editor.messages(&uri), ["0:15 `twice` takes 1 argument, but is given 0"]);
        editor.close(&uri);
    }
    let [bare, escaped] =
        ["[a]", "%5Ba%5D/"].map(|it| json!([{"uri": editor.uri(it), "name": ""}]));
    for (added, removed, count) in [(bare, json!([]), 1), (json!([]), escaped, 0)] {
        let event = json!({"added": added, "removed": removed});
        editor.tell("workspace/didChangeWorkspaceFolders", json!({"event": event}));
        assert_eq!(editor.symbols("twice").len(), count);
    }
}

#[test]
fn a_document_under_another_scheme_gets_no_errors_and_no_edits() {
    let mut editor = Editor::start(&[("sub/lib.qscm", LIBRARY), ("lib.qscm", LIBRARY)]);
    let path = editor.folder.path("sub/main.qscm").display().to_string();
    let revision = format!("git:{path}?{{\"ref\":\"a/b\"}}");
    for uri in [&revision, "vscode-vfs://host/main.qscm", "file://host/main.qscm"] {
        let marked = "(import \"lib\") (|twice (twise)) (def old 1)";
        for request in ["prepareRename", "rename"] {
            assert_eq!(editor.at_in(uri, request, marked)["code"], -32803);
        }
        assert_eq!(editor.at_in(uri, "codeAction", "(def old 1) (|putcc 1)"), json!([]));
        editor.edit(uri, marked);
        assert_eq!(editor.messages(uri), NONE);
    }
    assert_eq!(editor.symbols("old"), NONE);
    for library in ["lib.qscm", "sub/lib.qscm"] {
        let edit = editor.at_in(library, "rename", AT_DEFINITION);
        assert_eq!(editor.changed_names(&edit), [library]);
        let found = editor.at_in(library, "references", AT_DEFINITION);
        assert_eq!(editor.places(&found), [format!("{library}:0:6")]);
    }
    let found = editor.at_in(&revision, "definition", AT_USE);
    assert_eq!(editor.place(&found), "sub/lib.qscm:0:6");
}

#[test]
fn an_untitled_document_is_checked_and_renamed() {
    let mut editor = Editor::start(&[("lib.qscm", LIBRARY), ("sub/near.qscm", "(def near 1)")]);
    for uri in ["untitled:Untitled-1", "file://"] {
        editor.edit(uri, "(import \"lib\") (twice oops)");
        assert_eq!(editor.messages(uri), ["0:22 `oops` is not defined"]);
        let edit = editor.at_in("lib.qscm", "rename", AT_DEFINITION);
        assert_eq!(editor.changed_names(&edit).iter().filter(|name| *name == uri).count(), 1);
        editor.close(uri);
        assert_eq!(editor.messages(uri), NONE);
    }
    let uri = format!("untitled:{}", editor.folder.path("sub/new.qscm").display());
    editor.edit(&uri, "(import \"near\") near oops");
    assert_eq!(editor.messages(&uri), ["0:21 `oops` is not defined"]);
}

#[test]
fn rename_reaches_scripts_whatever_their_names() {
    let folder = Folder::with(&[("lib.qscm", LIBRARY), ("notes", USER)]);
    for (name, first_line) in [
        ("a", "#!/usr/bin/env -S qscm run --\n"),
        ("b", "#! /opt/bin/qscm\r\n"),
        ("c.cgi", "#!/usr/bin/env qscm\n"),
        ("other", "#!/opt/qscm/bin/scheme\n"),
        ("shell", "#!/bin/sh\n; qscm\n"),
    ] {
        folder.write(name, format!("{first_line}{USER}"));
    }
    fs::set_permissions(folder.path("c.cgi"), PermissionsExt::from_mode(0o755)).unwrap();
    folder.shell("mkfifo pipe").ok();
    let mut editor = Editor::in_folder(folder, "", all_capabilities());
    let edit = editor.at_in("lib.qscm", "rename", AT_DEFINITION);
    assert_eq!(editor.changed_names(&edit), ["a", "b", "c.cgi", "lib.qscm"]);
    assert_eq!(
        editor.changed(&edit)[0],
        "#!/usr/bin/env -S qscm run --\n(import \"lib\") (fresh 1)"
    );
}

#[test]
fn a_script_is_a_source_only_if_its_interpreter_is_qscm() {
    let scripts = [
        "#!/usr/bin/qscm run",
        "#!/usr/bin/qscm-1.2\trun",
        "#!/usr/bin/env /opt/qscm.exe",
        "#!/usr/bin/env -Sqscm run",
        "#!/usr/bin/env -vS qscm run",
        "#!/usr/bin/env --split-string=qscm run",
        "#!/usr/bin/env -S -i -uSHELL -C /tmp --unset HOME -- A=1 B='x y' qscm run",
        "#!/usr/bin/env -S qscm run # it's a script",
    ];
    let others = [
        "#!/bin/sh # qscm-ish",
        "#!/bin/sh qscm",
        "#!/usr/bin/qscm-ish",
        "#!/usr/bin/env",
        "#!/usr/bin/env python3 qscm.py",
        "#!/usr/bin/env -S sh -c qscm",
        "#!/usr/bin/env -S -u qscm sh",
        "#!/usr/bin/env -S --chdir /opt/qscm sh",
        "#!/usr/bin/env -S TOOL=/bin/qscm sh",
    ];
    let folder = Folder::with(&[]);
    let lines: Vec<_> = scripts.into_iter().chain(others).collect();
    for (number, line) in lines.iter().enumerate() {
        folder.write(&format!("script{number:02}"), format!("{line}\n(def n{number} 0)"));
    }
    let mut editor = Editor::in_folder(folder, "", all_capabilities());
    let found = editor.ask("workspace/symbol", json!({"query": ""}));
    let line_of = |name: &str| lines[name[1..].parse::<usize>().unwrap()];
    let found: Vec<_> = super::strings(&found, "name").iter().map(|name| line_of(name)).collect();
    assert_eq!(found, scripts);
}

/// `lib.qscm`, with a symbolic link, a hard link and a linked folder that all lead to it.
fn editor_with_links() -> (Editor, [&'static str; 3]) {
    let folder = Folder::with(&[("lib.qscm", LIBRARY)]);
    symlink("lib.qscm", folder.path("soft.qscm")).unwrap();
    fs::hard_link(folder.path("lib.qscm"), folder.path("hard.qscm")).unwrap();
    symlink(".", folder.path("here")).unwrap();
    (Editor::in_folder(folder, "", all_capabilities()), ["soft.qscm", "hard.qscm", "here/lib.qscm"])
}

#[test]
fn each_name_of_an_open_file_has_its_own_buffer() {
    let (mut editor, links) = editor_with_links();
    editor.edit("main.qscm", USER);
    for [kept, closed] in links.into_iter().flat_map(|it| [["lib.qscm", it], [it, "lib.qscm"]]) {
        editor.edit(kept, "(def (other) one)");
        editor.edit(closed, LIBRARY);
        assert_eq!(editor.messages("main.qscm").len(), 1, "opening {closed} hid unsaved text");
        editor.edit(closed, "(def (twice n) two)");
        assert_eq!(editor.messages(kept), ["0:13 `one` is not defined"]);
        assert_eq!(editor.messages(closed), ["0:15 `two` is not defined"]);
        assert_eq!(editor.messages("main.qscm"), NONE);
        editor.close(closed);
        assert_eq!(editor.messages(closed), NONE);
        editor.edit(kept, "(def (other) three)");
        assert_eq!(editor.messages(kept), ["0:13 `three` is not defined"]);
        assert_eq!(editor.messages("main.qscm"), ["0:16 `twice` is not defined"]);
        editor.close(kept);
        assert_eq!(editor.messages("main.qscm"), NONE);
    }
}

#[test]
fn a_linked_file_is_one_file_to_rename() {
    let (mut editor, _) = editor_with_links();
    editor.folder.write("user.qscm", "(import \"hard\") (twice 2)");
    assert_eq!(editor.symbols("twice").len(), 1);
    let edit = editor.at("rename", AT_USE);
    assert_eq!(editor.changed_names(&edit), ["lib.qscm", "main.qscm", "user.qscm"]);

    editor.edit("soft.qscm", LIBRARY);
    editor.edit("lib.qscm", &format!("; Moved down.\n{LIBRARY}"));
    let edit = editor.at_in("hard.qscm", "rename", AT_DEFINITION);
    assert_eq!(editor.changed_names(&edit), ["hard.qscm", "main.qscm", "soft.qscm", "user.qscm"]);
    assert_eq!(editor.changed(&edit)[2], "(def (fresh n) (* 2 n))");
}

#[test]
fn a_buffer_follows_its_link_when_the_link_changes() {
    let (mut editor, _) = editor_with_links();
    editor.edit("main.qscm", USER);
    editor.edit("soft.qscm", "(def (other) 1)");
    assert_eq!(editor.messages("main.qscm"), ["0:16 `twice` is not defined"]);
    fs::remove_file(editor.folder.path("soft.qscm")).unwrap();
    assert_eq!(editor.messages("main.qscm"), NONE);
    editor.edit("soft.qscm", "oops");
    assert_eq!(editor.messages("soft.qscm"), ["0:0 `oops` is not defined"]);
}

#[test]
fn linked_folders_are_searched_but_not_those_above_the_root() {
    let user = "(import \"../root/lib\") (twice 1)";
    let folder = Folder::with(&[
        ("root/lib.qscm", LIBRARY),
        ("linked/user.qscm", user),
        ("unrelated/user.qscm", user),
    ]);
    symlink("../linked", folder.path("root/vendor")).unwrap();
    symlink("..", folder.path("root/up")).unwrap();
    symlink("root", folder.path("alias")).unwrap();
    let mut editor = Editor::in_folder(folder, "alias", all_capabilities());
    let edit = editor.at_in("alias/main.qscm", "rename", AT_USE);
    assert_eq!(
        editor.changed_names(&edit),
        ["alias/lib.qscm", "alias/main.qscm", "linked/user.qscm"]
    );
}
