//! The commands, their options, and their care with files.

mod build_environment;
mod custom_compiler;
mod files;
mod memory_limits;
mod non_blocking;
mod outputs;
mod scripts;

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};

use crate::support::{Folder, QSCM, bare_compiler, eval, execute, project};

const HELLO: (&str, &str) =
    ("hello.qscm", "(def (say-hi) (putc #h) (putc #i))\n(say-hi)\n(+ 256 42)");

#[test]
fn run_shows_or_exits_with_the_value_when_asked() {
    let folder = Folder::with(&[HELLO, ("pair.qscm", "(cons 1 2)")]);
    assert_eq!(folder.qscm(&["hello.qscm"]).ok(), "hi");
    assert_eq!(folder.qscm(&["run", "--print", "hello.qscm"]).ok(), "hi298\n");
    assert_eq!(folder.qscm(&["--print", "hello.qscm"]).ok(), "hi298\n");
    assert_eq!(folder.qscm(&["run", "hello.qscm", "--exit-value"]).status, 42);
    folder.qscm(&["run", "pair.qscm", "--exit-value"]).fails(70, "needs an integer");
    folder.qscm(&["build", "hello.qscm", "--exit-value"]).ok();
    assert_eq!(folder.run("hello", "").status, 42);
}

#[test]
fn eval_prints_values() {
    for (source, value) in [
        ("(* 1 2 3 4 5 6)", "720"),
        ("(cons 1 (cons 2 (cons 3 0)))", "(1 2 3)"),
        ("(cons 1 2)", "(1 . 2)"),
        ("(cons (cons 0 0) \"a\")", "((0) . \"a\")"),
        ("\"hi\"", "\"hi\""),
        ("(+ \"hi\" 9)", "#<pointer outside its block, at offset 9>"),
        ("(let b (new 2) (set b 1) (set (+ b 1) 200) b)", "#u8(1 200)"),
        ("(def (f) 1)", "#<function f>"),
        ("car", "#<function car>"),
        ("", "0"),
        (
            "(list 3.0 -0.0 0.0001 0.00001 1e15 1e16)",
            "(3.0 -0.0 0.0001 1e-5 1000000000000000.0 1e16)",
        ),
        (
            "(import \"std/float\") (record p x) (vector (f/ -1.0 0.0) (make-p (fsqrt -1.0)))",
            "#(-inf #<p NaN>)",
        ),
        (
            "(import \"std/file\") (cons standard-error (open-file \"a\" \"w\"))",
            "(#<file standard-error> . #<file a>)",
        ),
    ] {
        assert_eq!(eval(source).ok(), format!("{value}\n"));
    }
    assert_eq!(Folder::new().qscm(&["eval", "-7"]).ok(), "-7\n");
}

#[test]
fn eval_cuts_huge_and_deep_values_short() {
    for grow in ["(cons n v)", "(cons v 0)", "(cons v v)", "(cons \"some text\" v)"] {
        let shown = eval(&format!("(loop f ((n 3000000) (v 0)) (if n (f (- n 1) {grow}) v))")).ok();
        assert!(shown.contains("...") && shown.len() < 20_000, "{grow}: {} bytes", shown.len());
    }
    assert!(
        eval("(import \"std/vector\") (let v (make-vector 1) (vector-set! v 0 v))")
            .ok()
            .contains("...")
    );
}

#[test]
fn check_reports_every_mistake_in_every_file() {
    let folder = Folder::with(&[
        HELLO,
        ("a.qscm", "(nope 1/5)\n(if 1 2)\n(car)"),
        ("b.qscm", "(import \"a\")\n)"),
    ]);
    folder.qscm(&["check", "hello.qscm"]).ok();
    let errors = folder
        .qscm(&["check", "a.qscm", "hello.qscm", "b.qscm", "c.qscm"])
        .fails(1, "cannot read `c.qscm`")
        .errors;
    let places: Vec<_> = errors.lines().filter_map(|line| line.strip_prefix(" --> ")).collect();
    assert_eq!(places, ["a.qscm:1:2", "a.qscm:1:7", "a.qscm:2:1", "a.qscm:3:1", "b.qscm:2:1"]);
}

#[test]
fn compile_gives_one_c_file_by_every_route() {
    let folder = Folder::with(&[HELLO]);
    let c = folder.qscm(&["compile", "hello.qscm"]).ok();
    assert!(c.contains("word say_hi_"));
    assert_eq!(folder.qscm(&["compile", "--interpreted", "hello.qscm"]).ok(), c);
    assert_eq!(folder.qscm_on(&["compile", "-"], HELLO.1).ok(), c);
    folder.qscm(&["compile", "hello.qscm", "-o", "hello.c"]).ok();
    assert_eq!(folder.read("hello.c"), c);
    assert_eq!(folder.shell("cc hello.c && ./a.out").ok(), "hi");
    let bundle = folder.qscm(&["bundle", "hello.qscm"]).ok();
    assert!(c.ends_with(&execute(&mut bare_compiler(), bundle).ok()));
}

