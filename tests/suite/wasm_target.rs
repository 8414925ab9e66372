//! `qscm build --target wasm`.

use std::fs;
use std::path::Path;

use qscm::{CompileOptions, Program};

use crate::c_compilers::expected;
use crate::support::{
    Folder, Outcome, bare_compiler, execute, filter_examples, programs_in, project, sample,
};
use crate::wasi;

fn build(path: &Path) -> Vec<u8> {
    Program::load(path).unwrap().build_wasm(&CompileOptions::default()).unwrap().binary().unwrap()
}

fn run(source: &str, arguments: &[&str]) -> Outcome {
    let folder = Folder::with(&[("main.qscm", source)]);
    // With an empty PATH there is no C compiler to find.
    execute(
        folder
            .command(crate::support::QSCM)
            .args(["build", "--target", "wasm", "--exit-value", "main.qscm"])
            .env("PATH", ""),
        "",
    )
    .ok();
    wasi::run(&fs::read(folder.path("main.wasm")).unwrap(), arguments, b"")
}

#[test]
fn the_test_programs_pass_as_webassembly() {
    let cases = ["tests/cases/ok", "tests/cases/collector"].into_iter().flat_map(programs_in);
    for program in sample(cases.chain(filter_examples()), 4, 0) {
        let (input, output) = expected(&program);
        assert_eq!(wasi::run(&build(&program), &[], &input), output, "{program:?}");
    }
}

#[test]
fn the_compiler_as_webassembly_compiles_itself_to_the_same_bytes() {
    let compiler = project("qscm/17.qscm");
    let bundle = Program::load(&compiler).unwrap().bundle();
    let output = wasi::run(&build(&compiler), &[], &bundle).ok();
    assert!(output == execute(&mut bare_compiler(), &bundle).ok());
    assert!(output == Folder::new().qscm_on(&[compiler.to_str().unwrap()], &bundle).ok());
}

#[test]
fn under_stress_the_collector_finds_its_roots_only_if_they_are_made_visible() {
    let run = |c: &str, input: &[u8]| wasi::run_c(&format!("#define QS_STRESS\n{c}"), input);
    let operands = "(def (f a b) (putc (car (car a))) (putc (car b))) (f (cons (cons #o 0) (cons 0 0)) (cons #k (cons 0 0)))";
    let c = Folder::new().qscm_on(&["compile", "-"], operands).ok();
    assert_eq!(run(&c, b"").ok(), "ok");
    assert_ne!(run(&c.replace("#pragma visible_roots", "//"), b"").bytes, b"ok");
    assert_eq!(run(&c.replace("visible_roots qs_mark_and_sweep", "visible_roots"), b"").ok(), "ok");
    for name in ["tests/cases/ok/closures.qscm", "examples/json.qscm", "examples/quicksort.qscm"] {
        let (input, output) = expected(&project(name));
        assert_eq!(
            run(&Folder::new().qscm(&["compile", project(name).to_str().unwrap()]).ok(), &input),
            output
        );
    }
}

#[test]
fn arguments_files_and_the_exit_value_work() {
    let source = r#"(import "std/io") (import "std/sys")
        (write-file "note" (car (arguments))) (append-file "note" "!") (print (read-file "note"))
        (or (read-file "missing") (eprint (file-error)))
        300"#;
    let outcome = run(source, &["é b"]);
    assert_eq!(
        (outcome.status, outcome.text().as_str(), outcome.errors.as_str()),
        (44, "é b!", "no such file or folder")
    );
}

#[test]
fn faults_give_their_messages() {
    for (source, message) in [
        ("(/ 1 (+ (getc) 1))", "division by zero"),
        ("(new 4000000000000000)", "out of memory"),
        ("(def (f n) (cons (f (+ n 1)) n)) (f 0)", "out of stack"),
    ] {
        assert_eq!(run(&format!("(putc #k) {source}"), &[]).fails(70, message).bytes, b"k");
    }
}

#[test]
fn a_variable_that_may_hold_a_float_is_still_a_root() {
    let program = project("tests/cases/collector/float-or-pointer.qscm");
    assert_eq!(wasi::run(&build(&program), &[], b""), expected(&program).1);
}
