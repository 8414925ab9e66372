//! `extern` and `link`.

mod cache;
mod library;
mod names;
mod process;
mod testing;

use std::fs;

use qscm::{Error, FaultKind, Interpreter, Kind, Program};

use crate::c_compilers::is_present;
use crate::support::{Folder, eval, execute, is_thorough, project, skip};
use crate::wasi;

/// A folder with the files of `tests/cases/c` and `examples/c`.
fn cases() -> Folder {
    let folder = Folder::new();
    for path in ["tests/cases/c/.", "examples/c/."].map(project) {
        execute(folder.command("cp").arg("-R").arg(path).arg("."), "").ok();
    }
    folder
}

fn has_header(name: &str) -> bool {
    let is_found = Folder::new().shell(&format!("echo '#include <{name}>' | cc -E -")).status == 0;
    if !is_found {
        skip(name);
    }
    is_found
}

#[test]
fn every_type_crosses_alike_everywhere() {
    let folder = cases();
    for name in ["extern", "crossing"] {
        let (file, expected) = (format!("{name}.qscm"), folder.read(&format!("{name}.out")));
        assert_eq!(folder.both_ways(&file, &[], "").ok(), expected);
        let strict = "-Wall -Wextra -Werror";
        let settings = [
            ("gcc", format!("-std=c99 {strict} -DQS_STRESS")),
            ("clang", format!("-std=c99 {strict} -fsanitize=address,undefined")),
            ("tcc", String::new()),
            ("g++ -O1 -x c++", strict.into()),
            ("gcc -O2 -m32", strict.into()),
        ];
        for (cc, flags) in settings.into_iter().filter(|(cc, _)| is_thorough() && is_present(cc)) {
            let script = format!("CFLAGS='{flags}' qscm build {file} --cc '{cc}' && ./{name}");
            assert_eq!(folder.shell(&script).ok(), expected, "{cc}");
            if !cc.contains("-m32") {
                assert_eq!(folder.shell(&format!("CC='{cc}' qscm {file}")).ok(), expected, "{cc}");
            }
        }
    }
    let c = folder.qscm(&["compile", "crossing.qscm"]).ok();
    for setting in ["", "#define QS_STRESS\n"] {
        assert_eq!(wasi::run_c(&format!("{setting}{c}"), b"").ok(), folder.read("crossing.out"));
    }
}

#[test]
fn the_c_and_the_bundle_need_no_other_file() {
    let (folder, elsewhere) = (cases(), Folder::new());
    elsewhere.write("a.c", folder.qscm(&["compile", "crossing.qscm"]).ok());
    elsewhere.write("b", folder.qscm(&["bundle", "crossing.qscm"]).ok());
    let expected = folder.read("crossing.out");
    assert_eq!(elsewhere.shell("cc a.c && ./a.out").ok(), expected);
    assert_eq!(elsewhere.qscm(&["run", "b"]).ok(), expected);
    assert_eq!(elsewhere.qscm(&["compile", "b"]).ok(), elsewhere.read("a.c"));
    assert!(folder.qscm(&["compile", "extern.qscm"]).ok().starts_with("/* Link with: -lm */\n"));
    folder.qscm(&["compile", "crossing.qscm", "-o", "helper.h"]).fails(1, "it is a source file");
}

#[test]
fn local_headers_may_include_each_other() {
    let folder = Folder::with(&[
        (
            "main.qscm",
            "(import \"lib/a\") (extern \"b.h\" (B int)) (putc A) (putc B) (putc (get S))",
        ),
        ("lib/a.qscm", "(extern \"a.h\" (A int) (S string))"),
        ("b.h", "#ifndef B\n#define B 98\n#include \"lib/a.h\"\nstatic int once;\n#endif"),
    ]);
    let a = b"\xef\xbb\xbf#pragma once\r\n#if 0\r\n#include \"../b.h\"\r\n#endif\r\n\
              #include \"../b.h\"\r\nenum { A = B - 1 };\r\n#define S \"\xe9\"";
    folder.write("lib/a.h", a);
    assert_eq!(folder.both_ways("main.qscm", &[], "").ok_bytes(), b"ab\xe9");
    for level in 0..40 {
        let next = format!("#include \"{}.h\"\n", level + 1).repeat(2 * usize::from(level < 39));
        folder.write(
            &format!("{level}.h"),
            format!("#ifndef H{level}\n#define H{level}\n{next}#endif\n"),
        );
    }
    assert!(folder.qscm_on(&["bundle", "-"], "(extern \"0.h\")").ok().len() < 20_000);
}

