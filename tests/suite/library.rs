//! The standard library, and its reference page.

mod csv;
mod float;
mod json;
mod options;
mod regex;
mod system;

use std::fs;

use crate::support::{Folder, eval, output_of, programs_in, project};

#[test]
fn its_own_tests_pass_both_ways() {
    let report =
        Folder::new().qscm(&["test", "--compiled", project("tests/std").to_str().unwrap()]).ok();
    assert!(report.ends_with("\n53 passed, 0 failed\n"), "{report}");
}

#[test]
fn lines_arguments_errors_and_exit() {
    let source = r#"(import "std/io") (import "std/list") (import "std/string") (import "std/sys")
        (loop next ((line (read-line))) (cond (line (printf "%d " (list1 (string-length line))) (next (read-line)))))
        (eprint (string-join (arguments) "|"))
        (exit 259)
        (print "unreached")"#;
    let input = format!("ab\r\n\n{}\nlast", "x".repeat(300_000));
    let outcome =
        Folder::with(&[("main.qscm", source)]).both_ways("main.qscm", &["-x", "", "é b"], input);
    assert_eq!(
        (outcome.status, outcome.text().as_str(), outcome.errors.as_str()),
        (3, "2 0 300000 4 ", "-x||é b")
    );
}

#[test]
fn files() {
    let source = r#"(import "std/io") (import "std/sys")
        (def (try result) (print-line (if result "done" (file-error))))
        (try (write-file-bytes "data" "a\0b" 3))
        (try (append-file "data" "cd"))
        (print-integer (cdr (read-file-bytes "data")))
        (print-line (+ (read-file "data") 2))
        (print-integer (file-error))
        (try (read-file "missing"))
        (try (read-file "."))
        (try (write-file "data/below" ""))"#;
    let expected =
        "done\ndone\n5bcd\n0no such file or folder\nit is a folder\nno such file or folder\n";
    assert_eq!(output_of(source), expected);
}

#[test]
fn doc_shows_what_a_module_provides_and_keeps_comments_as_text() {
    let source = "; Tiles <b>.\n\n(provide tile area side|s)\n(import \"missing\")\n\
        ; A square.\n(record tile ; of one size\n  (mut side))\n(def (hidden) 1)\n\
        ; Its `a<b` [area](x),\n; or `.\n(def (area it) 1)\n(def side|s 4) ; How many.\n";
    let page = "## \\<stdin>\n\nTiles \\<b>.\n\n| name | meaning |\n|---|---|\n\
        | `(record tile (mut side))` | A square. |\n\
        | `(area it)` | Its `a<b` \\[area](x), or \\`. |\n| `side\\|s` | How many. |\n";
    let folder = Folder::new();
    assert_eq!(folder.qscm_on(&["doc", "-"], source).ok(), page);
    let page = folder.qscm_on(&["doc", "-"], "(provide tile-side) (record tile side)").ok();
    assert!(page.ends_with("|\n| `tile-side` |  |\n"), "{page}");
    folder.qscm_on(&["doc", "-"], "(def (a)").fails(1, "<stdin>:1:1");
    folder.qscm(&["doc", "none.qscm"]).fails(1, "cannot read `none.qscm`");
}

#[test]
fn only_the_library_imports_the_parts_of_its_modules() {
    eval("(import \"std/regex/parse\")").fails(1, "has no module");
    assert!(!eval("(deepest)").errors.contains("std/json"));
    eval("(make-json-null)").fails(1, "std/json");
}

#[test]
fn the_reference_page_is_in_step_with_the_modules() {
    let path = project("docs/library.md");
    let page = fs::read_to_string(&path).unwrap();
    let mut expected = page.split("\n## ").next().unwrap().to_owned();
    for module in programs_in("qscm/std") {
        let name = module.file_stem().unwrap().to_str().unwrap();
        qscm::Program::from_source("built in", format!("(import \"std/{name}\")").as_bytes())
            .unwrap();
        expected += &format!("\n{}", Folder::new().qscm(&["doc", &format!("std/{name}")]).ok());
    }
    assert!(!expected.contains("|  |"), "a name has no comment");
    if std::env::var_os("QSCM_UPDATE_DOCS").is_some() {
        fs::write(path, expected).unwrap();
    } else {
        assert!(
            page == expected,
            "docs/library.md is out of date: run this test with QSCM_UPDATE_DOCS=1"
        );
    }
}

/// If two modules had one name, the first import would silently win. So only aliases of one
/// function may share a name.
#[test]
fn no_two_modules_offer_one_name() {
    let page = fs::read_to_string(project("docs/library.md")).unwrap();
    let rows = page.lines().filter_map(|line| line.strip_prefix("| `"));
    let names = rows.filter_map(|row| {
        row.trim_start_matches("(record ").trim_start_matches('(').split([' ', ')', '`']).next()
    });
    let mut seen = std::collections::HashSet::new();
    assert_eq!(names.filter(|name| !seen.insert(*name)).collect::<Vec<_>>(), ["file-error"]);
}

#[test]
fn an_import_costs_only_what_is_used() {
    let compile = |source: &str| Folder::new().qscm_on(&["compile", "-"], source).ok();
    let import = |module: &std::path::PathBuf| {
        format!("(import \"std/{}\") ", module.file_stem().unwrap().display())
    };
    // An `extern` brings in the runtime's support for C, used or not.
    let modules = programs_in("qscm/std").into_iter().filter(|path| !path.ends_with("c.qscm"));
    let imports: String = modules.map(|module| import(&module)).collect();
    assert_eq!(compile(&(imports + "(putc 1)")), compile("(putc 1)"));
    assert!(!compile("(putc 1)").contains("struct qs_file"));
}
