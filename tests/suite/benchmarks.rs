//! The programs in `benches/programs`, at small sizes. The answers are those of the Scheme and Lua
//! versions, which the benchmark compares at full size.

use crate::support::{Folder, project};

#[track_caller]
fn output(folder: &Folder, name: &str, input: &str) -> String {
    let program = project(&format!("benches/programs/{name}.qscm"));
    folder.both_ways(program.to_str().unwrap(), &[], input).ok()
}

#[test]
fn benchmarks_give_their_answers() {
    for (name, size, answer) in [
        ("fib", "20", "6765"),
        ("tak", "6", "7"),
        ("queens", "8", "92"),
        ("sieve", "2", "19184"),
        ("trees", "3", "1097724"),
        ("cps", "20", "6765"),
        ("msort", "2", "65732"),
        ("rewrite", "2", "571519"),
        ("earley", "2", "633100"),
        ("graphs", "2", "825470"),
        ("solve", "2", "770328"),
        ("peval", "2", "174617"),
        ("infer", "2", "669956"),
        ("hash", "1", "1101487"),
        ("queries", "3", "678514"),
        ("strings", "2", "133902"),
    ] {
        assert_eq!(output(&Folder::new(), name, size).trim(), answer, "{name}");
    }
}

#[test]
fn the_parser_that_uses_try_agrees_with_its_twin() {
    let [with_try, by_hand] =
        ["parse-with-try", "parse-by-hand"].map(|name| output(&Folder::new(), name, "1"));
    assert_eq!(with_try, by_hand);
    assert_ne!(with_try.trim(), "0");
}

#[test]
fn words_are_listed_by_count_and_then_in_order() {
    assert_eq!(
        output(&Folder::new(), "words", "to be  or\n\nnot to be"),
        "      2 be\n      2 to\n      1 not\n      1 or\n"
    );
}

#[test]
fn files_are_cut_up_and_joined_again() {
    let (folder, text) = (Folder::new(), "milk\n".repeat(1001) + "Tea\n");
    assert_eq!(
        output(&folder, "files", &text),
        "part-0.txt 5000 -1\npart-1.txt 9 5\narchive.txt 5009 5005\n"
    );
    assert_eq!(folder.read("archive.txt"), text);
}