#[test]
fn a_shim_is_built_once_and_again_after_any_change() {
    let folder = Folder::with(&[
        (
            "main.qscm",
            "(extern \"near.h\" (NEAR int)) (extern \"far.h\" (FAR int)) (putc (+ NEAR FAR))",
        ),
        ("near.h", "#define NEAR 97"),
        ("system dir/far.h", "#define FAR 0"),
        ("cc.sh", "echo >> runs; exec cc \"$@\""),
    ]);
    let run = |command: &str| {
        folder.write("runs", "");
        let script = format!("CC='sh cc.sh' CFLAGS=\"'-Isystem dir'\" {command} main.qscm");
        (folder.shell(&script).ok(), folder.read("runs").len())
    };
    assert_eq!([run("qscm check"), run("qscm fmt")], [("".into(), 0), ("".into(), 0)]);
    assert_eq!([run("qscm"), run("qscm")], [("a".into(), 1), ("a".into(), 0)]);
    folder.write("near.h", "#define NEAR 98");
    assert_eq!(run("qscm"), ("b".into(), 1));
    folder.write("system dir/far.h", "#define FAR 10");
    assert_eq!([run("qscm"), run("qscm")], [("l".into(), 1), ("l".into(), 0)]);
    folder.shell("for shim in .cache/qscm/shims/*.so; do echo damaged > $shim; done").ok();
    assert_eq!(run("qscm"), ("l".into(), 1));
    assert_eq!(run("XDG_CACHE_HOME=/dev/null qscm"), ("l".into(), 1));
}

#[test]
fn the_repl_links_late_and_survives_a_crash() {
    let folder = Folder::with(&[(
        "n.c",
        "static int n; int up(void) { return ++n; } int now(void) { return n; }",
    )]);
    let entries = r#"(extern "absent.h" (f int))
        (extern "math.h" (cbrt (float) float) (FP_NAN int))
        (cbrt 8.0)
        (link "m")
        (cbrt 8.0)
        (extern "n.c" (up () int))
        (extern "n.c" (now () int))
        (list (up) (up) (now))
        (extern "string.h" (strlen (string) int))
        (strlen 0)
        (list (strlen "abc") (up))"#;
    let outcome = folder.qscm_on(&["repl"], entries).fails(0, "cannot include `absent.h`");
    let outcome = outcome.fails(0, "cannot link `cbrt`").fails(0, "C has crashed in `strlen`");
    assert_eq!(outcome.text().replace('\n', " "), "0 0 2.0 0 0 (1 2 2) 0 (3 3) ");
}