#[test]
fn a_dash_is_standard_input() {
    let folder = Folder::new();
    assert_eq!(folder.qscm_on(&["-"], HELLO.1).ok(), "hi");
    folder.qscm_on(&["check", "-"], "x").fails(1, "<stdin>:1:1");
    folder.qscm_on(&["build", "-"], HELLO.1).ok();
    assert_eq!(folder.run("a.out", "").ok(), "hi");
    folder.qscm_on(&["build", "-", "-o", "-"], HELLO.1).fails(1, "cannot go to standard output");
}

#[test]
fn build_honours_the_choice_of_c_compiler() {
    let folder =
        Folder::with(&[HELLO, ("my cc", "#!/bin/sh\necho \"$@\" > used\nexec cc \"$@\"\n")]);
    folder.shell("chmod +x 'my cc'; CC=nowhere CFLAGS='-DONE -DTWO' qscm build hello.qscm --cc './my cc'").ok();
    assert!(folder.read("used").contains("-DONE -DTWO"));
    folder.shell("CC='cc -DQS_EXIT_VALUE' qscm build hello.qscm").ok();
    assert_eq!(folder.run("hello", "").status, 42);
    folder
        .shell("CC=nowhere qscm build hello.qscm")
        .fails(1, "cannot find the C compiler `nowhere`");
}

#[test]
fn a_failed_command_leaves_its_output_file_alone() {
    let folder = Folder::with(&[HELLO, ("bad.qscm", "("), ("out", "precious")]);
    folder.qscm(&["compile", "bad.qscm", "-o", "out"]).fails(1, "never closed");
    folder
        .qscm(&["build", "hello.qscm", "-o", "out", "--cc", "false"])
        .fails(1, "made no executable");
    folder
        .qscm(&["build", "hello.qscm", "-o", "out", "--cc", "true"])
        .fails(1, "made no executable");
    folder.qscm(&["compile", "hello.qscm", "-o", "no/out"]).fails(1, "cannot write `no/out`");
    assert_eq!(folder.read("out"), "precious");
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 3);
}

#[test]
fn no_command_writes_over_its_source() {
    let folder = Folder::with(&[HELLO, ("main", "(import \"hello\")")]);
    symlink("hello.qscm", folder.path("link")).unwrap();
    for command in ["compile", "build"] {
        for output in ["main", "./hello.qscm", "link"] {
            folder.qscm(&[command, "main", "-o", output]).fails(1, "it is a source file");
        }
        folder
            .shell(&format!("qscm {command} - -o hello.qscm < hello.qscm"))
            .fails(1, "it is a source file");
    }
    folder.qscm(&["build", "main"]).fails(1, "it is a source file");
    assert_eq!(folder.read("hello.qscm"), HELLO.1);
}

