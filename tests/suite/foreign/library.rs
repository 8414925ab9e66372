//! `export`: a library for C, and a module for a page.

use super::cases;
use crate::c_compilers::is_present;
use crate::platforms::run_on_windows;
use crate::support::{Folder, is_installed, sample};

const SUMS: &str = "300286872\nthere is nothing to label\n --> sums.qscm:16:32\nqscm-045401b5\n";

#[test]
fn the_example_library_works_from_c_and_python() {
    let folder = cases();
    assert_eq!(
        folder.shell("qscm compile --library sums.qscm && cc use-sums.c sums.c && ./a.out").ok(),
        SUMS
    );
    let symbols = folder.shell("cc -c sums.c && nm -g sums.o").ok();
    let (undefined, defined): (Vec<_>, Vec<_>) =
        symbols.lines().partition(|line| line.contains(" U "));
    assert!(defined.len() == 5 && defined.iter().all(|line| line.contains(" sums_")), "{symbols}");
    for unwanted in ["exit", "Exit", "abort", "pthread_create", "sigaction", "signal"] {
        assert!(!undefined.concat().contains(unwanted), "{symbols}");
    }
    if is_installed("python3") {
        assert_eq!(
            folder.shell("cc -shared -fPIC sums.c -o sums.so && python3 use-sums.py").ok(),
            SUMS
        );
    }
    if is_installed("x86_64-w64-mingw32-gcc") && is_installed("wine") {
        folder
            .shell("x86_64-w64-mingw32-gcc -O2 -Wall -Wextra -Werror use-sums.c sums.c -o main.exe")
            .ok();
        assert_eq!(run_on_windows(&folder, &[], b"").ok().replace('\r', ""), SUMS);
    }
}

#[test]
fn a_library_survives_faults_threads_and_a_small_heap() {
    let folder = cases();
    folder.shell("qscm compile --library kit.qscm && qscm compile --library sums.qscm").ok();
    let settings = [
        ("gcc", "-O2 -std=c99"),
        ("gcc", "-O0"),
        ("clang", "-O2"),
        ("g++", "-O2 -x c++"),
        ("tcc", ""),
        ("gcc -O2 -m32", ""),
        ("clang", "-O1 -fsanitize=address,undefined"),
    ];
    for (cc, flags) in sample(settings, 4, 0).filter(|(cc, _)| is_present(cc)) {
        let script = format!(
            "{cc} {flags} -Wall -Wextra -Werror -pthread use-kit.c kit.c sums.c && ./a.out"
        );
        assert_eq!(folder.shell(&script).ok(), "done\n", "{cc} {flags}");
    }
}

#[test]
fn a_library_starts_again_if_its_top_level_faults_and_shares_the_hosts_output() {
    let folder = Folder::with(&[
        (
            "a.qscm",
            r#"(extern "" (ready () int)) (assert (ready)) (def (say c) (putc c)) (export (say (int) int))"#,
        ),
        (
            "main.c",
            r#"#include <stdio.h>
               #include "my-lib.h"
               int64_t my_lib_host_ready(void) { static int calls; return calls++; }
               int main(void) {
                   if (!my_lib_say('a')) printf("%.9s ", my_lib_error());
                   my_lib_say('b'), putchar('c'), my_lib_say('d');
               }"#,
        ),
    ]);
    let script = "qscm compile --library a.qscm -o my-lib.c && cc main.c my-lib.c && ./a.out";
    assert_eq!(folder.shell(script).ok(), "assertion bcd");
}

#[test]
fn a_library_that_catches_raises_survives_collections() {
    let source = "(def kept 0) (export (f (int) int))
        (def (f x) (set! kept (cons x x)) (try (if (< x 0) (error \"negative\") x) (_ 0)))";
    let host = "#include \"lib.h\"
        int main(void) { for (int i = 0; i < 1000000; i++) if (lib_f(i) != i) return 1; return lib_f(-1); }";
    let folder = Folder::with(&[("lib.qscm", source), ("host.c", host)]);
    for option in ["", "--checked"] {
        folder
            .shell(&format!(
                "qscm compile --library {option} lib.qscm && cc lib.c host.c && ./a.out"
            ))
            .ok();
    }
}

#[test]
fn a_library_loses_no_file() {
    let folder =
        Folder::with(&[("a.qscm", "(export (putc (int) int))"), ("a.h", "mine"), ("b.qscm", "1")]);
    folder.qscm(&["compile", "--library", "a.qscm"]).fails(1, "`a.h`: qscm did not make it");
    folder.qscm(&["compile", "--library", "a.qscm", "-o", "9.c"]).fails(1, "with a letter");
    folder.qscm(&["compile", "--library", "a.qscm", "-o", "-"]).fails(1, "needs a name");
    folder.qscm(&["compile", "--library", "b.qscm"]).fails(1, "b.qscm exports nothing");
    assert_eq!(folder.shell("ls; cat a.h").ok(), "a.h\na.qscm\nb.qscm\nmine");
    folder
        .shell("qscm compile --library a.qscm -o c.c && qscm compile --library a.qscm -o c.c")
        .ok();
    assert_eq!(folder.both_ways("a.qscm", &[], "").ok(), "");
}

#[test]
fn a_page_can_call_a_module() {
    if is_installed("node") {
        let folder = cases();
        assert_eq!(
            folder.shell("qscm build --target wasm kit.qscm && node use-kit.mjs").ok(),
            "done\n"
        );
        let imports = "console.log(WebAssembly.Module.imports(new WebAssembly.Module(fs.readFileSync(`sums.wasm`))))";
        assert_eq!(
            folder
                .shell(&format!("qscm build --target wasm sums.qscm && node -e '{imports}'"))
                .ok(),
            "[]\n"
        );
    }
}

#[test]
fn a_library_survives_reloads_and_forks() {
    let folder = cases();
    folder.shell("qscm compile --library life.qscm && cc -pthread host-life.c -ldl").ok();
    for cc in sample(["gcc", "clang -O2"], 2, 0).filter(|cc| is_present(cc)) {
        let script = format!("{cc} -shared -fPIC life.c -o life.so && timeout 100 ./a.out");
        assert_eq!([folder.shell(&script).ok(), folder.read("kept")], ["done\n", "kept"]);
    }
}

#[test]
fn a_dll_gives_back_its_thread_key() {
    if is_installed("x86_64-w64-mingw32-gcc") && is_installed("wine") {
        let host = r#"#include <windows.h>
            static DWORD first_free_key(void) { DWORD key = FlsAlloc(0); return FlsFree(key), key; }
            int main(void) {
                DWORD before = first_free_key();
                for (int turn = 0; turn < 3; turn++) {
                    HMODULE library = LoadLibraryA("a.dll");
                    if (GetProcAddress(library, "a_one")() != 1) return 1;
                    FreeLibrary(library);
                }
                return first_free_key() == before ? 0 : 2;
            }"#;
        let folder =
            Folder::with(&[("a.qscm", "(def (one) 1) (export (one () int))"), ("b.c", host)]);
        let script = "qscm compile --library a.qscm && cc=x86_64-w64-mingw32-gcc &&
                      $cc -shared -DQS_DLL a.c -o a.dll && $cc b.c -o main.exe";
        folder.shell(script).ok();
        run_on_windows(&folder, &[], b"").ok();
    }
}
