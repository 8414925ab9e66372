//! `qscm cc`. Each `tests/c/NAME.out` is what gcc's build prints, and then its exit status.

use std::fs;

use fastrand::Rng;
use qscm::WasmModule;

use crate::c_compilers::is_present;
use crate::support::{Folder, Outcome, execute, files_in, setting_from_environment};
use crate::wasi;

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
        let expected = fs::read_to_string(program.with_extension("out")).unwrap();
        let binary = WasmModule::load_c(&program).unwrap().binary().unwrap();
        assert_eq!(transcript(&wasi::run(&binary, &[], &input)), expected, "{program:?}");
        if is_present("gcc -O2 -m32") {
            let folder = Folder::new();
            execute(
                folder
                    .command("gcc")
                    .args(["-m32", "-msse2", "-mfpmath=sse", "-w", "-fwrapv", "-fno-builtin"])
                    .arg(&program),
                "",
            )
            .ok();
            assert_eq!(transcript(&folder.run("a.out", &input)), expected, "{program:?} under gcc");
        }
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
