//! The standard library, and its reference page.

use std::fs;

use crate::support::{Folder, output_of, programs_in, project};

#[test]
fn its_own_tests_pass_both_ways() {
    let report =
        Folder::new().qscm(&["test", "--compiled", project("tests/std").to_str().unwrap()]).ok();
    assert!(report.ends_with("\n27 passed, 0 failed\n"), "{report}");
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

/// A module's section: its opening comment, then each public name with the comment above it.
fn section(name: &str, source: &str) -> String {
    let mut text = format!("\n## std/{name}\n\n");
    let mut comment: Vec<&str> = Vec::new();
    for (index, paragraph) in source.split("\n\n").enumerate() {
        for line in paragraph.lines() {
            if let Some(words) = line.strip_prefix("; ") {
                comment.push(words);
            } else if let Some(header) = line
                .strip_prefix("(def ")
                .filter(|header| !header.trim_start_matches('(').starts_with('%'))
            {
                // An alias of a primitive has its parameters in its comment.
                let whole = if header.starts_with('(') {
                    format!("{}) {}", header.split(')').next().unwrap(), comment.join(" "))
                } else {
                    comment.join(" ")
                };
                let end = if whole.starts_with('(') {
                    whole.find(") ").map(|at| at + 1)
                } else {
                    whole.find(' ')
                };
                let (call, meaning) = whole.split_at(end.expect(line));
                assert!(meaning.len() > 1, "{line}");
                text += &format!("| `{call}` |{meaning} |\n");
            }
        }
        if index == 0 {
            text += &format!("{}\n\n| function | meaning |\n|---|---|\n", comment.join("\n"));
        }
        comment.clear();
    }
    text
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
        expected += &section(name, &fs::read_to_string(&module).unwrap());
    }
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
    let names = rows.filter_map(|row| row.trim_start_matches('(').split([' ', ')', '`']).next());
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
