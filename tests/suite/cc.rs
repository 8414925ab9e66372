//! `qscm cc`. Each `tests/c/NAME.out` is what gcc's build prints, and then its exit status.
//! Where that differs with 64 bits, there is a `NAME.64.out`.

pub mod outside;
mod random;

use std::fs;

use fastrand::Rng;
use qscm::WasmModule;

use crate::c_compilers::is_present;
use crate::support::{Folder, Outcome, files_in, is_installed, project, setting_from_environment};
use crate::wasi;

pub const RUNS_X86_64: bool = cfg!(all(target_os = "linux", target_arch = "x86_64"));

/// The command whose builds those for `target` must agree with.
fn gcc_for(target: &str) -> String {
    let machine = if target == "wasm" { "-m32 -msse2 -mfpmath=sse" } else { "" };
    format!("gcc {machine} -w -Wno-psabi -Wno-packed-bitfield-compat -fwrapv -fno-builtin")
}

fn transcript(outcome: &Outcome) -> String {
    format!("{}status {}\n", outcome.text(), outcome.status)
}

#[track_caller]
fn run(source: &str) -> Outcome {
    wasi::run(&WasmModule::from_c("main.c", source.as_bytes()).unwrap().binary().unwrap(), &[], b"")
}

#[test]
fn c_programs_give_gccs_output() {
    for program in files_in("tests/c", "c") {
        let input = fs::read(program.with_extension("in")).unwrap_or_default();
        let narrow = fs::read_to_string(program.with_extension("out")).unwrap();
        let wide = fs::read_to_string(program.with_extension("64.out")).unwrap_or(narrow.clone());
        let binary = WasmModule::load_c(&program).unwrap().binary().unwrap();
        assert_eq!(transcript(&wasi::run(&binary, &[], &input)), narrow, "{program:?}");
        for (compiler, expected, is_possible) in [
            ("qscm cc --target x86-64".into(), &wide, RUNS_X86_64),
            (gcc_for("x86-64"), &wide, RUNS_X86_64 && is_present("gcc")),
            (gcc_for("wasm"), &narrow, is_present("gcc -O2 -m32")),
        ] {
            if is_possible {
                let folder = Folder::new();
                folder.shell(&format!("{compiler} '{}' -o made -lm", program.display())).ok();
                assert_eq!(
                    transcript(&folder.run("made", &input)),
                    *expected,
                    "{compiler} {program:?}"
                );
            }
        }
    }
}

#[test]
fn several_files_and_options_make_one_program() {
    let folder = Folder::with(&[
        (
            "-a.c",
            "#include <n.h>\nstatic int own = 1; extern int shared; int other(void);\nint main(void) { return own + shared + other() + N + A + B(2) + C; }",
        ),
        ("b.c", "static int own = 2; int shared = 4; int other(void) { return own; }"),
        ("twice.c", "int shared;"),
        ("headers/n.h", "#define N 8\n#ifdef GONE\n#error\n#endif"),
    ]);
    let cc = "qscm cc -O2 -std=c99 -Wall -I headers -DA -D 'B(x)=x*8' -DGONE -UGONE -UC '-DC=32\n#error'";
    assert_eq!(folder.shell(&format!("{cc} -o m.wasm -- -a.c b.c && qscm m.wasm")).status, 64);
    let again = format!("{cc} -E -o a.i -- -a.c && qscm cc a.i b.c -lm && qscm a.wasm");
    assert_eq!(folder.shell(&again).status, 64);
    if RUNS_X86_64 {
        assert_eq!(folder.shell(&format!("{cc} --target x86-64 -- b.c -a.c && ./b")).status, 64);
    }
    folder
        .qscm(&["cc", "b.c", "twice.c"])
        .fails(1, "twice.c:1:5: another file has defined `shared`");
    folder.qscm(&["cc", "-E", "b.c", "-o", "b.c"]).fails(1, "it is a source file");
    folder.qscm(&["cc", "-funsigned-char", "b.c"]).fails(2, "unexpected argument");
    let listed = folder.qscm_on(&["cc", "-E", "-"], "#define M -\n-M a+M __SIZEOF_LONG__").ok();
    assert_eq!(listed.lines().last(), Some("- - a+- 4"));
}

