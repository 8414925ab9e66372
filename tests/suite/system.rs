//! Files, floats, bytes and the environment: the same interpreted, native and as WebAssembly.

use std::fs;
use std::path::PathBuf;

use fastrand::Rng;

use crate::c_compilers::{Setting, check_everywhere, expected, is_present};
use crate::engines::under_each_engine;
use crate::platforms::{build_for_windows, run_on_windows};
use crate::support::{Folder, Outcome, compile, is_installed, output_of, project};

fn case(name: &str) -> PathBuf {
    project(&format!("tests/cases/system/{name}.qscm"))
}

fn source(name: &str) -> String {
    fs::read_to_string(case(name)).unwrap()
}

#[test]
fn files_floats_and_bytes_are_the_same_everywhere() {
    let programs = ["files", "floats", "rounding", "wide"].map(case);
    check_everywhere(&programs);
    for program in crate::support::sample(programs, 4, 0) {
        let (text, (input, output)) = (fs::read_to_string(&program).unwrap(), expected(&program));
        for cc in ["gcc -O3 -march=native", "clang -O2 -march=native", "clang -O0 -m32"] {
            if is_present(cc.split(' ').next().unwrap()) {
                assert_eq!(Setting(cc.into()).run(&compile(&text), &input).as_ref(), Ok(&output));
            }
        }
        under_each_engine(&text, |folder, engine| {
            folder.write("input", &input);
            assert_eq!(folder.shell(&format!("{engine} .=. < input")), output, "{engine}");
        });
        let folder = Folder::new();
        if build_for_windows(&folder, &program) {
            assert_eq!(run_on_windows(&folder, &[], &input), output, "{program:?} on Windows");
        }
    }
}

/// Runs `check` on a folder and a command for each way to run `source`.
fn each_way(source: &str, check: impl Fn(&Folder, &str)) {
    let folder = Folder::with(&[("main.qscm", source)]);
    folder.qscm(&["build", "main.qscm"]).ok();
    check(&folder, "qscm main.qscm");
    check(&folder, "./main");
    under_each_engine(source, |folder, engine| check(folder, &format!("{engine} .=. /dev=/dev")));
}