#[test]
fn what_the_c_compiler_objects_to_is_reported_at_its_line() {
    let cases = [
        (r#"(extern "absent.h")"#, "cannot include `absent.h`", "absent.h"),
        (r#"(extern "wrong.c")"#, "cannot compile `wrong.c`", "wrong.c:2:"),
        (r#"(link "absent")"#, "cannot link the library `absent`", "-labsent"),
        (r#"(extern "stdlib.h" (absent () int))"#, "`absent` does not fit", "absent"),
        (r#"(extern "stdlib.h" (abs (int int) int))"#, "`abs` does not fit", "too many"),
        (r#"(extern "stdlib.h" (atoi (int) int))"#, "`atoi` does not fit", "pointer"),
        (r#"(extern "stdlib.h" (getenv (string) int))"#, "`getenv` does not fit", "pointer"),
        (r#"(extern "stdlib.h" (atof (string) int))"#, "`atof` does not fit", "double"),
        (r#"(extern "stdlib.h" (srand (float) void))"#, "`srand` does not fit", "float"),
        (
            r#"(extern "stdlib.h" (atexit ((fun (int) int)) int))"#,
            "`atexit` does not fit",
            "incompatible",
        ),
        (r#"(extern "lone.h" (lone () int)) (lone)"#, "cannot link `lone`", "undefined"),
        (r#"(extern "needy.c")"#, "cannot link what `needy.c` uses", "lone"),
    ];
    let folder = Folder::with(&[
        ("wrong.c", "int a;\nint b = ;"),
        ("lone.h", "int lone(void);"),
        ("needy.c", "int lone(void); int f(void) { return lone(); }"),
    ]);
    for (index, (source, message, words)) in cases.into_iter().enumerate() {
        folder.write("main.qscm", format!("(extern \"stdio.h\" (puts (string) int)) (puts \"\")\n{source}\n(extern \"ctype.h\" (isalpha (int) int))"));
        for command in &["run", "build"][..1 + usize::from(index % 5 == 0 || is_thorough())] {
            let outcome =
                folder.qscm(&[command, "main.qscm"]).fails(1, message).fails(1, "--> main.qscm:2:");
            assert!(
                outcome.errors.split_once("note: from C").unwrap().1.contains(words),
                "{}",
                outcome.errors
            );
            assert_eq!(outcome.bytes, b"");
        }
    }
    for (source, message, _) in [cases[0], cases[4], cases[5], cases[6], cases[10]] {
        folder.write("main.qscm", source);
        folder.qscm(&["build", "--target", "wasm", "main.qscm"]).fails(1, message);
    }
    folder
        .shell("CC=absent qscm main.qscm")
        .fails(1, "cannot find the C compiler")
        .fails(1, "main.qscm:1:");
}

#[test]
fn names_and_spellings_cannot_inject_c() {
    let sources = [
        r#"(extern "a.h>\n#define b")"#,
        r#"(extern zlib)"#,
        r#"(extern "a.h" (a-b () int))"#,
        r#"(extern "a.h" (while (int) void))"#,
        r#"(extern "a.h" (f ((int "int) + g(")) int))"#,
        r#"(extern "a.h" (f (long) int))"#,
        r#"(extern "a.h" (f (void) int))"#,
        r#"(extern "a.h" (f () (fun () int)))"#,
        r#"(extern "a.h" (f int int))"#,
        r#"(link "m -o/tmp/x")"#,
        r#"(link "-static")"#,
        r#"(def (f) (link "m"))"#,
        r#"(export (f () int))"#,
        r#"(def (f a) a) (export (f () int))"#,
        r#"(def (error) 1) (export (error () int))"#,
        r#"(def (a?) 1) (def (a!) 1) (export (a? () int) (a! () int))"#,
    ];
    insta::assert_snapshot!(
        sources.map(|source| eval(source).fails(1, "<stdin>:").errors).join("\n")
    );
}

const CHECKED: &str = r#"(import "std/c")
(extern "string.h" (strlen (string) int) (memset (bytes int int) bytes) (strerror (int) bytes))
(extern "stdlib.h" (free (handle) void) (abort () void) (malloc (int) handle))
(extern "stdlib.h" (qsort (bytes int int (fun (bytes bytes) int)) void))
(extern "late.c" (keep ((fun () int)) void) (use () int))
"#;
const LATE: &str = "static int (*kept)(void); void keep(int (*f)(void)) { kept = f; } int use(void) { return kept(); }";

#[test]
fn the_interpreter_checks_the_boundary() {
    let folder = Folder::with(&[("c.qscm", CHECKED), ("late.c", LATE)]);
    let sources = [
        "(strlen 5)",
        "(strlen (memset (new 2) #a 2))",
        "(memset (+ (new 2) 3) 0 0)",
        "(memset (malloc 1) 0 1)",
        "(memset \"abc\" #x 1)",
        "(free (new 1))",
        "(get (malloc 1))",
        "(strerror 1)",
        "(get-handle (new 3))",
        "(qsort (new 2) 2 1 (fun (a) 0))",
        "(qsort (new 2) 2 1 (fun (a b) a))",
        "(qsort (new 2) 2 1 (fun (a b) (get (+ a 9))))",
        "(keep (fun () 1)) (use)",
        "(strlen 0)",
        "(abort)",
    ];
    let run = |source| {
        let source = format!("(import \"std/c\") (import \"c\") (putc #k)\n{source}");
        let outcome = folder.qscm_on(&["run", "-"], source).fails(70, "--> <stdin>:2:");
        assert_eq!(outcome.bytes, b"k");
        outcome.errors
    };
    insta::assert_snapshot!(sources.map(run).join("\n"));
}

#[test]
fn a_callback_can_end_the_program_and_so_can_c() {
    let folder = Folder::with(&[("c.qscm", CHECKED), ("late.c", LATE)]);
    let start = r#"(import "c") (import "std/sys") (extern "stdio.h" (putchar (int) int))
        (putc #a) (putchar #b) (putc #c)"#;
    folder.write(
        "main.qscm",
        format!("{start} (qsort (new 9) 9 1 (fun (a b) (putchar #d) (exit 3)))"),
    );
    assert_eq!(folder.both_ways("main.qscm", &[], "").fails(3, "").text(), "abcd");
    let source = r#"(match (arguments) ((list "abort") (abort)) ((list "null") (putc (strlen (cdr (arguments)))))
        ((list "late") (keep (fun () 1)) (use)) (else (loop more () (putchar #y) (putc #y) (more))))"#;
    folder.write("main.qscm", format!("{start} {source}"));
    folder.qscm(&["build", "main.qscm"]).ok();
    for command in ["./main", "qscm main.qscm"] {
        for (way, message) in [("abort", "`abort`"), ("null", "`strlen`"), ("late", "after")] {
            assert_eq!(folder.shell(&format!("{command} {way}")).fails(70, message).text(), "abc");
        }
        assert_eq!(
            folder.shell(&format!("({command}; echo $? >&2) | head -c 4")).fails(0, "0").text(),
            "abcy"
        );
        folder.shell(&format!("{command} > /dev/full")).fails(70, "cannot write standard output");
    }
}

#[test]
fn a_host_allows_c_and_supplies_the_externs_that_have_no_header() {
    let source = r#"(extern "" (twice (int) int) (limit int) (name () string)) (twice limit)"#;
    let program = Program::from_source("main", source.as_bytes()).unwrap();
    let mut qscm = Interpreter::new();
    qscm.register("twice", &[Kind::Any], |values| Ok((2 * values[0].as_i64().unwrap()).into()));
    qscm.register("limit", &[], |_| Ok(21.into()));
    assert!(qscm.run(&program).unwrap_err().to_string().contains("no host that supplies `name`"));
    assert_eq!(qscm.register("name", &[], |_| Ok(1.into())).run(&program).unwrap(), 42);
    assert_eq!(qscm.eval(source).unwrap(), 42);
    for source in ["(twice \"a\")", "(name)"] {
        assert!(
            matches!(qscm.eval(source), Err(Error::Fault(it)) if it.kind == FaultKind::WrongKind)
        );
    }
    for source in ["(extern \"stdlib.h\" (abs (int) int))", "(import \"std/c\")"] {
        assert!(qscm.eval(source).unwrap_err().to_string().contains("C is not allowed"));
    }
    assert!(qscm.eval("abs").is_err());
    let folder = Folder::with(&[("main.qscm", source)]);
    for command in ["run", "build"] {
        folder.qscm(&[command, "main.qscm"]).fails(1, "no host that supplies `twice`");
    }
}

#[test]
fn the_zlib_example_agrees_with_gzip() {
    if has_header("zlib.h") {
        let (folder, text) = (cases(), fs::read(project("Cargo.lock")).unwrap().repeat(9));
        folder.both_ways("gzip.qscm", &["a.gz"], &text).ok();
        assert!(folder.shell("gzip -dc a.gz").ok_bytes() == text);
        for command in ["./built", "qscm gzip.qscm"] {
            assert!(folder.shell(&format!("{command} -d a.gz")).ok_bytes() == text);
            folder.shell(&format!("{command} -d b.gz")).fails(1, "b.gz: No such file");
        }
    }
}

#[test]
fn the_sqlite_example_prints_its_rows() {
    if has_header("sqlite3.h") {
        let sql =
            "create table t(a, b); insert into t values (1, 'é'), (2, null); select * from t; oops";
        let outcome = cases().both_ways("query.qscm", &[":memory:", sql], "");
        assert_eq!(outcome.fails(1, "query: near \"oops\"").text(), "a=1 b=é\na=2 b=NULL\n");
    }
}