#[test]
fn a_jump_out_of_calls_keeps_the_callers_locals() {
    let source = "#include <setjmp.h>\n#include <signal.h>
        static jmp_buf place;
        static volatile int caught;
        static void on_signal(int number) { caught = number; }
        static int deep(int n) { for (int i = 0, j = 1; i < 9; i++) j += n ? deep(n - 1) : (longjmp(place, 0), j); }
        static int try(void) { volatile int turns = 0; setjmp(place); if (++turns < 3) deep(5); return turns; }
        int main(void) {
            int sum = 0;
            for (int i = 0; i < 10; i++) sum += i + try();
            return signal(SIGUSR1, on_signal), raise(SIGUSR1), sum + caught;
        }";
    let folder = Folder::with(&[("main.c", source)]);
    folder.qscm(&["cc", "main.c"]).fails(1, "`setjmp` is not defined");
    if RUNS_X86_64 {
        assert_eq!(folder.shell("qscm cc --target x86-64 main.c && ./main").status, 85);
    }
}

#[test]
fn output_to_a_terminal_goes_a_line_at_a_time() {
    let source = r#"#include <stdio.h>
        #include <unistd.h>
        int main(void) { printf("a\nb"); putchar('\n'); putchar('c'); _exit(0); }"#;
    if RUNS_X86_64 && is_installed("script") {
        let folder = Folder::with(&[("main.c", source)]);
        let script = "qscm cc --target x86-64 main.c && ./main && script -qec ./main /dev/null";
        assert_eq!(folder.shell(script).ok(), "a\r\nb\r\n");
    }
}

#[test]
fn node_accepts_a_module_of_very_many_strings() {
    let strings: String = (0..110_000).map(|n| format!("\"{n}\",")).collect();
    let source = format!("char *all[] = {{{strings}}}; int main(void) {{ return *all[77777]; }}");
    if is_installed("node") {
        let run = project("examples/run-wasm.mjs");
        let script = format!("qscm cc main.c && node --no-warnings '{}' main.wasm", run.display());
        assert_eq!(Folder::with(&[("main.c", &source)]).shell(&script).status, i32::from(b'7'));
    }
}

