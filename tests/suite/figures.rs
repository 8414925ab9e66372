//! The figures in the manual that can be counted: lines of code, sizes in bytes, and passes.
//!
//! Only lines of code count, so a comment is free. These tests set no limit: when a figure changes,
//! write the new figure in the manual.

use std::collections::BTreeSet;
use std::fs;

use qscm::{CompileOptions, Program};

use crate::ladder::{can_climb, short_ladder};
use crate::support::{Folder, project};

/// How each row of the ladder's first table starts, and the row's files as shell patterns.
const RUNGS: [(&str, &str); 6] = [
    ("the climb", "ladder/climb ladder/rungs.sh ladder/bundle.sh"),
    ("1, the seed", "ladder/1-seed.hex"),
    ("2, hex", "ladder/2-labels.hex"),
    ("3, Post's floor", "ladder/3-*.hex"),
    ("3, Post's compiler", "ladder/3-*.post"),
    ("4, a qscm", "ladder/4-*.post"),
];

fn read(path: &str) -> String {
    fs::read_to_string(project(path)).unwrap()
}

/// The number that starts a cell of `page`, in the row that starts with `row`. Columns are from 1.
fn figure(page: &str, row: &str, column: usize) -> usize {
    let (text, start) = (read(page), format!("| {row}"));
    let line = text.lines().find(|line| line.starts_with(&start));
    let line = line.unwrap_or_else(|| panic!("{page} has no row `{row}`"));
    let cell = line.split('|').nth(column).unwrap();
    cell.split_whitespace().next().unwrap().replace(',', "").parse().unwrap()
}

#[track_caller]
fn check_figure(page: &str, row: &str, column: usize, actual: usize) {
    assert!(figure(page, row, column) == actual, "{page}: `{row}` should say {actual}");
}

/// The lines of a file that are neither blank nor only a comment.
fn lines_of_code(path: &str) -> usize {
    let extension = path.rsplit('.').next().unwrap();
    let mut is_in_comment = false;
    let mut count = 0;
    for line in read(path).lines().map(str::trim).filter(|line| !line.is_empty()) {
        let is_comment = match extension {
            "c" | "h" => {
                let is_block = is_in_comment || line.starts_with("/*");
                is_in_comment = is_block && !line.contains("*/");
                is_block || line.starts_with("//")
            }
            "qscm" => line.starts_with(';'),
            _ => line.starts_with('#'),
        };
        count += usize::from(!is_comment);
    }
    count
}

/// The lines of code in the files that `find` selects, given these arguments.
fn lines_in(arguments: &str) -> usize {
    let script = format!("cd '{}' && find {arguments} -type f", project("").display());
    Folder::new().shell(&script).ok().lines().map(lines_of_code).sum()
}

/// The modules of the standard library that `program` imports.
fn library_files(program: &Program) -> Vec<String> {
    let bundle = String::from_utf8(program.bundle()).unwrap();
    let names = bundle.lines().filter_map(|line| line.strip_prefix("))) file \"std/"));
    names.map(|name| format!("qscm/std/{}.qscm", name.trim_end_matches('"'))).collect()
}

/// The files of the runtime that `ladder/build-tools` puts before the C of `program`.
fn runtime_files(program: &Program) -> Vec<String> {
    let c = program.compile(&CompileOptions::default()).unwrap();
    let needs = c.lines().find_map(|line| line.strip_prefix("/* Needs: ")?.strip_suffix(". */"));
    let needs: Vec<&str> = needs.unwrap().split(' ').chain(["program"]).collect();
    let holds = |word: &str| needs.contains(&word.trim_start_matches('!')) != word.starts_with('!');
    let mut files = Vec::new();
    for row in read("runtime/parts").lines() {
        let cells: Vec<&str> = row.split_whitespace().collect();
        if let [conditions, "any" | "native" | "posix", file] = cells[..]
            && conditions.split(',').all(holds)
        {
            files.push(format!("runtime/{file}"));
        }
    }
    files
}

#[test]
fn each_rung_has_the_lines_that_the_manual_says() {
    for (row, files) in RUNGS {
        check_figure("docs/ladder.md", row, 4, lines_in(files));
    }
}

#[test]
fn each_rung_has_the_bytes_that_the_manual_says() {
    if !can_climb() {
        return;
    }
    let folder = short_ladder("");
    folder.shell("sh ladder/climb rungs").fails(0, "");
    let size = |name: &str| fs::read(folder.path("rungs").join(name)).unwrap().len();
    let executables = ["seed", "labels", "first", "third", "interpreter"];
    for ((row, _), name) in RUNGS[1..].iter().zip(executables) {
        check_figure("docs/ladder.md", row, 5, size(name));
    }
    assert!(read("README.md").contains(&format!("bootstrap from {} bytes", size("seed"))));
}

#[test]
fn each_step_to_the_native_tools_has_about_the_lines_that_the_manual_says() {
    let compilers = ["qscm/17.qscm", "qscm/cc/main.qscm"];
    let compilers = compilers.map(|path| Program::load(project(path)).unwrap());
    let shared = |files_of: fn(&Program) -> Vec<String>| -> usize {
        let files: BTreeSet<String> = compilers.iter().flat_map(files_of).collect();
        files.iter().map(String::as_str).map(lines_of_code).sum()
    };
    let rungs: usize = RUNGS.iter().map(|(_, files)| lines_in(files)).sum();
    let compiler = lines_in("qscm/17.qscm qscm/compiler qscm/common");
    let c_compiler = lines_in("qscm/cc ! -path '*/wasm/*'");
    for (row, actual) in [
        ("Rungs 1 to 4", rungs + lines_in("ladder/build-tools")),
        ("Rung 4 runs the qscm compiler", compiler + shared(library_files)),
        ("Rung 4 runs the C compiler", c_compiler + shared(runtime_files)),
        ("`cc` builds TinyCC", lines_in("libc ! -path '*/wasm/*'")),
    ] {
        // These figures are rounded, so that a small change to a compiler needs none to the manual.
        let is_near = figure("docs/ladder.md", row, 3).abs_diff(actual) < 100;
        assert!(is_near, "docs/ladder.md: `{row}` should say {}", (actual + 50) / 100 * 100);
    }
}

#[test]
fn each_stage_of_the_stream_has_the_lines_that_the_manual_says() {
    for (row, file) in [
        ("1, an assembler", "ladder/floor/1-assembler.numbers"),
        ("2, Post's floor", "ladder/floor/2-floor.words"),
        ("3, Post's compiler", "ladder/floor/3-generate.post"),
    ] {
        check_figure("docs/stream.md", row, 4, lines_of_code(file));
    }
    let machine = read("ladder/machine.c");
    let (_, rest) = machine.split_once("loader[] = {\n").unwrap();
    let (loader, _) = rest.split_once("};").unwrap();
    check_figure("docs/stream.md", "0, the loader", 4, loader.lines().count());
    let words_in = |line: &str| line.split("/*").next().unwrap().matches(',').count();
    let words: usize = loader.lines().map(words_in).sum();
    assert!(read("docs/machine.md").contains(&format!("these {words} words")));
}

#[test]
fn the_architecture_page_lists_every_pass_in_order() {
    let page = read("docs/architecture.md");
    let rows = page.lines().skip_while(|line| !line.starts_with("| pass |"));
    let rows = rows.take_while(|line| line.starts_with('|'));
    let names: Vec<&str> =
        rows.filter_map(|row| row.strip_prefix("| `")?.split('`').next()).collect();
    assert_eq!(names, Program::PASSES);
}
