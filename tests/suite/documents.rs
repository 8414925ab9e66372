//! The programs in `examples/`, and the examples in the manual.

use std::fs;

use crate::support::{Folder, project};

#[test]
fn the_quine_prints_its_source() {
    let quine = project("examples/quine.qscm");
    assert_eq!(
        Folder::new().both_ways(quine.to_str().unwrap(), &[], "").ok(),
        fs::read_to_string(quine).unwrap()
    );
}

#[test]
fn the_examples_report_bad_input() {
    let folder = Folder::with(&[("a b", "one two\n")]);
    let run = |name: &str, arguments: &[&str], input: &str| {
        folder.both_ways(project("examples").join(name).to_str().unwrap(), arguments, input)
    };
    assert_eq!(
        run("wc.qscm", &["none", "a b"], "").fails(1, "wc: none: no such file").text(),
        "      1       2       8 a b\n"
    );
    run("json.qscm", &[], "[1,\n2,]").fails(1, "expected a value, at line 2, column 3");
    run("lisp.qscm", &[], "(car 1)").fails(1, "expected a pair");
}

#[test]
fn the_tutorials_commands_do_what_it_says() {
    assert!(follow("docs/tutorial.md") > 10);
}

#[test]
fn so_do_the_readmes() {
    assert!(follow("README.md") > 2);
}

#[test]
fn the_language_references_examples_give_what_it_says() {
    assert!(follow("docs/language.md") > 40);
}

#[test]
fn the_architecture_page_shows_what_the_passes_print() {
    assert!(follow("docs/architecture.md") > 5);
}

#[test]
fn the_command_references_examples_do_what_it_says() {
    assert!(follow("docs/commands.md") > 5);
}

#[test]
fn the_library_pages_tool_does_what_it_says() {
    assert!(follow("docs/library.md") > 0);
}

/// Runs the examples of a page in order, and gives the number of results that it has checked.
///
/// A `scheme` block that starts `; NAME.qscm` is saved under that name, and any other goes to
/// `check_results`. In a `console` block each `$` line is run, and must print the lines after it.
/// `...` stands for anything.
fn follow(page: &str) -> usize {
    let folder = Folder::new();
    folder.shell(&format!("cp -R '{}' .", project("qscm").display())).ok();
    let mut checked = 0;
    for block in fs::read_to_string(project(page)).unwrap().split("```").skip(1).step_by(2) {
        if let Some(source) = block.strip_prefix("scheme\n") {
            let comment = source.split(['\n', ':']).next().unwrap().strip_prefix("; ");
            match comment.filter(|name| name.ends_with(".qscm")) {
                Some(name) => folder.write(name, source),
                None => checked += check_results(&folder, source),
            }
        }
        for exchange in block.strip_prefix("console").unwrap_or_default().split("\n$ ").skip(1) {
            let (command, expected) = exchange.split_once('\n').unwrap_or((exchange, ""));
            let printed = folder.shell(&format!("{{ {command}; }} 2>&1")).text();
            assert!(
                matches(printed.trim_end(), expected.trim_end()),
                "$ {command}\n{printed}\nis not\n{expected}"
            );
            checked += 1;
        }
    }
    checked
}

/// Checks each line that ends in `; => VALUE`, `; fault: TEXT` or `; rejected: TEXT`, by evaluating
/// `source` up to the end of that line. Gives the number of such lines.
fn check_results(folder: &Folder, source: &str) -> usize {
    let (mut so_far, mut checked) = (String::new(), 0);
    for line in source.split_inclusive('\n') {
        so_far += line;
        let evaluate = || folder.qscm_on(&["eval", "-"], &so_far);
        if let Some((_, value)) = line.split_once("; => ") {
            assert_eq!(evaluate().ok(), value, "{so_far}");
        } else if let Some((_, text)) = line.split_once("; fault: ") {
            evaluate().fails(70, text.trim_end());
        } else if let Some((_, text)) = line.split_once("; rejected: ") {
            evaluate().fails(1, text.trim_end());
        } else {
            continue;
        }
        checked += 1;
    }
    assert!(checked > 0, "this example has neither a file name nor a result:\n{source}");
    checked
}

fn matches(text: &str, pattern: &str) -> bool {
    match pattern.split_once("...") {
        None => text == pattern,
        Some((start, rest)) => text.strip_prefix(start).is_some_and(|text| {
            (0..=text.len()).any(|skip| text.get(skip..).is_some_and(|text| matches(text, rest)))
        }),
    }
}
