//! Programs where memory is short.

use qscm::{CompileOptions, Program};

use crate::c_compilers::{Setting, expected, is_present};
use crate::support::{Folder, programs_in};
use crate::wasi;

/// Builds programs that keep `mib` MiB in use at once: `heap` as pairs, and `stack` as calls.
fn hungry_programs(mib: usize) -> Folder {
    let count = mib << 16;
    let heap =
        format!("(loop more ((n {count}) (l 0)) (if n (more (- n 1) (cons #k l)) (putc (car l))))");
    let stack = format!("(def (f n) (if n (putc (do (f (- n 1)) #k)) 0)) (f {})", count / 4);
    let folder =
        Folder::with(&[("none.qscm", "(putc #k)"), ("heap.qscm", &heap), ("stack.qscm", &stack)]);
    folder.shell("for name in none heap stack; do qscm build $name.qscm || exit; done").ok();
    folder
}

#[test]
fn more_address_space_is_never_worse() {
    let folder = hungry_programs(32);
    let limits = (16..300).step_by(7).chain([263, 1030, 1031, 1040, 2050, 5120, 5130, 5800]);
    for mib in limits {
        for name in ["none", "heap", "stack"] {
            let outcome = folder.shell(&format!("ulimit -v {} && ./{name}", mib * 1024));
            if name == "none" || mib >= 56 || outcome.status == 0 {
                assert!(outcome.ok().ends_with('k'), "{name} in {mib} MiB");
            } else {
                outcome.fails(70, if name == "heap" { "out of memory" } else { "out of stack" });
            }
        }
    }
}

#[test]
fn the_heap_can_take_what_the_stack_has_finished_with() {
    let source = "(import \"std/io\")
        (def (deep n) (if n (do (def last (deep (- n 1))) n) 0))
        (deep 1500000)
        (let block (new 80000000)
          (print-integer (loop next ((i 0) (sum 0))
                           (if (< i 80000000) (next (+ i 1) (+ sum (get (+ block i)))) sum))))";
    let folder = Folder::with(&[("main.qscm", source)]);
    assert_eq!(folder.shell("qscm build main.qscm && ulimit -v 110000 && ./main").ok(), "0");
}

#[test]
fn the_least_limits_work() {
    let churn = "(loop next ((n 2000000) (l 0)) (if n (next (- n 1) (cons (new 24) 0)) (putc #k)))";
    let folder = Folder::with(&[("main.qscm", churn)]);
    for mib in [1, 2, 4, 7] {
        let flags = format!("-DQS_HEAP_MIB={mib} -DQS_STACK_MIB={mib}");
        let script = format!("CFLAGS='{flags}' qscm build main.qscm && ./main");
        assert_eq!(folder.shell(&script).ok(), "k");
    }
}

/// Each program allocates far more than its heap, in a chain that one stale word would keep alive.
#[test]
fn streams_and_queues_run_in_bounded_memory() {
    for path in programs_in("tests/cases/bounded") {
        let c = Program::load(&path).unwrap().compile(&CompileOptions::default()).unwrap();
        let (c, output) = (format!("#define QS_HEAP_MIB 64\n{c}"), expected(&path).1);
        // `wasmi` is slow, and a short run in a small heap shows as much.
        let short = c.replace("QS_HEAP_MIB 64", "QS_HEAP_MIB 2").replace("3000001", "150001");
        assert_eq!(wasi::run_c(&short, b"").errors, "", "{path:?} as WebAssembly");
        for setting in ["gcc -O2", "clang -O2"].into_iter().filter(|name| is_present(name)) {
            let outcome = Setting(setting.into()).run(&c, b"");
            assert_eq!(outcome.as_ref(), Ok(&output), "{path:?} under {setting}");
        }
    }
}

/// Each program would need several times the limit if the data that it has finished with were kept.
#[test]
fn what_a_program_cannot_reach_is_freed() {
    const MIB: usize = 6;
    for path in programs_in("tests/cases/leaks") {
        let (limit, output) = (format!("--max-memory={MIB}M"), expected(&path).1);
        let interpreted = Folder::new().qscm(&["run", &limit, path.to_str().unwrap()]);
        assert_eq!(interpreted, output, "{path:?} interpreted");
        let c = Program::load(&path).unwrap().compile(&CompileOptions::default()).unwrap();
        let compiled =
            Setting("cc -O2".into()).run(&format!("#define QS_HEAP_MIB {MIB}\n{c}"), b"");
        assert_eq!(compiled, Ok(output), "{path:?} compiled");
    }
}
