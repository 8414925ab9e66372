//! The user's C may have any name that the runtime or the generated C has.

use crate::c_compilers::is_present;
use crate::support::{Folder, is_installed, sample};

const CLASHING: &str = r#"#ifndef OWN_H
#define OWN_H
#ifdef NEVER_DEFINED
static int getpid(void) { return 0; }
#endif
struct operations { int (*read)(int); };
typedef struct { int top; } stack_t, *sigset_t;
typedef struct pollfd pollfd;
struct pollfd { enum { POLLIN = 2, SIGINT } kind; };
typedef int (*jmp_buf)(int), DIR, POINT;
#define O_RDONLY 5
#define outer @
#define closure @
#define thread @
int write(int), link = 1;
static int read(int a) { return a + 1; }
static const char *const time[] = {"}", "{ /* "}, clock = '}';
static int qs_compare(int a) { return a; }
static int Rectangle(void) { return __LINE__; }
int write(int a) { return a + link; }
int main(void) { return 7; }
static int all(int (*back)(void)) {
    struct operations with = {read};
    stack_t stack = {with.read(SIGINT)};
    return write(stack.top) + qs_compare(O_RDONLY) + Rectangle() + back();
}
#endif
"#;

#[test]
fn the_users_c_may_define_the_systems_and_the_runtimes_names() {
    let source = r#"(import "std/io") (import "std/file")
        (extern "own.h" (all ((fun () int)) int) (read (int) int))
        (def (total) (+ (all (fun () 100)) (read 0)))
        (export (total () int))
        (close-file (open-file "made" "w"))
        (print-integer (total))"#;
    let folder = Folder::with(&[("main.qscm", source), ("own.h", CLASHING)]);
    assert_eq!(folder.both_ways("main.qscm", &[], "").ok(), "130");
    for cc in sample(["tcc", "clang"], 2, 0).filter(|cc| is_present(cc)) {
        assert_eq!(folder.shell(&format!("qscm build main.qscm --cc {cc} && ./main")).ok(), "130");
    }
    let module = "qscm build --target x86-64 main.qscm && qscm build --target wasm main.qscm";
    folder.shell(module).ok();
    folder.shell("qscm compile --library main.qscm && cc -fsyntax-only -Werror main.c").ok();
    if is_installed("x86_64-w64-mingw32-gcc") {
        folder.shell("x86_64-w64-mingw32-gcc -fsyntax-only -Werror main.c").ok();
    }
}

#[test]
fn a_name_that_the_users_c_only_declares_stays_the_systems() {
    let c = "#include <signal.h>\n#include <time.h>
        #ifdef NEVER_DEFINED
        typedef long time_t;
        static int raise(int number) { return 1; }
        #endif
        int getpid(void);
        extern char **environ;
        struct signal { struct timespec when; };
        static time_t (*now)(time_t *) = time;
        static int works(void) {
            return getpid() && environ && now(0) && signal(SIGUSR1, SIG_IGN) != SIG_ERR
                   && !raise(SIGUSR1) ? 'y' : 'n';
        }";
    let source = r#"(extern "own.c" (works () int)) (putc (works))"#;
    let folder = Folder::with(&[("main.qscm", source), ("own.c", c)]);
    assert_eq!(folder.both_ways("main.qscm", &[], "").ok(), "y");
}

#[test]
fn a_header_anywhere_may_have_names_like_the_generated_ones() {
    let stems = ["crc", "seen", "extern_first", "entry_extern_first"];
    let numbered = |stem| (0..200).map(move |n| format!("extern char {stem}_{n};\n"));
    let header: String = stems.into_iter().flat_map(numbered).collect();
    let source = r#"(extern "far.h" (first (string) int)) (def seen (getc))
        (def (crc text) (def seen text) (if (get text) (first text) (+ 1 (crc "-"))))
        (putc (crc "")) (putc (get seen))"#;
    let folder = Folder::with(&[("main.qscm", source)]);
    folder.write("include/far.h", header + "static int first(const char *s) { return *s; }");
    let script = "export CFLAGS=-Iinclude; qscm main.qscm && qscm build main.qscm && ./main";
    assert_eq!(folder.shell(script).ok(), ".-.-");
}

#[test]
fn a_build_also_renames_what_only_the_preprocessor_shows() {
    let folder = Folder::with(&[
        ("main.qscm", r#"(extern "far.h") (extern "own.c" (pause () int)) (putc (pause))"#),
        ("include/far.h", "typedef struct { int top; } stack_t;"),
        ("own.c", "#define GIVE(f) static int f(void) { return (stack_t){97}.top; }\nGIVE(pause)"),
    ]);
    let script = "export CFLAGS=-Iinclude; qscm main.qscm && qscm build main.qscm && ./main";
    assert_eq!(folder.shell(script).ok(), "aa");
}

#[test]
fn locals_and_members_may_have_the_names_of_the_systems_macros() {
    let c = "struct job { int sa_handler; unsigned long *st_mtime; };
        static void _exit(int unused) {}
        static int sum(void) {
            enum { R_OK = 5, SIGKILL };
            int si_pid = (1, 2), EXIT_FAILURE = 50;
            struct job job = {7};
            return _exit(0), job.sa_handler + SIGKILL + si_pid + EXIT_FAILURE;
        }";
    let source = r#"(import "std/file") (extern "own.c" (sum () int)) (putc (sum)) (file-size "")"#;
    let folder = Folder::with(&[("main.qscm", source), ("own.c", c)]);
    assert_eq!(folder.both_ways("main.qscm", &[], "").ok(), "A");
}