#[test]
fn output_goes_through_links_and_keeps_permissions() {
    let folder = Folder::with(&[HELLO, ("real.c", "")]);
    symlink("real.c", folder.path("link.c")).unwrap();
    fs::set_permissions(folder.path("real.c"), fs::Permissions::from_mode(0o640)).unwrap();
    folder.qscm(&["compile", "hello.qscm", "-o", "link.c"]).ok();
    assert!(folder.path("link.c").is_symlink() && folder.read("real.c").contains("say_hi"));
    assert_eq!(fs::metadata(folder.path("real.c")).unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = Folder::with(&[("yes.qscm", "(loop again () (putc #y) (again))")]);
    folder.qscm(&["build", "yes.qscm"]).ok();
    let compile = format!("qscm compile '{}'", project("qscm/17.qscm").display());
    for command in ["qscm yes.qscm", "./yes", &compile] {
        assert_eq!(
            folder.shell(&format!("({command}; echo $? > status) | head -c 1")).ok().len(),
            1
        );
        assert_eq!(folder.read("status"), "0\n");
    }
}

#[test]
fn output_is_flushed_before_waiting_for_input() {
    use std::io::Read;
    use std::process::Stdio;
    let folder = Folder::with(&[("ask.qscm", "(putc #?) (getc)")]);
    folder.qscm(&["build", "ask.qscm"]).ok();
    for program in [QSCM.into(), folder.path("ask")] {
        let mut child = folder
            .command(program)
            .arg("ask.qscm")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let mut prompt = [0];
        child.stdout.as_mut().unwrap().read_exact(&mut prompt).unwrap();
        assert_eq!(&prompt, b"?");
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn a_wrong_command_line_is_status_2() {
    let folder = Folder::new();
    folder.qscm(&["biuld", "x.qscm"]).fails(2, "build");
    folder.qscm(&["run"]).fails(2, "FILE");
    folder.qscm(&["run", "--max-memory", "lots", "x.qscm"]).fails(2, "64M");
    folder.qscm(&["missing.qscm"]).fails(1, "cannot read `missing.qscm`: no such file");
}

#[test]
fn the_linked_compiler_serves_many_threads_many_times() {
    let compile = |number: usize| {
        let program =
            qscm::Program::from_source("n", format!("(putc {number})").as_bytes()).unwrap();
        program.compile(&qscm::CompileOptions::default()).unwrap()
    };
    let expected: Vec<_> = (0..4).map(compile).collect();
    std::thread::scope(|scope| {
        for (number, expected) in expected.iter().enumerate() {
            assert!(expected.contains(&format!("qs_putc({number})")));
            scope.spawn(move || (0..25).for_each(|_| assert_eq!(&compile(number), expected)));
        }
    });
}

#[test]
fn every_pass_can_be_printed_as_s_expressions() {
    // Each pass has something to do here, in one build or the other, so each prints something new.
    let parameters: String = (0..130).map(|number| format!(" p{number}")).collect();
    let source = format!(
        r#"(import "std/list")
           (def (up n) (if n (cons "é" (up (- n 1))) 0))
           (def (pass f x) (f x))
           (when (getc) (putc late))
           (def late 1)
           (def (wide {parameters}) p129)
           (for-each (fun (x) (putc (get x))) (up (getc)))
           (letrec ((a (fun (n) (if n (cons (a (- n 1)) n) 0))) (b (fun () (a (getc))))) (b))
           (for (_ 0 2) (set (new 1) 1))
           (let n 0 (escape out (out (set! n (try (pass (fun (_) (error "x")) 1) (_ 1))))))
           (record box (mut item))
           (set-box-item! (make-box (cons pass wide)) 1)"#
    );
    let folder = Folder::with(&[("main.qscm", &source)]);
    let mut seen = std::collections::HashSet::new();
    for pass in qscm::Program::PASSES {
        let [unchecked, checked] = [&[][..], &["--checked"]].map(|options| {
            folder.qscm(&[&["compile", "--emit", pass, "main.qscm"], options].concat()).ok()
        });
        for shown in [&unchecked, &checked] {
            assert!(
                shown.contains("(getc)") && qscm::format(pass, shown.as_bytes()).is_ok(),
                "{pass}:\n{shown}"
            );
        }
        // Only a checked build may have a `debug`, so that pass is tried below.
        assert!(
            seen.insert([unchecked, checked]) || *pass == "debug",
            "`{pass}` has changed nothing"
        );
    }
    let debugged =
        folder.qscm_on(&["compile", "--checked", "--emit", "debug", "-"], "(debug (getc))");
    assert!(debugged.ok().contains("(fun (debug."));
    folder.qscm(&["compile", "--emit", "nothing", "main.qscm"]).fails(2, "closures");
}

#[test]
fn debug_information_names_the_sources_lines() {
    let folder = Folder::with(&[
        ("src/main.qscm", "(import \"lib/a\")\n\n(putc (f (getc)))"),
        ("src/lib/a.qscm", "(def (f n)\n  (putc n)\n  (+ n 1))"),
    ]);
    let c = folder.qscm(&["compile", "-g", "src/main.qscm"]).ok();
    let line_before = |text: &str| {
        c.lines().zip(c.lines().skip(1)).filter(|(_, line)| line.contains(text)).last().unwrap().0
    };
    assert_eq!(line_before("qs_putc(n_"), "#line 2 \"src/lib/a.qscm\"");
    assert_eq!(line_before("qs_getc()"), "#line 3 \"src/main.qscm\"");
    folder.qscm(&["build", "-g", "src/main.qscm"]).ok();
    assert_eq!(folder.run("main", "a").ok(), "ab");
    folder.shell("grep -q a.qscm main").ok();
}

#[test]
fn help_completions_and_colour() {
    let folder = Folder::with(&[("bad.qscm", "x")]);
    assert!(folder.qscm(&["--help"]).ok().contains("Examples:"));
    assert!(folder.qscm(&["completions", "bash"]).ok().contains("--exit-value"));
    folder.qscm(&[]).fails(2, "Usage:");
    let is_coloured = |settings: &str| {
        folder.shell(&format!("{settings} qscm check bad.qscm")).errors.contains('\x1b')
    };
    assert_eq!(
        ["", "CLICOLOR_FORCE=1", "CLICOLOR_FORCE=1 NO_COLOR=1"].map(is_coloured),
        [false, true, false]
    );
}
