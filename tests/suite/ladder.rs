//! The bootstrap from hex.

use crate::support::{Folder, Outcome, announce, bare_compiler, execute, programs_in, project};

pub fn can_climb() -> bool {
    let is_possible = cfg!(all(target_os = "linux", target_arch = "x86_64"));
    if !is_possible {
        announce("SKIPPING the ladder, which is for x86-64 Linux");
    }
    is_possible
}

/// A copy of the ladder, whose "compiler" is only `source`, so that a climb is quick.
pub fn short_ladder(source: &str) -> Folder {
    let folder = Folder::with(&[("qscm/17.qscm", source)]);
    folder.shell(&format!("cp -R '{}' .", project("ladder").display())).ok();
    folder
}

fn with_only_the_listed_tools(folder: &Folder, script: &str, arguments: &str) -> Outcome {
    folder.shell(&format!(
        "mkdir bin; for tool in sh cat chmod cmp mkdir mktemp rm dirname wc; do ln -s $(command -v $tool) bin; done
         PATH=$PWD/bin sh '{}' {arguments}",
        project("ladder").join(script).display()
    ))
}

#[test]
fn the_ladders_tools_are_the_rust_roots_and_its_tinycc_is_gccs() {
    let tinycc = can_climb().then(|| crate::cc::outside::source_folder("libtcc", "src/tcc-0.9.27"));
    let Some(tinycc) = tinycc.flatten() else { return };
    let hello = "#include <math.h>\n#include <stdio.h>
        int main(int count, char **words) { return printf(\"%.3Lf\", 1.0L / 3 + sqrt(count + 3)) < 0; }";
    let folder =
        Folder::with(&[("hello.c", hello), ("config.h", "#define TCC_VERSION \"0.9.27\"")]);
    with_only_the_listed_tools(&folder, "build-tools", &format!("'my tools' {tinycc}"))
        .fails(0, "8  tcc");
    for (tool, source) in [("17", "qscm/17.qscm"), ("cc", "qscm/cc/main.qscm")] {
        let build = format!("qscm build --target x86-64 '{}' -o made", project(source).display());
        folder.shell(&format!("{build} && cmp made 'my tools/{tool}'")).ok();
    }
    let flags = format!(
        "-w -I. -DONE_SOURCE=1 -DTCC_TARGET_X86_64 -DCONFIG_TCC_STATIC -DCONFIG_TCCBOOT {tinycc}/tcc.c"
    );
    folder
        .shell(&format!(
            "gcc {flags} -DCONFIG_TRIPLET='\"x86_64-linux-gnu\"' -o gcc-tcc &&
             ./gcc-tcc -B{tinycc} -c {flags} -o a.o && 'my tools/tcc' -c {flags} -o b.o && cmp a.o b.o"
        ))
        .ok();
    for tool in ["tcc", "cc"] {
        let script =
            format!("PATH=\"$PWD/my tools:$PATH\" && {tool} hello.c -lm && ./a.out && rm a.out");
        assert_eq!(folder.shell(&script).ok(), "2.333");
    }
    folder.shell("'my tools/cc' hello.c -o hello.c").fails(1, "it is a source file");
    folder.shell("'my tools/cc' absent.c").fails(1, "cannot read `absent.c`: no such file");
}

#[test]
fn build_tools_checks_its_arguments() {
    with_only_the_listed_tools(&Folder::new(), "build-tools", "").fails(2, "usage");
    with_only_the_listed_tools(&Folder::new(), "build-tools", "a bin").fails(1, "no tcc.c in bin");
}

#[test]
fn the_climb_gives_the_interpreters_c_with_only_the_listed_tools() {
    if !can_climb() {
        return;
    }
    let climbed = with_only_the_listed_tools(&Folder::new(), "climb", "").fails(0, "190 bytes");
    let bundle = qscm::Program::load(project("qscm/17.qscm")).unwrap().bundle();
    assert!(climbed.bytes == execute(&mut bare_compiler(), bundle).ok_bytes());
}

#[test]
fn bootstrap_adds_the_ladder_to_its_comparison() {
    let outcome = Folder::new().shell("CFLAGS=-O0 qscm bootstrap --from-hex");
    if can_climb() {
        let report = outcome.ok();
        assert!(
            report.contains("\nladder   from hex")
                && report.ends_with("all 5 are the same bytes\n"),
            "{report}"
        );
    } else {
        outcome.fails(1, "x86-64 Linux").fails(1, "--from-stream");
    }
}

#[test]
fn a_changed_rung_is_noticed() {
    if !can_climb() {
        return;
    }
    let climb_with = |file: &str, old: &str, new: &str| {
        let folder = short_ladder("(putc (* 6 11))");
        let text = folder.read(&format!("ladder/{file}"));
        assert!(text.contains(old), "{file} lacks {old}");
        folder.write(&format!("ladder/{file}"), text.replacen(old, new, 1));
        folder.shell("sh ladder/climb")
    };
    assert_eq!(climb_with("climb", "set -euf", "set -euf").fails(0, "").bytes, b"B");
    climb_with("1-seed.hex", "2c 27", "2c 26").fails(1, "the seed does not reproduce itself");
    climb_with("2-labels.hex", "6b d0 10", "6b d0 11")
        .fails(1, "hex with labels does not reproduce itself");
    climb_with("3-parse.post", "fun fresh ", "fun stale ").fails(1, "undefined name: %fresh");
    assert_ne!(climb_with("4-primitives.post", "&* 'f", "&+ 'f").bytes, b"B");
}

#[test]
fn each_rung_reports_bad_input() {
    if !can_climb() {
        return;
    }
    let folder = short_ladder("");
    folder.shell("sh ladder/climb rungs").fails(0, "");
    let run = |rung: &str, input: &str| -> Outcome {
        folder.write("input", input);
        folder.shell(&format!("rungs/{rung} < input 3< input"))
    };
    let numbered = |before: &str, count: usize| {
        (0..count).map(|n| format!(" {before}{n}")).collect::<String>()
    };
    for (rung, input, message) in [
        ("labels", "4g", "undefined name: 4g"),
        ("labels", "%nowhere", "undefined name: %nowhere"),
        ("labels", ":a 00 :a", "duplicate name: :a"),
        ("labels", "$12x", "a faulty token: $12x"),
        ("labels", "$4294967296", "a faulty token"),
        ("labels", "\"open", "a faulty token"),
        ("labels", &numbered(":l", 20_000), "a table is full"),
        ("labels", &" ".repeat(17 << 20), "a table is full"),
        ("first", "fun f if end", "unexpected token"),
        ("first", "42", "unexpected token: 42"),
        ("first", &" ".repeat(2 << 20), "too large"),
        ("third", "fun f 12x end", "a faulty token: 12x"),
        ("third", "fun f 'ab end", "a faulty token: 'ab"),
        ("third", "fun f loop end", "unexpected token: end"),
        ("third", "fun f \"open end", "never ends"),
        ("third", "fun f ( a a ) end", "duplicate name: a"),
        ("third", &format!("fun f ({} ) end", numbered("v", 33)), "too many locals"),
        ("third", &" ".repeat(2 << 20), "too large"),
        ("interpreter", "(putc nowhere)", "undefined name: nowhere"),
        ("interpreter", "(putc 1x)", "a faulty token: 1x"),
        ("interpreter", "(putc 1", "unbalanced"),
        ("interpreter", "(if 1 2)", "wrong shape"),
        ("interpreter", "(import \"a\")", "no such file: a"),
        ("interpreter", &"(".repeat(500_000), "too deeply"),
        ("interpreter", "(new 1999999999)", "out of memory"),
    ] {
        run(rung, input).fails(1, message);
    }
    assert_eq!(run("seed", "41 # no newline").ok(), "A");
    assert_eq!(run("labels", "41 # no newline").ok(), "A");
    assert_eq!(run("interpreter", "(putc 65) ; no newline").ok(), "A");
    for compiler in ["first", "third"] {
        assert_eq!(run(compiler, "var x # no newline").ok(), run(compiler, "var x").ok());
    }
}

#[test]
fn the_ladders_interpreter_passes_the_language_cases() {
    if !can_climb() {
        return;
    }
    let folder = short_ladder("");
    folder.shell("sh ladder/climb rungs").fails(0, "");
    // It has a small stack and frees nothing, and it has only the forms that the compiler uses.
    let beyond = ["deep", "tail-calls", "assignment", "errors", "modules"];
    let is_beyond = |case: &std::path::PathBuf| {
        beyond.iter().any(|name| case.ends_with(format!("{name}.qscm")))
    };
    for case in programs_in("tests/cases/ok").into_iter().filter(|case| !is_beyond(case)) {
        let (input, output) = crate::c_compilers::expected(&case);
        folder.write("input", input);
        folder.write("program", qscm::Program::load(&case).unwrap().bundle());
        assert_eq!(folder.shell("rungs/interpreter < input 3< program"), output, "{case:?}");
    }
    folder.write(
        "program",
        "(def (a n) (if n (b (- n 1)) #k)) (def (b n) (or 0 (a n))) (putc (a 2000000))",
    );
    assert_eq!(folder.shell("rungs/interpreter 3< program").ok(), "k");
}

#[test]
fn a_relative_tmpdir_is_left_empty() {
    if can_climb() {
        let script = "mkdir here; TMPDIR=here sh ladder/climb 2> log && ls -A here";
        assert_eq!(short_ladder("(putc #a)").shell(script).ok(), "a");
    }
}

#[test]
fn a_folder_where_nothing_can_run_gets_the_blame() {
    // A `chmod` that does nothing has the effect of a `noexec` mount.
    let script =
        "mkdir bin; echo > bin/chmod; chmod +x bin/chmod; PATH=$PWD/bin:$PATH sh ladder/climb";
    short_ladder("").shell(script).fails(1, "climb: cannot run programs in /");
}
