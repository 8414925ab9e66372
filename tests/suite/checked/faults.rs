//! Each kind of fault, with the interpreter as the judge of its message and its place.

use std::fmt::Write;

use super::{Ending, agree};
use crate::support::Folder;

const PRELUDE: &str = r#"(import "std/bytes") (import "std/file") (import "std/float")
(import "std/io") (import "std/list") (import "std/map") (import "std/string") (import "std/sys")
(import "std/vector") (import "other")
(record point x (mut y)) (record edge to) (record unit) (record odd%s a)
(def (same value) value)
(def (unended) (bytes-fill! (new 2) 1 2))
(def (closed path) (let file (open-file path "w") (close-file file) file))
(def choice (+ (getc) (* 256 (getc))))
"#;

/// Builds all the `cases` as one program, whose input chooses among them. Each must fault.
#[track_caller]
fn all_fault_alike(cases: &[impl AsRef<str>]) {
    let mut source = String::from(PRELUDE);
    for (number, case) in cases.iter().enumerate() {
        _ = writeln!(source, "(when (= choice {number}) {})", case.as_ref());
    }
    source += "(def late 1) (def (late-function) 1)\n";
    let other = "(record point x) (def other-point (make-point 1))
        (def (set-unset) (def unset 1) (def copied 1))";
    let folder =
        Folder::with(&[("main.qscm", &(source + "(def copied 2)")), ("other.qscm", other)]);
    let mut build = folder.command(crate::support::QSCM);
    build.args(["build", "--checked", "main.qscm"]).env("CFLAGS", "-O0");
    crate::support::execute(&mut build, "").without_warnings().ok();
    for (number, case) in cases.iter().enumerate() {
        let (choice, case) = ((number as u16).to_le_bytes(), case.as_ref());
        let interpreted = Ending::from(folder.qscm_on(&["run", "main.qscm"], choice));
        assert_eq!(interpreted.status, 70, "{case}");
        assert_eq!(Ending::from(folder.run("main", choice)), interpreted, "{case}");
    }
}

/// One case to a line.
#[track_caller]
fn each_line_faults_alike(lines: &str) {
    all_fault_alike(&lines.lines().collect::<Vec<_>>());
}

#[test]
fn operators_and_conditions() {
    each_line_faults_alike(
        r#"(* (same 1.5) (same 1.5))
        (+ 1 2 (same "a") (same "b"))
        (+ (same 1.5))
        (* (same standard-input))
        (- (same "a"))
        (- 1 (same "a"))
        (- (new 1) (new 1))
        (< 2 1 (same (cons 1 2)))
        (>= (new 1) (new 1))
        (= (same 1.5) 1)
        (/ 1 (same 0))
        (/ (same car) 0)
        (not (same 0.5))
        (if (not (same 0.5)) 1 2)
        (if (not (not (same 0.5))) 1 2)
        (if (do (same 0.5)) 1 2)
        (if (and (same 0.5)) 1 2)
        (if (or (same 0.5)) 1 2)
        (if (and 1 (same 0.5)) 1 2)
        (if (or 0 (same 0.5)) 1 2)
        (if (let x (same 0.5) x) 1 2)
        (if (+ (same 0.5)) 1 2)
        (and (same 0.5) 1)
        (or (same 0.5) 1)
        (cond (0 1) ((same 0.5) 2))
        (unless (same 0.5) 1)
        (assert (same 0.5))
        (assert (= 1 (same 2)))
        (loop again ((x (same 0.5))) (if x (again 0) 1))
        (for (i (same 0.5) 2) i)
        (for (i (new 1) (new 1)) i)
        (for (i 0 (new 1)) i)
        (f+ (same 1) 1.5)
        (f< 1.5 (same make-point))
        (integer->float (same 1.5))"#,
    );
}

#[test]
fn blocks_vectors_and_files() {
    each_line_faults_alike(
        r#"(get (+ "abc" 4))
        (get (- (new 4) 1))
        (set (+ (new 4) 4) 1)
        (set (+ "abc" 9) 1)
        (set (new 1) (same "a"))
        (get (same 0))
        (get (new 0))
        (new (same -3))
        (get32be (+ (new 4) 1))
        (set64le! "literal!" 1)
        (bytes-fill! (new 4) 0 (same -1))
        (bytes-fill! (+ (new 4) 5) 0 0)
        (bytes-move! (new 4) (new 3) 4)
        (bytes-move! "abc" (new 0) 2)
        (bytes-compare (new 4) (same 0) 4)
        (bytes-index (new 4) 1 9223372036854775807)
        (string-length (unended))
        (print (same 5))
        (vector-ref (vector 1 2) 2)
        (vector-ref (vector) -1)
        (vector-set! (vector 1) 1 0)
        (vector-ref (same (make-unit)) 0)
        (vector-ref (vector 1) (same 0.0))
        (make-vector (same -1))
        (read-byte (same 0))
        (read-byte (closed "plain"))
        (close-file (closed "tab\there"))
        (write-bytes (closed "plain") (new 1) 2)
        (read-bytes! standard-input "abc" 1)
        (read-file (unended))
        (rename-file "none" (+ "a" 2))
        (write-file-bytes "plain" (new 1) 2)
        (environment-variable (- "a" 1))
        (get (+ (car (read-file-bytes "other.qscm")) (cdr (read-file-bytes "other.qscm")) 1))
        (get (+ (car (list-folder ".")) 100))
        (exit (same "a"))"#,
    );
}

