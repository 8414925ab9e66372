//! What `qscm check` warns of, and what it leaves alone.

use std::path::Path;

use qscm::Program;

use crate::support::{Folder, programs_in, project};

fn warnings(source: &str) -> String {
    let folder = Folder::with(&[
        ("quiet.qscm", "(import \"std/map\") (record kind) (def table (make-string-map))"),
        ("loud.qscm", "(putc #a)"),
        ("relay.qscm", "(import \"loud\")"),
    ]);
    folder.qscm_on(&["check", "-"], source).fails(0, "").errors
}

/// The warnings for `mistaken`, each of which must have some. The `sound` must have none.
#[track_caller]
fn transcript(mistaken: &[&str], sound: &[&str]) -> String {
    for source in sound {
        assert_eq!(warnings(source), "", "{source}");
    }
    let warned = |source: &&str| {
        let warnings = warnings(source);
        assert_ne!(warnings, "", "{source}");
        warnings + "\n"
    };
    mistaken.iter().map(warned).collect()
}

#[test]
fn argument_counts() {
    insta::assert_snapshot!(transcript(
        &[
            "(import \"std/math\") (def (f a) (if a (f) (bit-and a)))",
            "(let g (fun () 1) (loop next ((i 0)) (and (next) (g 1))))",
            "(record point x y) (make-point 1)",
            "(letrec ((f (fun () (g))) (g (fun (a) a))) (f))",
        ],
        &[
            "(def twice (fun (a) a)) (def twice (fun () 1)) (twice)",
            "(import \"std/math\") (min 1 2) (def (min a) a) (min 1)",
        ]
    ));
}

#[test]
fn characters_as_truth_values() {
    insta::assert_snapshot!(transcript(
        &[
            "(if #f 1 2)",
            "(cond ((getc) 1) (#t 2))",
            "(def (f c) (if c #t #f))",
            "(def (small? n) (if n (small? (- n 1)) #f))",
            "(def done #f) (unless done 1)",
            "(def (f verbose) (when verbose 1)) (f #f)",
            "(= (< 1 2) #t)",
            "(record task done) (not (task-done (make-task #f)))",
            "(import \"std/list\") (filter (fun (x) (or x #f)) 0)",
            "(let a #\\ (= a #\\a))",
        ],
        &[
            "(putc #t) (putc (if (getc) #t #f))",
            "(def (f c) (and c (or (= c #t) (= c #f))))",
            "(def (f c) (match c (#t 1) (#f 0)))",
            "(def (escape c) (match c (9 #t) (10 #n) (12 #f) (else 0))) (if (escape 9) 1 2)",
            "(def (put c) (when c (putc c))) (put #f)",
            "(def (hex? c) (<= #a c #f))",
            "(import \"std/io\") (printf \"%c\" (list (if (getc) #t #f)))",
        ]
    ));
}

#[test]
fn a_def_meant_as_a_local() {
    insta::assert_snapshot!(transcript(
        &[
            "(def (fib n)\n  (def a (if (< n 2) n (fib (- n 1))))\n  \
             (+ a (if (< n 2) 0 (fib (- n 2)))))",
            "(def (f n)\n  (def (down k) (if k (down (- k 1)) n))\n  (down n))",
            "(def (f) (def t 1) t)\n(def (g) (def t 2) t)",
            "(def (f n) (def n (+ n 1)) n)",
        ],
        &[
            "(def count 0) (def (next) (def count 1) count)",
            "(def (start) (def table (new 9)) table) (def (first) (get table))",
            "(def (start size) (def size size) (def for-importers 1))",
            "(loop next ((i 3)) (def last i) (when last (next (- i 1))))",
        ]
    ));
}

#[test]
fn templates() {
    insta::assert_snapshot!(transcript(
        &[
            "(import \"std/io\") (printf \"%d and %5s\" (list 1))",
            "(import \"std/io\") (eprintf \"%f\" (cons 1 0))",
            "(import \"std/io\") (import \"std/list\") (format \"%s %d\" (list2 1 \"a\"))",
            "(import \"std/io\") (printf \"%d\" 5)",
        ],
        &[
            "(import \"std/io\") (printf \"100%% %-3d %05x %%d %\" (list 1 2)) (printf \"\" 0)",
            "(import \"std/io\") (def (f l) (printf \"%s %s\" (cons (+ \"ab\" 1) l)))",
            "(def (printf a b) a) (printf \"%d\" 0)",
        ]
    ));
}

#[test]
fn unreachable_clauses() {
    insta::assert_snapshot!(transcript(
        &[
            "(def limit 7) (match 1 (limit limit) (else 0))",
            "(match 1 (1 0) (#a 0) ((or 97 1) 0))",
            "(record p x y) (match 0 ((p 1 _) 0) ((p 2 \"s\") 0) ((p (or 1 2) \"s\") 0))",
            "(match 0 ((cons _ _) 0) ((list 1 2) 0))",
            "(match 0 ((list) 0) ((cons _ _) 0) (else 0))",
        ],
        &[
            "(match 0 ((list 1 2) 0) ((cons _ _) 0) (else 0))",
            "(match 1 (1 0) ((or 1 2) 0) ((= (getc)) 0) ((= (getc)) 0) (_ 0))",
            "(record p x) (record q x) (match 0 ((p 1) 0) ((q _) 0) ((p _) 0) (0 0))",
        ]
    ));
}

#[test]
fn unused_locals_and_imports() {
    insta::assert_snapshot!(transcript(
        &[
            "(let a 1 (let a 2 a))",
            "(match 0 ((cons first rest) first))",
            "(letrec ((f (fun () (f)))) 1)",
            "(loop next () 1)",
            "(import \"std/list\") (import \"quiet\") (list 1)",
        ],
        &[
            "(def (f a) (let _b 1 (for (i 0 3) 1)))",
            "(match 0 ((cons a (= a)) 1))",
            "(import \"quiet\") (match 0 ((kind) 1))",
            "(import \"loud\") (import \"relay\")",
        ]
    ));
}

#[test]
fn the_library_is_only_warned_of_when_it_is_what_is_checked() {
    let library = "))) qscm bundle 1\n))) file \"std/x\"\n(def (f) (let a 1 2))\n";
    assert!(warnings(library).contains("`a` is never used"));
    assert_eq!(warnings(&format!("{library}))) file \"main\"\n(import \"std/x\") (f)")), "");
}

/// A module of the library, as the last file of a bundle.
fn library_module(path: &Path) -> Program {
    let import = format!("(import \"std/{}\")", path.file_stem().unwrap().display());
    let bundle = Program::from_source("main", import.as_bytes()).unwrap().bundle();
    let bundle = String::from_utf8(bundle).unwrap();
    Program::from_source("library", bundle.rsplit_once("))) file").unwrap().0.as_bytes()).unwrap()
}

#[test]
fn the_projects_own_source_has_none() {
    let folders = ["qscm", "examples", "examples/trusting-trust", "benches/programs"];
    let paths = folders.into_iter().flat_map(programs_in).chain([project("qscm/cc/main.qscm")]);
    let programs = paths.map(|path| Program::load(path).unwrap());
    for program in programs.chain(programs_in("qscm/std").iter().map(|path| library_module(path))) {
        let warnings = program.warnings();
        assert!(warnings.is_empty(), "{warnings:#?}");
    }
}