#[test]
fn wrong_c_gets_its_place_and_cause() {
    let sources = [
        "double _Complex z;",
        "int x = 1.5 % 2;",
        "double x = 1e+;",
        "double x; char *p = (char *)x;",
        "int n; int a[n];",
        "void f(int n) { int a[n] = {0}; }",
        "void f(int n) { struct { int a[n]; } s; }",
        "struct s { char bits : 9; };",
        "struct s { int bits : 3; } v; int *p = &v.bits;",
        "int main(void) { return 0 }",
        "int main(void) { return x; }",
        "int main(void) { return missing(); }",
        "int main(void) { size_t n; }",
        "int main(void) { int a, a; }",
        "int main(void) { 1 = 2; }",
        "int main(void) { const int a = 1; a++; }",
        "int main(void) { int a; return *a; }",
        "int main(void) { int a; return a(); }",
        "int f(int); int main(void) { return f(1, 2); }",
        "struct s { int a; } v; int main(void) { return v.b; }",
        "struct s { int a; } v; int main(void) { return v + 1; }",
        "struct s { int a; } v; int main(void) { return v; }",
        "void f(void); int main(void) { return f(); }",
        "struct s; int main(void) { struct s v; }",
        "int main(void) { break; }",
        "int main(void) { goto nowhere; }",
        "int main(void) { goto in; return ({ in: 1; }); }",
        "int main(void) { switch (1) { case 1: case 1: ; } }",
        "int main(void) {",
        "int f(void) { return 0; } int f(void) { return 0; }",
        "int f(int); char f(int);",
        "struct s { int a; union { int a; }; };",
        "struct s; int main(void) { struct s *p; return p->a; }",
        "int a[2] = {1, 2, 3};",
        "int a; static int a;",
        "register int a;",
        "int f(char *a, int *b) { return a - b; }",
        "const struct { int a[2]; } s; void f(void) { s.a[0] = 1; }",
        "#define F(a, a)",
        "#define F(a) #b",
        "int a; int b = a;",
        "int a[1 / 0];",
        "int a[-1];",
        "int a[1 << 30];",
        "short long a;",
        "_Alignas(3) int a;",
        "__attribute__((unused, constructor)) void f(void) {}",
        "int a = 09;",
        "int a = 99999999999999999999;",
        "char *s = \"open;",
        "char c = '\\q';",
        "int a = @;",
        "/* open",
        "#if 1",
        "#endif",
        "#if 1 +\n#endif",
        "#frobnicate",
        "#error stop here",
        "#include \"absent.h\"",
        "#define F(a) a\nF(1, 2)",
        "#define F(a) a\nF(1",
        "#define J(a, b) a ## b\nJ(+, /)",
        "int a;",
    ];
    let message = |source: &&str| {
        let outcome = Folder::new().qscm_on(&["cc", "-"], source).fails(1, "error: <stdin>:");
        format!("{source}\n    {}", outcome.errors)
    };
    let messages: String = sources.iter().map(message).collect();
    insta::assert_snapshot!(messages);
}

#[test]
fn what_would_never_end_is_stopped() {
    let doubling: String = (0..40).map(|n| format!("#define M{} M{n} M{n}\n", n + 1)).collect();
    let folder = Folder::with(&[
        ("self.c", "#include \"self.c\""),
        ("deep.c", &format!("int a = {};", "(".repeat(1_000_000))),
        ("wide.c", &(doubling + "M40")),
    ]);
    for (file, message) in [
        ("self.c", "include each other"),
        ("deep.c", "nested too deeply"),
        ("wide.c", "too many tokens"),
    ] {
        folder.qscm(&["cc", file]).fails(1, message).fails(1, &format!("{file}:"));
    }
    run("int f(int n) { int a[100]; return f(a[0] = n) + 1; } int main(void) { return f(0); }")
        .fails(70, "out of stack");
}

#[test]
fn large_functions_compile() {
    let cases: String = (0..5000).map(|n| format!("case {n}: v = {n}; break;\n")).collect();
    let chain: String = (0..3000).map(|n| format!("if (v == {n}) v = -{n}; else ")).collect();
    let locals: String = (0..45_000).map(|n| format!("int v{n} = v;\n")).collect();
    let source = format!(
        "int main(void) {{ int v = 2999; switch (v) {{ {cases} }} {chain} ; {locals} return v44999 == -2999; }}"
    );
    assert_eq!(run(&source).status, 1);
    if RUNS_X86_64 {
        let folder = Folder::with(&[("main.c", &source)]);
        assert_eq!(folder.shell("qscm cc --target x86-64 main.c && ./main").status, 1);
    }
}

#[test]
fn small_inline_functions_are_written_out_and_none_grows_without_bound() {
    let doubling: String = (0..60)
        .map(|n| format!("inline int f{}(int x) {{ return x ? f{n}(x) : f{n}(1); }}\n", n + 1))
        .collect();
    let source = format!(
        "static inline int small(int x) {{ return x + 1; }}
         inline int f0(int x) {{ return small(x); }} {doubling}
         int main(int count, char **arguments) {{ return f60(count + 1) - count; }}"
    );
    let module = WasmModule::from_c("main.c", source.as_bytes()).unwrap();
    assert!(!module.text().contains("$small_") && module.binary().unwrap().len() < 20_000);
    assert_eq!(run(&source).status, 2);
}