#[test]
fn calls_records_and_globals() {
    each_line_faults_alike(
        r#"((same 5))
        ((same "a") 1)
        ((same same))
        ((same car) 1 2)
        ((same +) 1 2 3)
        ((same (fun (x) x)))
        ((same make-point) 1)
        (let helper (fun (x) (+ x choice)) (helper 1 2))
        (letrec ((go (fun (n) (if n (go) choice)))) (go 1))
        (loop again ((n 1)) (if n (again 1 2) 0))
        (map (same 1) (list 1))
        (map (fun (a b) (+ a b)) (list 1))
        (map car (list 1))
        (map point-x (list 1))
        (length (cons 1 2))
        (sort < (list 1 "a"))
        (map-get (same (make-unit)) 1 0)
        (map-set! (make-string-map) (same 1) 1)
        (car (same same))
        (cdr (same vector-ref))
        (car (same (fun () 1)))
        (point-x (same (make-edge 1)))
        (point-x other-point)
        (point-x (same 0))
        (edge-to (same (make-unit)))
        (odd%s-a (same (make-point 1 2)))
        (car (same (make-odd%s 1)))
        (set-point-y! (same 1) (putc #a))
        (point? (same 1))
        (do (putc #a) late)
        (late-function)
        (map (fun (x) (+ x late)) (list 1))
        unset
        copied"#,
    );
}

#[test]
fn patterns_and_errors() {
    each_line_faults_alike(
        r#"(match (same 1.5) (1 1) (else 0))
        (match (same 1.5) ((or 1 2) 1) (3 1) (4 1) (else 0))
        (match (same 1.5) ((= choice) 1) (else 0))
        (match (same 1.5) ((= 1) 1) (else 0))
        (match (same "a") (1 1) (2 1) (3 1))
        (match (same (+ "abc" 1)) (0 1) (1 1) (2 1) (3 1))
        (match (same "q\"\\\x01\xff") ("a" 1))
        (match (same (new 100)) ("a" 1))
        (match (same (bytes-fill! (new 100) 65 61)) ("a" 1))
        (match (unended) ("\x01\x01" 1))
        (match (unended) ("\x01\x02" 1))
        (match (same 1) ("a" 1) (else 0))
        (match (same 1) ((cons _ _) 1) (else 0))
        (match (cons 1 2) ((list _ _) 1) (else 0))
        (match (cons 1 0.5) ((list _) 1) (else 0))
        (match (list 1) ((list (point _ _)) 1) (else 0))
        (match (same car) ((or (point _ _) (edge _)) 1) ((unit) 1) (else 0))
        (match (same (make-unit)) ((point _ _) 1))
        (match (same -7) (1 1))
        (error (same 1))
        (error (unended))
        (error "100% %v wrong")
        (error "a\tb\x1b[0m\x01\x7f\r caf\xe9 \xff\xed\xa0\x80 \xc3\xa9\xf0\x9f\x98\x80\xe2\x82")
        (nth (list 1) 3)"#,
    );
}

#[test]
fn floats_are_shown_with_the_same_digits() {
    let mut random = fastrand::Rng::with_seed(1);
    let edges = [0.0, -0.0, 1.0, 0.1, 1e-4, 9e-5, 1e15, 1e16, 1e23, 5e-324, f64::MAX, 0.3, 123.456];
    let special = [f64::NAN, f64::NEG_INFINITY, f64::MIN_POSITIVE, 2f64.powi(60), 2f64.powi(-44)];
    let bits = edges.into_iter().chain(special).map(f64::to_bits);
    let bits = bits.chain((0..30).map(|_| random.u64(..)));
    all_fault_alike(&bits.map(|bits| format!("(car (bits->float {bits:#x}))")).collect::<Vec<_>>());
}

#[test]
fn a_failed_write_does_not_hide_a_fault() {
    let folder = Folder::with(&[("main.qscm", "(putc 65) (error \"mine\")")]);
    folder.qscm(&["build", "--checked", "main.qscm"]).ok();
    folder.shell("./main > /dev/full").fails(70, "error: mine");
    let script = "mkfifo pipe; (exec 3< pipe) & exec 4> pipe; wait; ./main >&4";
    folder.shell(script).fails(70, "error: mine");
}

#[test]
fn a_failed_stream_loses_neither_its_reason_nor_the_errors() {
    let source = r#"(import "std/io") (putc (getc)) (eprint "said\n")"#;
    let folder = Folder::with(&[("main.qscm", source)]);
    folder.qscm(&["build", "--checked", "main.qscm"]).ok();
    folder.shell("./main < .").fails(70, "cannot read standard input: it is a folder");
    folder.shell("./main < main.qscm > /dev/full").fails(70, "said\nerror: cannot write");
}

#[test]
fn a_note_says_where_the_block_was_made() {
    let source = "(import \"std/string\")\n(def copy (string-copy \"abcd\"))\n(set (+ copy 5) 0)";
    let errors = agree(&Folder::with(&[("shout.qscm", source)]), "shout.qscm", &[], "").errors;
    assert_eq!(
        errors,
        "error: `set` writes past the end of a block\n --> shout.qscm:3:1\n  \
         = note: offset 5, in a block of 5 bytes made at shout.qscm:2:11\n"
    );
}

#[test]
fn a_pointer_keeps_its_block_from_any_distance() {
    let source = "(def (far n) (let block (new 1) (set block n) (+ block 1000000000)))
        (def pointers (loop next ((n 100)) (if n (cons (far n) (next (- n 1))) 0)))
        (for (_ 0 200000) (new 1))
        (loop next ((l pointers)) (when l (putc (get (- (car l) 1000000000))) (next (cdr l))))";
    let outcome = agree(&Folder::with(&[("main.qscm", source)]), "main.qscm", &[], "");
    assert_eq!(outcome.ok_bytes(), (1..=100).rev().collect::<Vec<u8>>());
}
