//! `qscm repl`, on a pipe.

mod terminal;

use crate::support::{Folder, Outcome, QSCM};

fn session(input: &str) -> Outcome {
    Folder::with(&[("good.qscm", "(putc #g) (def y 2)"), ("bad.qscm", "(def z 1) (car 0)")])
        .qscm_on(&["repl"], input)
}

#[test]
fn definitions_last_and_can_be_replaced() {
    let input = "(def (f)\n  ; not yet\n  (g \")\n\"))\n\n(def (g s) 1)\n(f)\n(def (g s) (get s))\n(f)\n(def car 5)\ncar";
    assert_eq!(session(input).ok(), "#<function f>\n#<function g>\n1\n#<function g>\n41\n5\n5\n");
}

#[test]
fn imports_run_once_and_reach_earlier_functions() {
    let input = "(def (f) (length (list1 y)))\n(import \"good\")\n(import \"good\") (import \"std/list\")\n(f)\n";
    assert_eq!(session(input).ok(), "#<function f>\ng\n0\n0\n1\n");
}

#[test]
fn an_error_loses_nothing() {
    let outcome = session(
        "(def x 1)\n(def + oops)\n(do (def x 2) (car 0))\n(import \"bad\")\nz\n(def (f) later)\n(f)\n)\n(+ x 1)\n(+ 1",
    );
    assert_eq!((outcome.status, outcome.text().as_str()), (0, "1\n#<function f>\n3\n"));
    let errors: Vec<_> =
        outcome.errors.lines().filter_map(|line| line.strip_prefix("error: ")).collect();
    let not_a_pair = "`car` needs a pair, but is given the integer 0";
    let expected = [
        "`oops` is not defined",
        not_a_pair,
        not_a_pair,
        "`z` is not defined",
        "`later` is not defined yet",
        "this parenthesis has nothing to close",
        "this parenthesis is never closed",
    ];
    assert_eq!(errors, expected);
}

#[test]
fn a_def_that_faults_leaves_no_trace() {
    let outcome = session(
        "(def length (car 0))\n(def cond (car 0))\n(import \"std/list\") (cond (1 (length 0)))",
    );
    assert_eq!(outcome.fails(0, "<input 2>:1:11").text(), "0\n");
}

#[test]
fn programs_read_the_following_lines_and_can_exit() {
    let outcome =
        session("(import \"std/io\") (import \"std/sys\") (read-line)\nsome (text\n(exit 3)\n4\n");
    assert_eq!((outcome.status, outcome.text().as_str()), (3, "\"some (text\"\n"));
}

#[test]
fn an_interrupt_ends_it() {
    use std::io::{Read, Write};
    use std::os::unix::process::{CommandExt, ExitStatusExt};
    use std::process::Stdio;
    let folder = Folder::new();
    let mut command = folder.command(QSCM);
    // A shell's background job inherits the signal as ignored.
    // SAFETY: `signal` may be called between `fork` and `exec`.
    unsafe {
        command.pre_exec(|| {
            libc::signal(libc::SIGINT, libc::SIG_DFL);
            Ok(())
        })
    };
    let mut child = command
        .arg("repl")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child
        .stdin
        .take()
        .unwrap()
        .write_all(b"(import \"std/io\") (def x 7) (eputc 10) (loop forever () (forever))\nx\n")
        .unwrap();
    child.stderr.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    folder.shell(&format!("kill -INT {}", child.id())).ok();
    let finished = child.wait_with_output().unwrap();
    assert_eq!((finished.status.signal(), finished.stdout), (Some(libc::SIGINT), Vec::new()));
}

#[test]
fn only_a_typed_exit_ends_it() {
    let folder = Folder::with(&[
        ("script.qscm", "(import \"std/sys\") (exit 4)"),
        ("lib.qscm", "(import \"std/sys\") (def (die) (exit 5))"),
    ]);
    let input = "(import \"script\")\n(import \"lib\") (die)\n1\n(import \"std/sys\") (exit 3)\n2";
    let outcome = folder.qscm_on(&["repl"], input).fails(3, "status 4\n --> script.qscm:1:20");
    assert_eq!(outcome.fails(3, "status 5\n --> lib.qscm:1:31").text(), "1\n");
}

