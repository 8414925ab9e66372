//! Which words of the command line reach a program.

use crate::support::{Folder, QSCM, execute};

const ECHO: &str = r#"(import "std/io") (import "std/list") (import "std/sys")
(for-each (fun (word) (printf "[%s]" (list word))) (arguments))
7"#;

#[test]
fn options_that_run_does_not_know_go_to_the_program() {
    let folder = Folder::with(&[("echo.qscm", ECHO)]);
    for (line, shown) in [
        ("echo.qscm -c x", "[-c][x]"),
        (
            "run echo.qscm --colour=no -5 - -hi --version --prin",
            "[--colour=no][-5][-][-hi][--version][--prin]",
        ),
        ("echo.qscm -c --print x", "[-c][x]7\n"),
        (
            "--max-steps 9999 echo.qscm -a --max-memory 9M -b --max-steps-x",
            "[-a][-b][--max-steps-x]",
        ),
        ("echo.qscm --max-memory=9M a", "[a]"),
        ("echo.qscm -c -- --print -- -h", "[-c][--print][--][-h]"),
        ("run -- echo.qscm -- --help", "[--][--help]"),
    ] {
        assert_eq!(folder.qscm(&line.split(' ').collect::<Vec<_>>()).ok(), shown, "{line}");
    }
    assert_eq!(folder.qscm_on(&["-", "-c"], ECHO).ok(), "[-c]");
}

#[test]
fn options_that_run_knows_keep_their_meaning() {
    let folder = Folder::with(&[("echo.qscm", ECHO)]);
    assert_eq!(folder.qscm(&["echo.qscm", "-c", "--exit-value"]).status, 7);
    folder.qscm(&["echo.qscm", "-c", "--max-steps", "1"]).fails(70, "out of steps");
    folder.qscm(&["echo.qscm", "-c", "--max-steps"]).fails(2, "a value is required");
    folder.qscm(&["run", "-c", "echo.qscm"]).fails(2, "unexpected argument '-c'");
    folder.qscm(&["run"]).fails(2, "<FILE>");
    for help in ["-h", "--help"] {
        assert!(folder.qscm(&["echo.qscm", "-c", help]).ok().contains("Usage: qscm run"));
    }
}

#[test]
fn a_script_gets_every_word_as_its_executable_does() {
    let folder = Folder::with(&[("text", &format!("#!/usr/bin/env -S qscm run --\n{ECHO}"))]);
    let words = "--help -c 'a b' -- --print ''";
    let shown = "[--help][-c][a b][--][--print][]";
    assert_eq!(folder.shell(&format!("cp text tool; chmod +x tool; ./tool {words}")).ok(), shown);
    assert_eq!(folder.shell(&format!("qscm build tool -o built; ./built {words}")).ok(), shown);
}

#[test]
fn the_command_shows_the_environment() {
    let source = r#"(import "std/list") (import "std/sys")
        (map environment-variable (list "GREETING" "GREETING=a" "" "qscm has no such variable"))"#;
    let folder = Folder::new();
    let mut command = folder.command(QSCM);
    command.args(["eval", source]).env("GREETING", "a=b");
    assert_eq!(execute(&mut command, "").ok(), "(\"a=b\" 0 0 0)\n");
}
