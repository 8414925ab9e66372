//! Checked builds where they meet C: externs, callbacks and libraries.

use super::{Ending, agree};
use crate::support::Folder;

const HEADER: &str = r#"
static int own;
static inline void *own_memory(void) { return &own; }
static inline char *skip(char *bytes, int count) { return bytes + count; }
static inline void shout(char *text) { *text = 'A'; }
static inline double halve(double x) { return x / 2; }
static inline int is_null(void *handle) { return !handle; }
static inline int ask(const char *(*answer)(const char *)) { return answer ? *answer("q") : -1; }
static inline int visit(int (*look)(const void *)) { return look(&own); }
"#;

const EXTERNS: &str = r#"(import "std/bytes") (import "std/c") (import "std/io")
(extern "string.h" (strlen (string) int) (strchr (string int) bytes))
(extern "stdlib.h" (qsort (bytes int int (fun (bytes bytes) int)) void) (EXIT_FAILURE int))
(extern "./own.h" (own_memory () bytes) (skip (bytes int) bytes) (shout (bytes) void)
  (halve (float) float) (is_null (handle) int) (ask ((fun (string) string)) int)
  (visit ((fun (bytes) int)) int))
(def (same value) value)
"#;

#[test]
fn values_cross_to_c_and_back() {
    let body = r#"(def block (new 4))
        (set32be! block 0x04020301)
        (qsort block 4 1 (fun (a b) (- (get a) (get b))))
        (printf "%d %d %d %d %d %d %d %d"
                (list (get32be block) (strlen "four") (- (skip block 4) block) EXIT_FAILURE
                      (let text "a:b" (- (strchr text #:) text)) (strchr "a" #z) (ask same) (ask 0)))"#;
    let folder = Folder::with(&[("main.qscm", &format!("{EXTERNS}{body}")), ("own.h", HEADER)]);
    assert_eq!(agree(&folder, "main.qscm", &[], "").ok(), "16909060 4 4 1 1 0 113 -1");
    folder.qscm(&["build", "--checked", "--target", "wasm", "main.qscm"]).ok();
    assert_eq!(folder.qscm(&["run", "main.wasm"]).ok(), "16909060 4 4 1 1 0 113 -1");
}

#[test]
fn the_boundary_has_the_interpreters_checks() {
    let cases = [
        "(strlen (same 1))",
        "(strlen (bytes-fill! (new 2) 1 2))",
        "(strlen (+ \"a\" 2))",
        "(strlen (+ \"a\" 3))",
        "(skip (- (new 1) 1) 0)",
        "(skip (new 1) (same 0.5))",
        "(get (skip (new 1) 1))",
        "(halve (same 1))",
        "(car (halve 1.0))",
        "(is_null (new 1))",
        "(own_memory)",
        "(shout \"literal\")",
        "(ask (same 1))",
        "(ask (fun () 0))",
        "(ask (fun (_) 1))",
        "(ask (fun (text) (get (+ text 2))))",
        "(visit (fun (_) 0))",
        "(qsort (new 2) 2 1 cons)",
        "((same strlen))",
        "(handle->string (same 1))",
    ];
    let choices: String =
        cases.iter().enumerate().map(|(number, case)| format!("({number} {case})\n")).collect();
    let source = format!("{EXTERNS}(match (getc) {choices})");
    let folder = Folder::with(&[("main.qscm", &source), ("own.h", HEADER)]);
    folder.qscm(&["build", "--checked", "main.qscm"]).ok();
    for (number, case) in cases.iter().enumerate() {
        let interpreted = Ending::from(folder.qscm_on(&["run", "main.qscm"], [number as u8]));
        assert_eq!(interpreted.status, 70, "{case}");
        assert_eq!(Ending::from(folder.run("main", [number as u8])), interpreted, "{case}");
    }
}

#[test]
fn a_constant_that_is_unfit_faults_at_its_declaration() {
    let header = "static int own;\n#define OWN ((void *)&own)\n";
    let folder =
        Folder::with(&[("main.qscm", "(extern \"./own.h\" (OWN bytes))"), ("own.h", header)]);
    agree(&folder, "main.qscm", &[], "").fails(70, "main.qscm:1:19");
}

#[test]
fn a_library_checks_the_memory_that_its_host_lends() {
    let library = r#"(def kept 0)
(def (at bytes _ index) (def kept bytes) (get (+ bytes index)))
(def (later) (get kept))
(def (bump bytes _) (set bytes (+ (get bytes) 1)) (+ bytes 1))
(def (own) (new 3))
(def (first bytes) (get bytes))
(def (wrong) 1.5)
(export (at (bytes int int) int) (later () int) (bump (bytes int) bytes) (own () bytes)
        (first (bytes) int) (wrong () int))"#;
    let host = r#"#include <stdio.h>
        #include "lib.h"
        static void show(long long value) { printf("%lld %s\n", value, lib_error() ? lib_error() : "ok"); }
        int main(void) {
            char bytes[2] = {5, 6};
            show(lib_at(bytes, 2, 1));
            show(lib_at(bytes, 2, 2));
            show(lib_later());
            show((const char *)lib_bump(bytes, 2) - bytes);
            show(bytes[0]);
            show(lib_first(lib_own()));
            show(lib_first(bytes));
            show(lib_wrong());
        }"#;
    let folder = Folder::with(&[("lib.qscm", library), ("host.c", host)]);
    let script = "qscm compile --checked --library lib.qscm &&
        cc -Wall -Wextra -Werror -O2 host.c lib.c -o host -lpthread && ./host";
    assert_eq!(
        folder.shell(script).ok(),
        "6 ok
0 `get` reads past the end of a block
 --> lib.qscm:2:42
  = note: offset 2, in a block of 2 bytes made at lib.qscm:8:10
0 `get` reads past the end of a block
 --> lib.qscm:3:14
  = note: offset 0, in a block of 0 bytes made at lib.qscm:8:10
1 ok
6 ok
0 ok
0 argument 1 of `first` is `bytes`, but points into no block
 --> lib.qscm:9:10
0 the result of `wrong` must be an integer, but is the float 1.5
 --> lib.qscm:9:30
"
    );
}

#[test]
fn c_may_hand_back_a_pointer_into_what_the_host_has_lent() {
    let library = r#"(extern "string.h" (memchr (bytes int int) bytes))
        (extern "stdlib.h" (qsort (bytes int int (fun (bytes bytes) int)) void))
        (def (comma p n) (- (memchr p #, n) p))
        (def (least p n) (qsort p n 1 (fun (a b) (- (get a) (get b)))) (get p))
        (def (apart p _ q _size) (- q p))
        (def (second _ _size q n) (get (memchr q (get q) n)))
        (export (comma (bytes int) int) (least (bytes int) int)
                (apart (bytes int bytes int) int) (second (bytes int bytes int) int))"#;
    let host = r#"#include <stdio.h>
        #include "lib.h"
        int main(void) {
            char text[] = "cb,a";
            printf("%d ", (int)lib_comma(text, 4));
            printf("%d ", (int)lib_apart(text, 4, text + 1, 3));
            printf("%c ", (int)lib_second(text, 1, text + 1, 3));
            printf("%c", (int)lib_least(text, 4));
        }"#;
    let folder = Folder::with(&[("lib.qscm", library), ("host.c", host)]);
    let script = "qscm compile --checked --library lib.qscm &&
        cc -Wall -Wextra -Werror host.c lib.c -o host -lpthread && ./host";
    assert_eq!(folder.shell(script).ok(), "2 1 b ,");
}
