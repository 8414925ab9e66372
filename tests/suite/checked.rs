//! A checked build must do what the interpreter does, even when it faults.

mod boundary;
mod faults;
mod random;

use std::fs;

use qscm::{CompileOptions, Program};

use crate::support::{
    Folder, Outcome, announce, execute, filter_examples, is_thorough, programs_in, project, sample,
};
use crate::wasi;

/// What the promise covers of a run.
#[derive(Debug, PartialEq)]
struct Ending {
    status: i32,
    output: Vec<u8>,
    /// The message and the place. The interpreter indents the place to fit its line numbers.
    fault: String,
}

impl Ending {
    fn new(status: i32, output: Vec<u8>, errors: &str) -> Self {
        let from_fault = errors.find("error: ").map_or("", |start| &errors[start..]);
        let lines: Vec<_> = from_fault.lines().take(2).map(str::trim_start).collect();
        Self { status, output, fault: lines.join("\n") }
    }
}

impl From<Outcome> for Ending {
    fn from(outcome: Outcome) -> Self {
        Self::new(outcome.status, outcome.bytes, &outcome.errors)
    }
}

fn checked_c(program: &Program) -> String {
    let mut options = CompileOptions::default();
    options.checked = true;
    program.compile(&options).unwrap()
}

/// Gives what the checked build of `file` does, which must be what the interpreter does.
#[track_caller]
fn agree(folder: &Folder, file: &str, options: &[&str], input: &str) -> Outcome {
    let interpreted = folder.qscm_on(&["run", file], input);
    folder.qscm(&[&["build", "--checked", file, "-o", "built"], options].concat()).ok();
    let built = folder.run("built", input);
    let ending = Ending::new(built.status, built.bytes.clone(), &built.errors);
    assert_eq!(ending, interpreted.into(), "{}", folder.read(file));
    built
}

#[test]
fn the_fault_cases_agree_on_every_target() {
    for case in programs_in("tests/cases/fault") {
        let name = case.file_name().unwrap().to_str().unwrap();
        let folder = Folder::with(&[(name, &fs::read_to_string(&case).unwrap())]);
        if name == "runaway.qscm" {
            folder.qscm(&["build", "--checked", name, "-o", "built"]).ok();
            folder.run("built", "").fails(70, "error: out of stack\n");
            continue;
        }
        let native = agree(&folder, name, &[], "");
        if cfg!(all(target_os = "linux", target_arch = "x86_64")) {
            assert_eq!(agree(&folder, name, &["--target", "x86-64"], ""), native);
        }
        folder.qscm(&["build", "--checked", "--target", "wasm", name, "-o", "built.wasm"]).ok();
        assert_eq!(folder.qscm(&["run", "built.wasm"]), native);
    }
}

#[test]
fn well_behaved_programs_do_the_same_under_stress() {
    let programs = [programs_in("tests/cases/ok"), filter_examples()].concat();
    for path in sample(programs, 3, 0) {
        let input = fs::read(path.with_extension("in")).unwrap_or_default();
        let c = checked_c(&Program::load(&path).unwrap());
        let outcome = wasi::try_c(&format!("#define QS_STRESS\n{c}"), &input).unwrap();
        assert_eq!(outcome.bytes, fs::read(path.with_extension("out")).unwrap(), "{path:?}");
    }
}