#[test]
fn open_files_are_flushed_however_a_program_ends() {
    for (ending, status) in [("", 0), ("(exit 3)", 3), ("(/ 1 (+ (getc) 1))", 70)] {
        let source = format!(
            r#"(import "std/file") (import "std/sys")
            (write-string (open-file "out" "w") "kept") {ending}"#
        );
        each_way(&source, |folder, command| {
            assert_eq!(folder.shell(&format!("rm -f out; {command}")).status, status);
            assert_eq!(folder.read("out"), "kept", "{command} {ending}");
        });
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_failed_write_is_never_silent() {
    let source = r#"(import "std/file") (import "std/io")
        (def (full) (let file (open-file "/dev/full" "w") (write-string file "x") file))
        (print-integer (close-file (full)))
        (print (file-error))
        (full)"#;
    each_way(source, |folder, command| {
        let errors = "error: cannot write `/dev/full`: no space left on device\n".into();
        let bytes = b"0no space left on device".into();
        assert_eq!(folder.shell(command), Outcome { status: 70, bytes, errors }, "{command}");
    });
}

#[test]
fn the_environment_and_the_clocks_can_be_read() {
    let source = r#"(import "std/io") (import "std/sys")
        (def start (monotonic-time))
        (printf "%s %d %d %d %d" (list (environment-variable "WORD") (environment-variable "WOR")
                                       (environment-variable "WORD=a")
                                       (>= (monotonic-time) start) (/ (time-of-day) 1000000000)))"#;
    let now = || std::time::UNIX_EPOCH.elapsed().unwrap().as_secs();
    let check = |printed: String, before: u64| {
        let seconds = printed.strip_prefix("a=é 0 0 1 ").expect(&printed).parse().unwrap();
        assert!((before..=now()).contains(&seconds));
    };
    let before = now();
    each_way(source, |folder, command| {
        check(folder.shell(&format!("WORD=a=é {command}")).ok(), before)
    });
    let folder = Folder::with(&[("main.qscm", source)]);
    if build_for_windows(&folder, "main.qscm".as_ref()) {
        check(run_on_windows(&folder, &[], b"").ok(), before);
    }
}

#[test]
fn floats_print_and_read_as_rusts_do() {
    let mut random = Rng::with_seed(0);
    let edges = "0 -0 5e-324 2e-324 2.4703282292062328e-324 1.7976931348623159e308 1e23 .5 5. +1E2 \
        9007199254740993 0.0005 0.0015 1e16 1e-5 1e99999999999999999999 -inf Infinity nan \
        1e . - 1x 1e+ 0x10 1.2.3";
    let mut lines: Vec<String> = edges.split_whitespace().map(String::from).collect();
    // The exact middle of two floats, and then just above it.
    let middle = format!("9007199254740993.{}", "0".repeat(900));
    lines.extend([middle.clone(), middle + "1"]);
    lines.extend((0..100_000).map(|index| match index % 8 {
        0 => format!("{:.*}", random.usize(..7), random.f64() * 1000.0),
        1 => format!("{:?}", 2_f64.powi(random.i32(-1074..1024))),
        _ => format!("{:?}", f64::from_bits(random.u64(..))),
    }));
    // An optimiser is free to choose the sign of a NaN that it can see being made.
    let bits = |x: f64| if std::hint::black_box(x).is_nan() { 0x7ff8 << 48 } else { x.to_bits() };
    let folder = Folder::with(&[("main.qscm", &source("convert"))]);
    folder.qscm(&["build", "main.qscm"]).ok();
    let compiled = folder.run("main", lines.join("\n")).ok();
    let interpreted = folder.qscm_on(&["main.qscm"], lines[..400].join("\n")).ok();
    assert!(compiled.starts_with(&interpreted) && interpreted.lines().count() == 400);
    assert_eq!(compiled.lines().count(), lines.len());
    for (line, printed) in lines.iter().zip(compiled.lines()) {
        let x: f64 = line.parse().unwrap_or(-123.0);
        assert_eq!(printed, format!("{:x} {x:?} {x:.3} {:x}", bits(x), bits(x.sqrt())), "{line}");
    }
    if is_present("tcc") {
        let portable = Setting("tcc".into())
            .run(&compile(&source("convert")), lines[..3000].join("\n").as_bytes());
        assert!(compiled.starts_with(&portable.unwrap().ok()));
    }
}

#[test]
fn utf_8_is_decoded_as_rust_does() {
    let mut random = Rng::with_seed(0);
    let edges =
        [0x7f, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc1, 0xc2, 0xe0, 0xed, 0xef, 0xf0, 0xf4, 0xf5];
    let mut text: Vec<u8> = (0..20_000).map(|_| random.choice(edges).unwrap()).collect();
    text.extend("aé€😀\u{10ffff}".bytes());
    let expected: String = text
        .utf8_chunks()
        .map(|chunk| chunk.valid().to_owned() + &"\u{fffd}".repeat(chunk.invalid().len()))
        .collect();
    let source = r#"(import "std/io") (import "std/string")
        (print (code-points->string (string->code-points (read-line))))"#;
    assert!(Folder::with(&[("a.qscm", source)]).both_ways("a.qscm", &[], text).ok() == expected);
}

#[test]
fn random_numbers_follow_from_their_seed() {
    let source = r#"(import "std/float") (import "std/io") (import "std/random") (import "std/vector")
        (def generator (make-random 0))
        (printf "%x %s" (list (random-bits! generator) (float->fixed (random-float! generator) 4)))
        (def counts (make-vector 3))
        (for (_ 0 30000)
          (let n (random-below! generator 3) (vector-set! counts n (+ (vector-ref counts n) 1))))
        (for (n 0 3) (printf " %d" (list (< 9700 (vector-ref counts n) 10300))))"#;
    assert_eq!(output_of(source), "e220a8397b1dcdaf 0.4315 1 1 1");
}

#[test]
fn the_tools_agree_with_the_systems_own_and_stream() {
    if !is_installed("sha256sum") {
        return;
    }
    let mut random = Rng::with_seed(0);
    let folder = Folder::with(&[("empty", ""), ("a\\b", "ab\r\nlast")]);
    for size in [55, 56, 65_536, 200_000] {
        let bytes: Vec<u8> = (0..size).map(|_| random.choice(*b"aab\0\r\n\xff").unwrap()).collect();
        folder.write(&format!("f{size}"), bytes);
    }
    // Under these limits, a file of 100 MB cannot be held.
    let limits = "CFLAGS='-DQS_HEAP_MIB=4 -DQS_STACK_MIB=1'";
    for (tool, theirs, arguments) in [
        ("sha256sum", "sha256sum", ["f* empty a*", "- < f56", "none empty"]),
        ("grep", "LC_ALL=C grep -aF", ["-n ab f* a*", "-cv aab < f200000", "zz none empty"]),
    ] {
        let path = project(&format!("examples/{tool}.qscm")).display().to_string();
        folder.shell(&format!("{limits} qscm build '{path}' -o built")).ok();
        let result = |script: String| {
            let outcome = folder.shell(&script);
            (outcome.status, outcome.bytes)
        };
        for arguments in arguments {
            let expected = result(format!("{theirs} {arguments}"));
            assert!(result(format!("./built {arguments}")) == expected, "{tool} {arguments}");
            assert!(result(format!("'{path}' {arguments}")) == expected, "{tool} {arguments}");
        }
        let (large, text) =
            ("yes abcdefghi | head -c 100000000 |", if tool == "grep" { "-c def" } else { "" });
        assert_eq!(
            result(format!("{large} ./built {text} /dev/stdin")),
            result(format!("{large} {theirs} {text} /dev/stdin"))
        );
    }
}

#[test]
fn an_executable_that_a_program_writes_can_be_run() {
    let source = r##"(import "std/sys") (write-executable "made" "#!/bin/sh\necho ran" 18)"##;
    let folder = Folder::with(&[("main.qscm", source)]);
    let script =
        "qscm main.qscm && ./made && chmod 644 made && qscm build main.qscm && ./main && ./made";
    assert_eq!(folder.shell(script).ok(), "ran\nran\n");
}