/// Looking at the whole entry after each line would take hours.
#[test]
fn an_entry_can_have_very_many_lines() {
    let (sum, string) = ("1 ; )\n".repeat(200_000), ")\\\"\n".repeat(200_000));
    assert_eq!(session(&format!("(+ {sum} (get \"{string}\") #(\n)\n7")).ok(), "200081\n7\n");
}

#[test]
fn literals_last_only_while_they_can_be_reached() {
    let mut input = String::from(
        "(def held (cons \"held\" 0)) (def (outer) (fun () \"inner\")) (get \"gone\")\n",
    );
    let filler = "x".repeat(100_000);
    for count in 0..30 {
        input += &format!("(def (f) \"a{count}{filler}\") (get (f)) (get \"b{count}{filler}\")\n");
    }
    input += "(get (new 600000))\n(= (car held) \"held\")\n((outer))\n\"gone\"\n(get (f))\n";
    let output = Folder::new().qscm_on(&["repl", "--max-memory", "1M"], input).ok();
    assert_eq!(output, format!("103\n{}0\n1\n\"inner\"\n\"gone\"\n97\n", "98\n".repeat(30)));
}

#[test]
fn an_edited_file_can_be_imported_again() {
    let folder = Folder::with(&[
        ("lib.qscm", "(import \"part\") (def (f) (+ 10 n)) (def gone 0)"),
        ("part.qscm", "(def n 1)"),
        ("user.qscm", "(import \"lib\") (def (g) (f))"),
    ]);
    let mut repl = qscm::Interpreter::new();
    let import = format!("(import \"{}", folder.path("").display());
    let mut eval = |source: &str| {
        repl.allow_files(true)
            .eval_to_string(source.replace("(import \"", &import))
            .map_err(|error| error.to_string())
    };
    assert_eq!(eval("(import \"lib\") (import \"user\") (def (h) (+ (f) (g))) (h)").unwrap(), "22");
    folder.write("part.qscm", "(def n 2)");
    folder.write("lib.qscm", "(def (f) oops)");
    assert_eq!(eval("(import \"lib\") (h)").unwrap(), "22");
    assert!(eval("(import \"lib\" again)").unwrap_err().contains("`oops` is not defined"));
    assert_eq!(eval("(h)").unwrap(), "22");
    folder.write("lib.qscm", "(import \"part\") (def (f) (+ new-name n)) (def new-name 20)");
    assert_eq!(eval("(import \"lib\" again) (+ (h) new-name)").unwrap(), "64");
    assert!(eval("gone").unwrap_err().contains("`gone` is not defined"));
    folder.qscm(&["eval", "(import \"lib\" again)"]).fails(1, "`import` takes one string");
}

/// The value of the last of `entries`, each of which is evaluated by itself.
fn last_value(entries: &[&str]) -> String {
    session(&entries.join("\n")).ok().lines().last().unwrap().into()
}

#[test]
fn a_later_definition_wins_over_a_form() {
    for (body, definition, before, after) in [
        ("(list (list 2))", "(def (list a) (+ a 1))", "((2))", "4"),
        ("(list 1 2)", "(def list +)", "(1 2)", "3"),
        ("(not 5)", "(def (not a) a)", "0", "5"),
        ("(when 0 7)", "(def when +)", "0", "7"),
        ("(for (- 5 3) 1)", "(def for +)", "0", "3"),
        ("(match 1 (car (cons 2 3)))", "(def match +)", "(2 . 3)", "3"),
        ("(error 1 2)", "(def error +)", "`error` takes one string", "3"),
        ("(record 1 2)", "(def record +)", "only allowed at the top level", "3"),
        ("(let g vector (g 1 2))", "(def vector +)", "`vector` is not defined yet", "3"),
        ("(loop l ((n 2)) (when n (l (- n 1))))", "(def when +)", "0", "out of stack"),
    ] {
        let mut qscm = qscm::Interpreter::new();
        qscm.max_memory(1 << 24).eval(format!("(def (f) {body})")).unwrap();
        for (entry, expected) in [("", before), (definition, after)] {
            match qscm.eval_to_string(format!("{entry} (f)")) {
                Ok(value) => assert_eq!(value, expected, "{body}"),
                Err(error) => {
                    assert!(expected.len() > 9 && error.to_string().contains(expected), "{error}")
                }
            }
        }
    }
}