/// The large integer looks like an address in a module's heap.
#[test]
fn mixed_slots_keep_every_kind_through_collections() {
    let source = r#"(import "std/file") (import "std/list") (import "std/vector")
        (record holder (mut item))
        (def block (new 3))
        (def (values n)
          (list 0 n (+ 0x7ffe00400000 n) -1 "literal" block (+ block n) (cons n n) (vector n)
                (make-holder n) standard-input car (fun () n)))
        (def (same? a b) (assert (= a b)))
        (def table (make-vector 13))
        (def holders (map make-holder (values 0)))
        (for (n 1 40)
          (let ((all (values n)) (copy (map (fun (it) it) all)) (mixed (list 0.5 n)))
            (for (i 0 13) (vector-set! table i (nth all i)) (set-holder-item! (nth holders i) (nth all i)))
            (for (_ 0 20) (cons n n))
            (for (i 0 13)
              (same? (nth copy i) (nth all i))
              (same? (vector-ref table i) (nth all i))
              (same? (holder-item (nth holders i)) (nth all i)))
            (same? (- (vector-ref table 2) n) 0x7ffe00400000)
            (same? (- (vector-ref table 6) block) n)
            (assert (f< 0.25 (car mixed)))))
        (putc #k)"#;
    let folder = Folder::with(&[("main.qscm", &format!("(import \"std/float\") {source}"))]);
    assert_eq!(agree(&folder, "main.qscm", &[], "").ok(), "k");
    let c = checked_c(&Program::load(folder.path("main.qscm")).unwrap());
    for setting in ["", "#define QS_STRESS\n"] {
        assert_eq!(wasi::try_c(&format!("{setting}{c}"), b"").unwrap().ok(), "k");
    }
}

#[test]
fn released_source_and_bundles_build_checked() {
    let expected = fs::read(project("tests/released/names.out")).unwrap();
    for name in ["names.qscm", "names.bundle"] {
        let (folder, path) = (Folder::new(), project("tests/released").join(name));
        folder.qscm(&["build", "--checked", path.to_str().unwrap(), "-o", "built"]).ok();
        let outcome = execute(folder.command(folder.path("built")).arg("arg"), "one\r\ntwo");
        assert_eq!(outcome.fails(3, "error 1").bytes, expected, "{name}");
    }
}

#[test]
fn the_checked_compiler_reproduces_itself() {
    if !is_thorough() {
        return announce("leaving the checked bootstrap to a thorough run");
    }
    let folder = Folder::new();
    let report = folder.qscm(&["bootstrap", "--checked", "--keep", "."]).ok();
    assert!(report.ends_with("fixpoint: all 4 are the same bytes\n"), "{report}");
    assert!(folder.read("stage3.c").contains("#define QS_CHECKED 1"));
    let plain = execute(&mut folder.command(folder.path("stage3")), folder.read("compiler.bundle"));
    let linked = folder.qscm(&["compile", "compiler.bundle"]).ok();
    assert!(linked.ends_with(&plain.ok()), "it must also give the unchecked C");
}

#[test]
fn tests_that_expect_a_fault_run_checked() {
    let source = r#"(test "outside" (faults "past the end") (get (+ (new 1) 1)))
        (test "early" (faults "before its `def`") limit)
        (test "below" (assert (= (twice 2) 4)))
        (def limit 1)
        (def (twice n) (* 2 n))"#;
    let folder = Folder::with(&[("main.qscm", source)]);
    let passed = folder.qscm(&["test", "--compiled", "--checked"]).ok();
    assert!(passed.ends_with("3 passed, 0 failed\n"), "{passed}");
    // With no guards the first two must fail, which shows that they do run.
    let script = r#"printf '%s\n' 'for it; do case $it in *.c) sed "s/qs_unlikely(!(condition))/0/" "$it" > x;
        cp x "$it";; esac; done; exec cc "$@"' > lax
        CC="sh $PWD/lax" qscm test --compiled --checked"#;
    assert!(folder.shell(script).fails(1, "ends without a fault").text().ends_with("2 failed\n"));
    folder.qscm(&["test", "--checked"]).fails(2, "--compiled");
}

#[test]
fn a_last_value_that_is_no_integer_is_no_status() {
    let folder = Folder::with(&[("seven.qscm", "(+ 3 4)"), ("pair.qscm", "(cons 3 4)")]);
    for name in ["seven", "pair"] {
        folder.qscm(&["build", "--checked", "--exit-value", &format!("{name}.qscm")]).ok();
    }
    folder.run("seven", "").fails(7, "");
    folder.run("pair", "").fails(70, "`--exit-value` needs an integer");
}

#[test]
fn a_value_of_one_known_kind_has_no_tag_and_no_test() {
    let source = "(record point x y)
        (def (size p) (+ (* (point-x p) (point-x p)) (point-y p)))
        (def (total n sum) (if (< n 1) sum (total (- n 1) (+ sum (size (make-point n 2))))))
        (putc (total (getc) 0))";
    let c = checked_c(&Program::from_source("main", source.as_bytes()).unwrap());
    let program = c.split("/* The program. */").nth(1).unwrap();
    assert!(!program.contains("qs_require") && !program.contains("_tag_"), "{program}");
}
