//! `std/options`, as the user of a tool meets it.

use crate::support::{Folder, execute, project};

const HELP: &str = "Prints the first lines.

Usage: head [OPTION]... [FILE]...

Options:
  -n, --lines COUNT  How many to print.
  -v, --verbose      Say more.
      --skip TEXT    Leave out such lines.
  -h, --help         Print this help.
";

#[test]
fn command_lines_are_understood_or_refused() {
    let (folder, tool) = (Folder::new(), project("tests/library/options.qscm"));
    let tool = tool.to_str().unwrap();
    assert_eq!(folder.both_ways(tool, &["a", "--help"], "").ok(), HELP);
    let run = |line: &str| execute(folder.command(folder.path("built")).args(line.split(' ')), "");
    for (line, meaning) in [
        ("a", "10 0 [] [a]"),
        ("-vvn5 a -v", "5 3 [] [a]"),
        ("--lines 1 - --lines=-2", "-2 0 [] [-]"),
        ("--skip= --skip -v --skip=a=b", "10 0 [|-v|a=b] []"),
        ("a -- -v -- --help", "10 0 [] [a|-v|--|--help]"),
    ] {
        assert_eq!(run(line).ok().trim_end(), meaning, "{line}");
    }
    for (line, message) in [
        ("-vé", "there is no option `-é`"),
        ("--line=3", "there is no option `--line`"),
        ("-vn", "`-n` needs a value"),
        ("--verbose=1", "`--verbose` takes no value"),
        ("-n 1x", "`--lines` needs an integer, and `1x` is not one"),
    ] {
        run(line).fails(2, &format!("head: {message}\nTry `head --help`.\n"));
    }
}