#[test]
fn a_later_import_wins_over_a_form() {
    let folder = Folder::with(&[("words.qscm", "(def list +) (def (not a) a)")]);
    let input = "(def (f) (list (not 1) 2))\n(f)\n(import \"words\")\n(f)\n";
    assert_eq!(folder.qscm_on(&["repl"], input).ok(), "#<function f>\n(0 2)\n0\n3\n");
}

/// Each form is resolved both as a form and as a call. Doing so afresh at every level would take
/// exponential time.
#[test]
fn forms_that_may_yet_be_calls_can_nest_deeply() {
    let body = format!("{}7{}", "(when 1 (match 1 (_ ".repeat(200), ")))".repeat(200));
    assert_eq!(last_value(&[&format!("(def (f) {body})"), "(f)"]), "7");
}

#[test]
fn records_last_and_can_be_replaced() {
    let first =
        ["(record p x)", "(def old (make-p 1))", "(def (f v) (match v ((p x) x) (else 9)))"];
    let after = |entries: &[&str]| last_value(&[&first, entries].concat());
    assert_eq!(after(&["(list old (f old))"]), "(#<p 1> 1)");
    assert_eq!(after(&["(record p x)", "(list (f old) (f (make-p 2)) (p? old))"]), "(1 9 0)");
    let outcome = session("(record p x)\n(car 0) (record p x y)\n(match (make-p 4) ((p x) x))");
    assert_eq!(outcome.fails(0, "`car` needs a pair").text(), "0\n4\n");
}

#[test]
fn a_record_that_is_imported_again_keeps_its_kind_unless_it_has_changed() {
    let folder = Folder::with(&[("lib.qscm", "(record same x) (record changed x)")]);
    let import = format!("import \"{}\"", folder.path("lib").display());
    let mut repl = qscm::Interpreter::new();
    repl.allow_files(true)
        .eval(format!("({import}) (def a (make-same 1)) (def b (make-changed 2))"))
        .unwrap();
    folder.write("lib.qscm", "(record changed x y) (record same x)");
    let entry = format!("({import} again) (list (same-x a) (match b ((changed _ _) 1) (else 0)))");
    assert_eq!(repl.eval_to_string(entry).unwrap(), "(1 0)");
}

#[test]
fn a_negative_float_yields_to_a_later_definition() {
    let input = "(def (f) -1.5)\n(f)\n-1.5\n(def -1.5 7)\n(f)\n-1.5";
    assert_eq!(session(input).ok(), "#<function f>\n-1.5\n-1.5\n7\n7\n7\n");
}

#[test]
fn the_last_value_is_called_it_until_that_name_is_defined() {
    assert_eq!(session("(+ 1 2)\n(* it 2)\n(def it 1)\n5\nit\n").ok(), "3\n6\n1\n5\n1\n");
}

#[test]
fn commands_describe_a_name_and_time_an_entry() {
    let text = session("(def (square n) (* n n)) ; Multiplies.\n,doc square\n,doc reverse\n,doc try\n,time (square 3)\n").ok();
    for part in [
        "(square n)\nMultiplies.\n",
        "It needs (import \"std/list\").\n",
        "(try value clause...)\n",
        "\n9\n; ",
    ] {
        assert!(text.contains(part), "{text}");
    }
    session(",doc nothing ; at all\n").fails(0, "`nothing` is not defined");
    session(",time\n").fails(0, "`,time` takes an expression");
    assert!(session(",help\n").ok().contains(",time EXPR"));
}

#[test]
fn a_map_and_a_buffer_show_their_contents() {
    let input = "(import \"std/map\") (import \"std/string\") (def m (make-string-map))
        (map-set! m \"k\" (buffer-add-string! (make-buffer) \"hi\"))\nm\n";
    assert_eq!(
        session(input).ok(),
        "#<map>\n#<buffer \"hi\">\n#<map (\"k\" . #<buffer \"hi\">)>\n"
    );
}

#[test]
fn a_function_can_catch_leave_and_assign() {
    let input = "(def n 0)\n(def (f) (escape out (try (error \"x\") ((failure _) (out (set! n (+ n 1)))))))\n(f)\n(f)\n";
    assert_eq!(session(input).ok(), "0\n#<function f>\n1\n2\n");
}
