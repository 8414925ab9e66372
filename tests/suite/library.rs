//! The standard library, and its reference page.

use std::fs;

use crate::language::check_values;
use crate::support::{Folder, output_of, programs_in, project};

const LISTS: &str = "(import \"std/list\") (def (digits l) (fold (fun (a d) (+ (* a 10) d)) 0 l))";

#[test]
fn lists() {
    check_values(
        LISTS,
        &[
            ("(digits (append (list2 1 2) (list3 3 4 5)))", "12345"),
            ("(digits (reverse (list5 1 2 3 4 5)))", "54321"),
            ("(digits (map (fun (n) (* n n)) (range 1 4)))", "149"),
            ("(digits (append-map (fun (n) (list2 n 0)) (list2 1 2)))", "1020"),
            ("(digits (filter (fun (n) (> n 2)) (list4 1 4 2 3)))", "43"),
            ("(digits (append (take (range 1 4) 9) (drop (range 1 4) 2)))", "1233"),
            ("(+ (nth (range 5 9) 2) (last (list2 1 30)) (length (range 3 1)))", "37"),
            ("(digits (find (fun (n) (> n 1)) (range 0 4)))", "23"),
            (
                "(digits (list4 (any? car 0) (every? car 0) (member 9 (list1 1)) (any? (fun (n) n) (list2 0 7))))",
                "101",
            ),
            (
                "(digits (map cdr (sort (fun (a b) (< (car a) (car b))) (list4 (cons 2 1) (cons 1 2) (cons 2 3) (cons 1 4)))))",
                "2413",
            ),
            (
                "(let l (assoc-set 1 7 (list2 (cons 1 5) (cons 2 6))) (digits (list3 (length l) (cdr (assoc 1 l)) (assoc 3 l))))",
                "270",
            ),
            ("(car (sort > (map (fun (n) n) (append (range 0 2100000) 0))))", "2099999"),
        ],
    );
}

#[test]
fn math() {
    check_values(
        "(import \"std/math\")",
        &[
            ("(remainder -7 2)", "-1"),
            ("(remainder -9223372036854775808 -1)", "0"),
            ("(modulo -7 2)", "1"),
            ("(modulo 7 -2)", "-1"),
            ("(modulo 6 -2)", "0"),
            ("(+ (abs -3) (min 10 20) (max 100 -1))", "113"),
            ("(gcd -12 18)", "6"),
            ("(+ (power 3 4) (power 5 0))", "82"),
            ("(bit-xor (bit-and 12 10) (bit-or 1 2))", "11"),
            ("(shift-left 1 63)", "-9223372036854775808"),
            ("(shift-left 1 65)", "2"),
            ("(shift-right -8 1)", "-4"),
            ("(shift-right-unsigned -1 60)", "15"),
            ("(shift-right-unsigned -1 0)", "-1"),
            ("(bit-not 0)", "-1"),
        ],
    );
}

#[test]
fn strings() {
    check_values(
        "(import \"std/string\")",
        &[
            ("(string-length \"naïve\")", "6"),
            ("(+ (string<? \"ab\" \"abc\") (string<? \"z\" \"é\") (string<? \"a\" \"a\"))", "2"),
            ("(string-search \"banana\" \"nan\")", "2"),
            ("(string-search \"banana\" \"nab\")", "-1"),
            ("(string-search \"\" \"\")", "0"),
            ("(string-index \"abc\" #c)", "2"),
            (
                "(+ (string-ends-with? \"a.c\" \".c\") (string-ends-with? \"c\" \".c\") (string-starts-with? \"a\" \"ab\"))",
                "1",
            ),
            ("(string=? (string-join (string-split \",a,,b\" \",\") \"--\") \"--a----b\")", "1"),
            (
                "(string=? (string-append (string-trim \" \\ta b\\n\") (substring \"hello\" 1 3)) \"a bel\")",
                "1",
            ),
            ("(string=? (list->string (cdr (string->list (string-copy \"abc\")))) \"bc\")", "1"),
            ("(string->integer (integer->string -9223372036854775808) 0)", "-9223372036854775808"),
            ("(string->integer \"+9223372036854775807\" 0)", "9223372036854775807"),
            ("(string->integer \"9223372036854775808\" -1)", "-1"),
            (
                "(+ (string->integer \"\" 1) (string->integer \"-\" 10) (string->integer \"1x\" 100))",
                "111",
            ),
            (
                "(buffer-length (buffer-add-byte! (buffer-clear! (buffer-add-string! (make-buffer) \"abc\")) 0))",
                "1",
            ),
        ],
    );
}

#[test]
fn a_substring_that_ends_before_it_starts_is_a_fault() {
    crate::support::eval("(import \"std/string\") (substring \"abc\" 2 1)")
        .fails(70, "negative size");
}

#[test]
fn vectors_and_maps() {
    let prelude = format!(
        "{LISTS} (import \"std/map\") (import \"std/vector\") (import \"std/string\")
        (def squares (make-integer-map))
        (for-each (fun (n) (map-set! squares (* n 4294967296) (* n n))) (range -50000 50000))
        (def names (make-string-map))
        (def key (string-copy \"a\"))"
    );
    check_values(
        &prelude,
        &[
            ("(digits (vector->list (vector-resize (list->vector (list2 1 2)) 3)))", "120"),
            ("(vector-ref (vector-fill! (make-vector 2) 7) 1)", "7"),
            ("(map-count squares)", "100000"),
            ("(+ (map-get squares -12884901888 0) (map-get squares 1 100))", "109"),
            (
                "(do (map-set! names key 1) (set key #b) (map-set! names key 2) (map-set! names \"a\" 3))",
                "3",
            ),
            (
                "(digits (list3 (map-count names) (map-get names \"a\" 0) (map-get names \"b\" 0)))",
                "232",
            ),
            (
                "(digits (list4 (map-remove! names \"a\") (map-remove! names \"a\") (map-has? names \"a\") (map-count names)))",
                "1001",
            ),
            ("(get (car (map-keys names)))", "98"),
        ],
    );
}

#[test]
fn formatting() {
    let source = r#"(import "std/io") (import "std/list")
        (printf "%d|%5d|%-5d|%05d|%x|" (list5 -1 42 42 -42 -1))
        (printf "%c%3s%%%q%d" (list2 #a "%d"))"#;
    assert_eq!(output_of(source), "-1|   42|42   |-0042|ffffffffffffffff|a %d%%q%d");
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

/// The first import would win in silence, so a name may be shared only by aliases.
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
