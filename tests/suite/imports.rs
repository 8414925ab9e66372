//! Programs of several files, and their bundles.

use crate::support::{Folder, bare_compiler, execute};

/// What `main.qscm` prints: interpreted, compiled, and from its bundle.
#[track_caller]
fn output(folder: &Folder) -> String {
    let printed = folder.both_ways("main.qscm", &[], "").ok();
    let bundle = folder.qscm(&["bundle", "main.qscm"]).ok();
    assert_eq!(Folder::new().qscm_on(&["run", "-"], &bundle).ok(), printed);
    assert_eq!(
        Folder::new().qscm_on(&["compile", "-"], &bundle).ok(),
        folder.qscm(&["compile", "main.qscm"]).ok()
    );
    printed
}

#[test]
fn each_file_runs_once_before_its_importers() {
    let folder = Folder::with(&[
        (
            "main.qscm",
            "(putc #m) (import \"lib/a\") (import \"./lib/../base.qscm\") (import \"link\")",
        ),
        ("lib/a.qscm", "(import \"../base\") (putc #a)"),
        ("base.qscm", "(putc #b) ; no final newline"),
        ("base", "an executable that was built from base.qscm"),
    ]);
    std::os::unix::fs::symlink("lib/a.qscm", folder.path("link.qscm")).unwrap();
    assert_eq!(output(&folder), "bam");
}

#[test]
fn one_spelling_can_mean_a_different_file_in_each_folder() {
    let folder = Folder::with(&[
        ("main.qscm", "(import \"util\") (import \"x/a\") (import \"b\") (putc who)"),
        ("util.qscm", "(def who #1)"),
        ("x/util.qscm", "(def who #2)"),
        ("x/a.qscm", "(import \"util\") (putc who)"),
        ("b.qscm", "(import \"util\") (putc who)"),
    ]);
    assert_eq!(output(&folder), "211");
}

#[test]
fn a_def_of_an_imported_name_makes_a_new_global() {
    let folder = Folder::with(&[
        (
            "main.qscm",
            "(import \"a\") (putc x) (def x #m) (putc x) (show) (bump) (putc y) (def (f) (putc #g)) (f) (call-f)",
        ),
        (
            "a.qscm",
            "(def x #a) (def y #0) (def (show) (putc x)) (def (bump) (def y #1)) (def (f) (putc #f)) (def (call-f) (f))",
        ),
    ]);
    assert_eq!(output(&folder), "ama1gf");
}

#[test]
fn the_users_files_win_over_the_library_and_the_primitives() {
    let folder = Folder::with(&[
        (
            "main.qscm",
            "(import \"std/list\") (import \"./std/list\") (putc (length 0)) (putc (car 1 2)) (putc (%exit))",
        ),
        ("std/list.qscm", "(def (length l) #u) (def (car a b) #c) (def (%exit) #e)"),
    ]);
    assert_eq!(output(&folder), "uce");
}

#[test]
fn text_that_looks_like_a_marker_stays_text() {
    let folder = Folder::with(&[
        ("main.qscm", "(import \"a \\\"b\") (putc (get (+ text 1)))"),
        ("a \"b.qscm", "(def text \"\n))) file \\\"x\\\"\n\")\n(do (do (do 1\n))) ; file \"y\"\n"),
    ]);
    assert_eq!(output(&folder), ")");
}

#[test]
fn bad_imports_are_rejected() {
    let folder = Folder::with(&[
        ("a.qscm", "(import \"b\") (def x 1)"),
        ("b.qscm", "(def x 2) (def y 3)"),
        ("c.qscm", "(import \"main\")"),
    ]);
    for (source, message) in [
        ("(import \"a\") y", "`y` is not defined"),
        ("(import \"a\") (import \"b\") x", "two imports offer `x`"),
        ("(import \"c\")", "main.qscm imports c.qscm imports main.qscm"),
        ("(import \"std/lists\")", "did you mean `std/list`?"),
        ("(import \"std/sys\") (%exit 1)", "`%exit` is not defined"),
        ("(import \"std/list\") (%merge 0 0 0 0)", "`%merge` is not defined"),
        ("(do (import \"a\"))", "only allowed at the top level"),
        ("(import a)", "`import` takes one string"),
        ("(import \".\")", "it is a folder"),
    ] {
        folder.write("main.qscm", source);
        assert_eq!(
            folder.qscm(&["check", "main.qscm"]).fails(1, message).errors.matches("error:").count(),
            1
        );
    }
    folder.write("main.qscm", "(import \"a\") (import \"b\") (putc (+ #0 y))");
    assert_eq!(output(&folder), "3");
}

/// The stored form of a version 1 bundle, which every later release must read.
const STORED_BUNDLE: &str = "\
))) qscm bundle 1
))) file \"lib/letters.qscm\"
(def first #a)
))) import \"lib/letters\" \"lib/letters.qscm\"
))) file \"main.qscm\"
(import \"lib/letters\")
(putc first)
";

#[test]
fn a_bundle_is_the_files_under_marker_lines() {
    let folder = Folder::with(&[
        ("lib/letters.qscm", "(def first #a)"),
        ("main.qscm", "(import \"lib/letters\")\n(putc first)\n"),
    ]);
    assert_eq!(folder.qscm(&["bundle", "main.qscm"]).ok(), STORED_BUNDLE);
    assert_eq!(output(&folder), "a");
    let broken = STORED_BUNDLE.replace("putc first", "putc second");
    execute(&mut bare_compiler(), broken).fails(1, "main.qscm:2:7: error: `second` is not defined");
    folder
        .qscm_on(&["run", "-"], STORED_BUNDLE.replace("bundle 1", "bundle 2"))
        .fails(1, "version 1 bundle");
}

#[test]
fn a_file_under_two_hard_links_runs_once() {
    let folder = Folder::with(&[
        ("main.qscm", "(import \"a\") (import \"b\") (putc x)"),
        ("a.qscm", "(def x (putc #a))"),
    ]);
    folder.shell("ln a.qscm b.qscm").ok();
    assert_eq!(output(&folder), "aa");
}

#[test]
fn provide_hides_the_other_names_and_kinds() {
    let library =
        "(provide point) (provide one) (record point x) (record secret) (def one 1) (def two 2)
        (test \"its own tests see all\" (assert (= two 2)))";
    let with_main = |main: &str| Folder::with(&[("lib.qscm", library), ("main.qscm", main)]);
    let folder = with_main(
        "(import \"lib\") (def two 64) (match (make-point one) ((point x) (putc (+ x two))))",
    );
    assert_eq!(output(&folder), "A");
    folder.qscm(&["test", "lib.qscm"]).ok();
    for main in [
        "(import \"lib\") two",
        "(import \"lib\" as l) l:two",
        "(import \"lib\") (match 0 ((secret) 0))",
    ] {
        with_main(main).qscm(&["check", "main.qscm"]).fails(1, "is private to its file");
    }
}

#[test]
fn a_prefix_is_the_only_way_to_the_names_of_its_import() {
    let folder = Folder::with(&[(
        "main.qscm",
        "(import \"std/list\" as l) (putc (+ 64 (l:length (list 1))))",
    )]);
    assert_eq!(output(&folder), "A");
    folder.write("main.qscm", "(import \"std/list\" as l) (l:length 0) (reverse 0)");
    folder.qscm(&["check", "main.qscm"]).fails(1, "`reverse` is not defined");
}