#[test]
fn only_a_jump_into_a_loop_needs_dispatching() {
    let dispatches = |before: &str| {
        let source = format!(
            "int main(int n, char **arguments) {{
                 {before}
                 if (n) {{ a: if (n & 1) {{ b: if (++n % 5) goto b; }} c: if (++n < 99) goto a; }}
             }}"
        );
        WasmModule::from_c("main.c", source.as_bytes()).unwrap().text().contains("$dispatch")
    };
    assert!(!dispatches("") && dispatches("if (n > 1) goto c;"));
}

#[test]
fn the_command_writes_text_or_binary_and_spares_its_sources() {
    let folder = Folder::with(&[
        ("src/a.b.c", "#include \"n.h\"\nint main(void) { return N; }"),
        ("src/n.h", "#define N 5"),
    ]);
    folder.qscm(&["cc", "src/a.b.c"]).ok();
    assert_eq!(wasi::run(&fs::read(folder.path("a.b.wasm")).unwrap(), &[], b"").status, 5);
    folder.qscm(&["cc", "src/a.b.c", "-o", "a.wat"]).ok();
    assert!(
        folder.read("a.wat").starts_with("(module\n")
            && folder.read("a.wat").contains("(func $main_")
    );
    for source in ["src/a.b.c", "src/n.h"] {
        folder.qscm(&["cc", "src/a.b.c", "-o", source]).fails(1, "it is a source file");
    }
    folder.qscm(&["cc", "none.c"]).fails(1, "cannot read `none.c`");
}

/// `QSCM_MUTANTS` says how many to try, and `QSCM_SEED` where to start.
#[test]
fn mutated_c_is_rejected_or_gives_a_valid_module() {
    let programs =
        files_in("tests/c", "c").into_iter().filter(|path| !path.ends_with("integers.c"));
    let originals: Vec<_> =
        programs.map(|path| (fs::read_to_string(&path).unwrap(), path)).collect();
    let (first, count) =
        (setting_from_environment("QSCM_SEED", 0), setting_from_environment("QSCM_MUTANTS", 600));
    let mut accepted = 0;
    for seed in first..first + count {
        let mut random = Rng::with_seed(seed);
        let (text, path) = random.choice(&originals).unwrap();
        let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_' || !byte.is_ascii();
        let mut pieces: Vec<&[u8]> =
            text.as_bytes().chunk_by(|a, b| is_word(a) && is_word(b)).collect();
        let visible: Vec<usize> =
            (0..pieces.len()).filter(|index| !pieces[*index][0].is_ascii_whitespace()).collect();
        let at = *random.choice(&visible).unwrap();
        let others = visible.iter().filter(|other| {
            seed % 4 == 0 || is_word(&pieces[**other][0]) == is_word(&pieces[at][0])
        });
        let other = pieces[*random.choice(others.collect::<Vec<_>>()).unwrap()];
        pieces[at] = if random.u8(..6) == 0 { b"" } else { other };
        match WasmModule::from_c(path.to_str().unwrap(), pieces.concat().as_slice()) {
            Ok(module) => {
                wasmi::Module::validate(&Default::default(), &module.binary().unwrap())
                    .unwrap_or_else(|error| panic!("seed {seed}: {error}"));
                let mut program = qscm::CProgram::new();
                program.source(path.to_str().unwrap(), pieces.concat().as_slice()).unwrap();
                let native = program.build_x86_64("/dev/null").err().map(|error| error.to_string());
                assert!(
                    native.as_ref().is_none_or(|error| error.contains(".c:")),
                    "seed {seed}: {native:?}"
                );
                accepted += 1;
            }
            Err(error) => {
                let has_place = error
                    .to_string()
                    .split(':')
                    .nth(2)
                    .is_some_and(|column| column.parse::<u32>().is_ok());
                assert!(has_place, "seed {seed}: {error}");
            }
        }
    }
    assert!(accepted > count / 10, "only {accepted} were accepted");
}
