//! `std/process` and `std/disk`, in each kind of build.

use std::time::Duration;

use qscm::{Error, FaultKind, Interpreter};

use crate::platforms::{build_for_windows, run_on_windows};
use crate::support::{Folder, is_thorough, project};

/// Runs `check` on a new folder and a command, for each way to run a program of `tests/library`.
fn each_way(name: &str, check: impl Fn(&Folder, &str)) {
    let source = project(&format!("tests/library/{name}.qscm")).display().to_string();
    check(&Folder::new(), &format!("qscm '{source}'"));
    let builds = ["", "--checked", "--target x86-64"];
    for options in &builds[..if is_thorough() { 3 } else { 1 }] {
        let folder = Folder::new();
        folder.shell(&format!("qscm build {options} '{source}' -o built")).ok();
        check(&folder, "./built");
    }
}

#[test]
fn processes_run_without_a_shell_or_a_deadlock() {
    let expected = "0 [a b|$HOME|*||] []
3 [out] [err]
137 [] []
0 [] []
0 [] []
0 300000 300000
0 [/] []
0 [N=b=c\nN1=\n] []
0 [kept-] []
cannot run `no such program`: no such file or folder
cannot run `pwd` in `none`: no such file or folder
cannot run `/`: permission denied
cannot run ``: no such file or folder
cannot run `./plain`: input or output failed
cannot run `plain`: input or output failed
`A=B` cannot name an environment variable
before saved typed 7
";
    each_way("process", |folder, run| {
        let output = folder.shell(&format!("printf 'typed ' | KEPT=kept GONE=gone {run}")).ok();
        assert_eq!(output, expected, "{run}");
        assert_eq!(folder.read("all").len(), 300_000);
    });
}

#[test]
fn processes_are_refused_in_a_module_and_by_default_in_a_host() {
    let source =
        r#"(import "std/process") (process-result-status (run-process (list "false") ""))"#;
    let folder = Folder::with(&[("main.qscm", source)]);
    folder.qscm(&["build", "--target", "wasm", "main.qscm"]).ok();
    folder
        .qscm(&["run", "main.wasm"])
        .fails(70, "cannot run `false`: WebAssembly has no processes");

    let mut qscm = Interpreter::new();
    let refusal = qscm.allow_files(true).eval(source).unwrap_err().to_string();
    assert!(refusal.contains("cannot run `false`: permission denied"), "{refusal}");
    assert_eq!(qscm.allow_processes(true).eval_as::<i64>(source).unwrap(), 1);
    let mut fault = |source: &str| match qscm.eval(source) {
        Err(Error::Fault(fault)) => fault.kind,
        other => panic!("{other:?}"),
    };
    assert_eq!(fault(r#"(run-process 0 "")"#), FaultKind::Raised);
    let endless = qscm.max_memory(1 << 20).eval(r#"(run-process (list "yes") "")"#);
    assert!(matches!(endless, Err(Error::Fault(it)) if it.kind == FaultKind::OutOfMemory));
    let slow =
        qscm.max_time(Duration::from_millis(50)).eval(r#"(run-process (list "sleep" "600") "")"#);
    assert!(matches!(slow, Err(Error::Fault(it)) if it.kind == FaultKind::OutOfTime));
}

#[test]
fn a_windows_process_gets_its_words_input_and_environment() {
    let source = r#"(import "std/io") (import "std/list") (import "std/process") (import "std/sys")
        (def options (make-process-options 0 (list (cons "WORD" "é")) 1))
        (cond ((arguments)
               (for-each (fun (it) (printf "[%s]" (list it))) (arguments))
               (print (read-line)) (eprint (environment-variable "WORD")) (exit 3))
              (else (let (((process-result status output errors)
                           (run-process-with (list "main" "a b\\" "" "\\\"c" "d\\e") "in" 2 options)))
                      (print-integer status) (print-buffer output) (print-buffer errors))))"#;
    let folder = Folder::with(&[("main.qscm", source)]);
    if is_thorough() && build_for_windows(&folder, &folder.path("main.qscm")) {
        assert_eq!(run_on_windows(&folder, &[], b"").ok(), r#"3[a b\][][\"c][d\e]iné"#);
    }
}

const TREE: &str = "top/a folder, top/a/b folder, top/a/b/file file
top/a
cannot make the folder `top/a/b/file`: it already exists
cannot list `none`: no such file or folder
cannot remove `top/..`: the path must end in a name
cannot write `none/file`: no such file or folder
second 1
top/a/b/file
";

#[test]
fn trees_are_made_walked_and_removed() {
    each_way("disk", |folder, run| {
        assert_eq!(folder.shell(&format!("TMPDIR=. {run}")).ok(), TREE, "{run}");
        let links = "mkdir -p tree kept && ln -s . tree/loop && ln -s ../kept tree/out && cd kept \
            && echo old > script && chmod 751 script && touch -d @1000000000 dated && cd ..";
        let output = folder.shell(&format!("{links} && TMPDIR=kept {run} links")).ok();
        assert_eq!(output, "tree/loop link, tree/out link\n1000000000000000000\n");
        let left = folder.shell(
            "test ! -e tree && cat kept/script && stat -c ' %a' kept/script kept/.q* | sort",
        );
        assert_eq!(left.ok(), "new 600\n 700\n 751\n");
    });
    if is_thorough() {
        let (folder, source) = (Folder::new(), project("tests/library/disk.qscm"));
        folder.qscm(&["build", "--target", "wasm", source.to_str().unwrap()]).ok();
        assert_eq!(folder.shell("TMPDIR=. qscm run disk.wasm").ok(), TREE);
        if build_for_windows(&folder, &source) {
            assert_eq!(run_on_windows(&folder, &[], b"").ok(), TREE);
        }
    }
}
