//! Standard streams that someone else has made non-blocking.

use std::io::{Read, Write, pipe};
use std::os::fd::AsFd;
use std::process::{Child, Stdio};
use std::time::Duration;
use std::{fs, thread};

use rustix::fs::{OFlags, fcntl_setfl};

use crate::support::{Folder, QSCM};

fn make_non_blocking(stream: impl AsFd) {
    fcntl_setfl(stream, OFlags::NONBLOCK).unwrap();
}

/// Lets `child` find that its stream is not ready: it then sleeps, or has given up.
fn wait_until_idle(child: &Child) {
    let state = || fs::read_to_string(format!("/proc/{}/stat", child.id())).unwrap_or_default();
    loop {
        thread::sleep(Duration::from_millis(30));
        if !state().contains(") R ") {
            return;
        }
    }
}

#[test]
fn input_is_waited_for() {
    let folder = Folder::with(&[("copy.qscm", "(putc (getc))")]);
    for (arguments, input, expected) in [
        (["run", "copy.qscm"].as_slice(), "a", "a"),
        (&["eval", "(getc)"], "a", "97\n"),
        (&["eval", "-"], "(+ 1 2)", "3\n"),
        (&["fmt", "-"], " 1", "1\n"),
        (&["repl"], "(getc)\na", "97\n"),
    ] {
        let (reader, mut writer) = pipe().unwrap();
        make_non_blocking(&reader);
        let child = folder
            .command(QSCM)
            .args(arguments)
            .stdin(reader)
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        for byte in input.bytes() {
            wait_until_idle(&child);
            writer.write_all(&[byte]).unwrap();
        }
        drop(writer);
        let finished = child.wait_with_output().unwrap();
        assert_eq!((finished.status.code(), finished.stdout), (Some(0), expected.into()));
    }
}

#[test]
fn a_full_output_is_waited_for() {
    let folder = Folder::with(&[("a.qscm", "(import \"std/io\") (putc #a) (eputc #b)")]);
    for line in [
        "run a.qscm",
        "eval 1",
        "repl < a.qscm",
        "compile a.qscm",
        "compile a.qscm -o /dev/stdout",
        "check missing.qscm",
        "--help",
        "--wrong",
    ] {
        let expected = folder.shell(&format!("qscm {line} 2>&1"));
        let (mut reader, mut writer) = pipe().unwrap();
        make_non_blocking(&writer);
        let filling: usize = std::iter::from_fn(|| writer.write(&[0; 4096]).ok()).sum();
        let script = format!("exec \"$0\" {line} 2>&1");
        let mut child =
            folder.command("sh").args(["-c", &script, QSCM]).stdout(writer).spawn().unwrap();
        wait_until_idle(&child);
        let mut bytes = Vec::new();
        reader.read_to_end(&mut bytes).unwrap();
        assert_eq!(child.wait().unwrap().code(), Some(expected.status), "{line}");
        assert!(bytes[filling..] == expected.bytes, "{line}");
    }
}

#[test]
fn compiled_programs_wait_too() {
    let source = "(putc (getc)) (loop next ((n 200000)) (cond (n (putc #.) (next (- n 1)))))";
    let check = |folder: &Folder, command: &str| {
        let ((input, mut typing), (mut reading, output)) = (pipe().unwrap(), pipe().unwrap());
        make_non_blocking(&input);
        make_non_blocking(&output);
        let script = format!("exec {command}");
        let mut child =
            folder.command("sh").args(["-c", &script]).stdin(input).stdout(output).spawn().unwrap();
        wait_until_idle(&child);
        typing.write_all(b"a").unwrap();
        wait_until_idle(&child);
        let mut bytes = Vec::new();
        reading.read_to_end(&mut bytes).unwrap();
        assert_eq!((child.wait().unwrap().code(), bytes.len()), (Some(0), 200_001), "{command}");
    };
    let folder = Folder::with(&[("main.qscm", source)]);
    folder.qscm(&["build", "main.qscm"]).ok();
    check(&folder, "./main");
    crate::engines::under_each_engine(source, |folder, engine| {
        // Wasmtime itself gives up on such a stream.
        if engine.starts_with("node") {
            check(folder, engine);
        }
    });
}
