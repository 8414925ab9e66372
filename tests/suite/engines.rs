//! Modules under the engines that people use: Node, and Wasmtime by way of its Python package.

use crate::support::{Folder, Outcome, is_installed, project, skip};

/// A script for each engine. It takes `GUEST=HOST` for every folder to grant, and runs `main.wasm`.
const NODE: &str = r#"
import { readFileSync } from "node:fs";
import { WASI } from "node:wasi";
const preopens = Object.fromEntries(process.argv.slice(2).map((grant) => grant.split("=")));
const wasi = new WASI({ version: "preview1", preopens, env: process.env, returnOnExit: true });
const { instance } = await WebAssembly.instantiate(readFileSync("main.wasm"), wasi.getImportObject());
process.exitCode = wasi.start(instance);
"#;

const WASMTIME: &str = r#"
import sys, wasmtime
config = wasmtime.WasiConfig()
config.inherit_stdin(); config.inherit_stdout(); config.inherit_stderr(); config.inherit_env()
for guest, host in (grant.split("=") for grant in sys.argv[1:]):
    config.preopen_dir(host, guest)
store = wasmtime.Store()
store.set_wasi(config)
linker = wasmtime.Linker(store.engine)
linker.define_wasi()
module = wasmtime.Module.from_file(store.engine, "main.wasm")
try:
    linker.instantiate(store, module).exports(store)["_start"](store)
except wasmtime.ExitTrap as ending:
    sys.exit(ending.code)
"#;

const RUN_NODE: &str = "node --no-warnings run.mjs";

/// Calls `check` for each engine, with a folder that has `source` built, and the command.
pub fn under_each_engine(source: &str, check: impl Fn(&Folder, &str)) {
    let has_wasmtime = Folder::new().shell("python3 -c 'import wasmtime'").status == 0;
    if !has_wasmtime {
        skip("Wasmtime");
    }
    for (command, is_present) in
        [(RUN_NODE, is_installed("node")), ("python3 run.py", has_wasmtime)]
    {
        if is_present {
            let files = [("main.qscm", source), ("run.mjs", NODE), ("run.py", WASMTIME)];
            let folder = Folder::with(&files);
            folder.qscm(&["build", "--target", "wasm", "main.qscm"]).ok();
            check(&folder, command);
        }
    }
}

#[test]
fn a_path_is_under_the_deepest_folder_that_is_granted() {
    let source = r#"(import "std/io") (import "std/sys")
        (loop next ((path (read-line)))
          (cond (path (print-line (or (read-file path) (file-error))) (next (read-line)))))"#;
    under_each_engine(source, |folder, engine| {
        for name in ["one/x", "one/data/x", "one/data2/x", "one/sub/x", "two/x", "three/x"] {
            folder.write(name, name);
        }
        let check = |grants: &str, cases: &[(&str, &str)]| {
            let (paths, found): (String, String) = cases
                .iter()
                .map(|(path, found)| (format!("{path}\n"), format!("{found}\n")))
                .unzip();
            folder.write("paths", paths);
            assert_eq!(folder.shell(&format!("{engine} {grants} < paths")).ok(), found, "{engine}");
        };
        for grants in [".=one data=two data/in/=three", "./data/in=three data=two .=one"] {
            let cases = [
                ("x", "one/x"),
                ("data/x", "two/x"),
                ("./data//x", "two/x"),
                ("data2/x", "one/data2/x"),
                ("data/./in/x", "three/x"),
                ("sub/../data/x", "two/x"),
                ("data/../x", "one/x"),
                ("data/none", "no such file or folder"),
                ("data", "it is a folder"),
                ("sub/", "it is a folder"),
                ("", "no such file or folder"),
                ("../two/x", "permission denied"),
                ("/x", "permission denied"),
            ];
            check(grants, &cases);
        }
        let cases = [
            ("./sub/x", "two/x"),
            ("sub//x", "two/x"),
            ("x", "permission denied"),
            ("//abs/x", "one/x"),
            ("../up/x", "three/x"),
        ];
        check("sub=two /abs=one ../up=three", &cases);
    });
}

#[test]
fn a_closed_pipe_ends_quietly_and_a_full_disk_does_not() {
    under_each_engine("(loop again () (putc #y) (again))", |folder, engine| {
        assert_eq!(folder.shell(&format!("({engine}; echo $? > status) | head -c 1")).ok(), "y");
        assert_eq!(folder.read("status"), "0\n");
        folder.shell(&format!("{engine} > /dev/full")).fails(70, "no space left");
    });
}

#[test]
fn a_high_exit_status_is_no_trap() {
    under_each_engine("(import \"std/sys\") (exit 200)", |folder, engine| {
        let status = if engine == RUN_NODE { 200 } else { 125 };
        assert_eq!(folder.shell(engine), Outcome { status, bytes: vec![], errors: "".into() });
    });
}

#[test]
fn the_example_runner_passes_on_arguments_and_the_status() {
    let source = "(import \"std/io\") (import \"std/sys\") (print (car (arguments))) (exit 3)";
    if is_installed("node") {
        let folder = Folder::with(&[("main.qscm", source)]);
        let runner = project("examples/run-wasm.mjs");
        let script = format!(
            "qscm build --target wasm main.qscm && node --no-warnings '{}' main.wasm hi",
            runner.display()
        );
        assert_eq!(folder.shell(&script).fails(3, "").text(), "hi");
    }
}
