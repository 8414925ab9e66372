//! Compiled programs on other platforms, and in unusual surroundings.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::OnceLock;

use crate::c_compilers::{Setting, expected, is_present, settings};
use crate::support::{Folder, Outcome, QSCM, compile, execute, is_installed, programs_in, sample};
use crate::wasi;

/// Compiled code does not check the operands of `>`, so `>` can compare a value's raw word.
#[test]
fn no_value_is_equal_to_an_everyday_integer() {
    let c = compile(
        "(import \"std/vector\")
        (def (show value) (putc (if (> value 0xffffffff) #. #!)))
        (show \"text\") (show show) (show (cons 1 2)) (show (new 1)) (show (make-vector 1))
        (let n (getc) (show (fun () n)))",
    );
    let linked_low = cfg!(target_os = "linux").then(|| Setting("cc -O2 -no-pie".into()));
    for setting in settings().iter().chain(&linked_low) {
        assert_eq!(setting.run(&c, b"").unwrap().ok(), "......", "{setting:?}");
    }
    assert_eq!(wasi::run_c(&c, b"").ok(), "......");
}

#[test]
fn a_32_bit_program_appends_to_a_large_file() {
    if !is_present("gcc -O2 -m32") {
        return;
    }
    let source = "(import \"std/sys\") (putc (+ #0 (append-file \"large\" \"end\")))";
    let folder = Folder::with(&[("main.qscm", source)]);
    fs::File::create(folder.path("large")).unwrap().set_len(3 << 30).unwrap();
    assert_eq!(folder.shell("qscm build --cc 'gcc -m32' main.qscm && ./main").ok(), "1");
    assert_eq!(folder.path("large").metadata().unwrap().len(), (3 << 30) + 3);
}

#[test]
fn a_limit_on_a_files_size_is_a_failed_write() {
    let folder = Folder::with(&[("yes.qscm", "(loop again () (putc #y) (again))")]);
    folder.qscm(&["build", "yes.qscm"]).ok();
    for command in ["./yes", "qscm yes.qscm"] {
        folder.shell(&format!("ulimit -f 1 && {command} > out")).fails(70, "cannot write");
    }
}

const WINDOWS_CC: &str = "x86_64-w64-mingw32-gcc";

/// Builds `program` for Windows as `main.exe`, and gives whether it can be run here.
pub fn build_for_windows(folder: &Folder, program: &Path) -> bool {
    if !is_installed(WINDOWS_CC) {
        return false;
    }
    let mut build = folder.command(QSCM);
    build.env("CFLAGS", "-std=c99 -Wall -Wextra -Werror -DQS_STACK_MIB=256");
    execute(build.arg("build").arg(program).args(["--cc", WINDOWS_CC, "-o", "main.exe"]), "")
        .without_warnings()
        .ok();
    is_installed("wine")
}

fn wine(folder: &Folder) -> Command {
    static PREFIX: OnceLock<PathBuf> = OnceLock::new();
    let command = |prefix: &Path| {
        let mut command = folder.command("wine");
        command.env("WINEPREFIX", prefix).env("WINEDEBUG", "-all").env("LC_ALL", "C.UTF-8");
        command
    };
    // The first run sets the prefix up, and says so.
    command(PREFIX.get_or_init(|| {
        let prefix = Path::new(env!("CARGO_TARGET_TMPDIR")).join("wine");
        command(&prefix).args(["cmd", "/c", "exit"]).stderr(Stdio::null()).status().unwrap();
        prefix
    }))
}

/// Wine's server inherits standard error, and would keep a pipe open after the program ends.
pub fn run_on_windows(folder: &Folder, arguments: &[&str], input: &[u8]) -> Outcome {
    folder.write("input", input);
    let file = |name: &str| fs::File::create(folder.path(name)).unwrap();
    let mut command = wine(folder);
    command
        .env("WORD", "a=é")
        .arg("main.exe")
        .args(arguments)
        .stdin(fs::File::open(folder.path("input")).unwrap());
    let status = command.stdout(file("output")).stderr(file("errors")).status().unwrap();
    let bytes = fs::read(folder.path("output")).unwrap();
    Outcome { status: status.code().unwrap(), bytes, errors: folder.read("errors") }
}

#[test]
fn the_test_programs_pass_on_windows() {
    let programs = ["tests/cases/ok", "tests/cases/collector"].into_iter().flat_map(programs_in);
    for program in sample(programs, 6, 0) {
        let (folder, (input, output)) = (Folder::new(), expected(&program));
        if build_for_windows(&folder, &program) {
            assert_eq!(run_on_windows(&folder, &[], &input), output, "{program:?}");
        }
    }
}

#[test]
fn windows_has_binary_files_utf_8_names_and_the_same_faults() {
    let source = r#"(import "std/io") (import "std/string") (import "std/sys")
        (def name (car (arguments)))
        (print-line (string-join (arguments) "|"))
        (write-file name "a\n\x1a") (append-file name "\r\n") (print (read-file name))
        (or (read-file ".") (print-line (file-error)))
        (or (read-file "none") (print-line (file-error)))
        (def (deeper n) (cons (deeper (+ n 1)) n))
        (deeper 0)"#;
    let folder = Folder::with(&[("main.qscm", source)]);
    if build_for_windows(&folder, Path::new("main.qscm")) {
        let outcome = run_on_windows(&folder, &["λé", "a \"b", "*"], b"").fails(70, "out of stack");
        let expected = "λé|a \"b|*\na\n\x1a\r\nit is a folder\nno such file or folder\n";
        assert_eq!(outcome.text(), expected);
        assert_eq!(folder.read("λé"), "a\n\x1a\r\n");
    }
}

/// This needs `qemu-user` and Debian 12's cross compilers, such as `gcc-12-s390x-linux-gnu`.
#[test]
#[ignore = "a long mode"]
fn the_test_programs_pass_on_other_machines() {
    let folders = ["tests/cases/ok", "tests/cases/collector", "tests/cases/system"];
    let programs = folders.into_iter().flat_map(programs_in);
    for program in programs.filter(|program| program.with_extension("out").exists()) {
        for machine in ["aarch64", "riscv64", "s390x", "powerpc"] {
            let (folder, (input, output)) = (Folder::new(), expected(&program));
            let mut build = folder.command(QSCM);
            build.env("CC", format!("{machine}-linux-gnu-gcc-12")).env("CFLAGS", "-static");
            execute(build.arg("build").arg(&program).args(["-o", "main"]), "")
                .without_warnings()
                .ok();
            let emulator = format!("qemu-{}", machine.replace("powerpc", "ppc"));
            let outcome = execute(folder.command(emulator).arg("main"), input);
            assert_eq!(outcome, output, "{program:?} on {machine}");
        }
    }
}
