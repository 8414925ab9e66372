//! What writing an output keeps, and what it leaves beside it.

use std::fs;
use std::os::unix::fs::{MetadataExt, chown};

use crate::support::{Folder, announce};

fn sources() -> Folder {
    Folder::with(&[("a.qscm", "(do\n(putc #a))\n"), ("b.c", "int main(void) { return 0; }")])
}

#[test]
fn an_open_descriptor_is_written_where_it_stands() {
    let folder = sources();
    folder.shell("ln -s /dev/stdout link").ok();
    for (command, path, number) in [
        ("compile a.qscm", "/dev/stdout", 1),
        ("compile a.qscm", "/dev/stderr", 2),
        ("compile a.qscm", "link", 1),
        ("cc b.c", "/dev/fd/3", 3),
        ("build --target wasm a.qscm", "/proc/self/fd/4", 4),
    ] {
        let write = format!("qscm {command} -o {path}");
        folder
            .shell(&format!(
            "set -e; qscm {command} -o plain; {{ echo 1; cat plain; echo 2; cat plain; }} > expected
            {{ echo 1 >&{number}; {write}; echo 2 >&{number}; }} {number}> log
            {write} {number}>> log; cmp log expected"
        ))
            .ok();
    }
    folder.shell("echo 1 > log; qscm build -g a.qscm -o /dev/stdout >> log").ok();
    assert!(fs::read(folder.path("log")).unwrap().starts_with(b"1\n\x7fELF"));
    folder.shell("qscm compile a.qscm -o /dev/fd/9").fails(1, "`/dev/fd/9`: it is not open");
    folder.shell("qscm compile a.qscm -o /dev/stdout >> a.qscm").fails(1, "it is a source file");
}

#[test]
fn hard_links_stay_one_file() {
    let folder = sources();
    folder.shell("ln a.qscm twin.qscm; qscm fmt a.qscm").ok();
    assert_eq!(folder.read("twin.qscm"), "(do\n  (putc #a))\n");
    folder.shell("echo > out; ln out twin; qscm compile a.qscm -o out && cmp out twin").ok();
    assert_eq!(folder.shell("qscm build a.qscm -o out && ./twin").ok(), "a");
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 5);
    folder
        .shell("echo old > out; trap '' XFSZ; ulimit -f 1; qscm compile a.qscm -o out")
        .fails(1, "too large");
    assert_eq!(folder.read("twin"), "old\n");
}

#[test]
fn the_owner_and_group_stay() {
    let folder = sources();
    folder.write("out", "");
    for (file, command) in
        [("a.qscm", "fmt a.qscm"), ("out", "compile a.qscm -o out"), ("out", "build a.qscm -o out")]
    {
        if chown(folder.path(file), Some(12), Some(34)).is_err() {
            return announce("SKIPPING the owner of outputs, which only root can change");
        }
        folder.shell(&format!("qscm {command}")).ok();
        let metadata = fs::metadata(folder.path(file)).unwrap();
        assert_eq!((metadata.uid(), metadata.gid()), (12, 34));
    }
}

#[test]
fn a_debug_build_keeps_its_c_and_spares_the_users() {
    let folder = sources();
    folder.qscm(&["build", "-g", "a.qscm", "--cc", "false"]).fails(1, "made no executable");
    assert!(!folder.path("a.debug.c").exists());
    folder.shell("qscm build -g a.qscm && qscm build -g a.qscm && grep -q a.debug.c a").ok();
    assert!(folder.read("a.debug.c").contains("qs_putc") && !folder.path("a.debug-2.c").exists());
    let edited = format!("/* mine */{}", folder.read("a.debug.c"));
    folder.write("a.debug.c", &edited);
    folder.shell("qscm build -g a.qscm && grep -q a.debug-2.c a").ok();
    assert!(folder.read("a.debug.c") == edited);
}

#[test]
fn no_message_has_an_error_number() {
    for (line, message) in [
        ("fmt --check missing", "cannot read `missing`: no such file or folder"),
        ("repl < .", "cannot read standard input: it is a folder, not a file"),
        ("eval 1 > /dev/full", "cannot write standard output: no space left on device"),
        ("--help > /dev/full", "cannot write standard output: no space left on device"),
        ("compile a.qscm -o no/c", "cannot write `no/c`: no such file or folder"),
    ] {
        assert_eq!(sources().shell(&format!("qscm {line}")).errors, format!("error: {message}\n"));
    }
}
