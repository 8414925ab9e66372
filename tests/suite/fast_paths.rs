//! The interpreter's fast paths against the library's definitions, which a step limit makes it run.

use std::sync::atomic::Ordering;

use fastrand::Rng;
use qscm::{Error, FaultKind, Interpreter};

use crate::support::{Folder, setting_from_environment};

const PRELUDE: &str = r#"
(import "std/bytes") (import "std/file") (import "std/io") (import "std/list") (import "std/map")
(import "std/math") (import "std/string") (import "std/vector")
(def buffer (make-buffer))
(def numbers (make-integer-map))
(def names (make-string-map))
(def block (new 12))
(def (unended) (bytes-fill! (new 3) #a 3))
(def (repeated text count) (string-join (map (fun (_) text) (range 0 count)) ""))
"#;

/// Each function, with a letter for each parameter that tells `argument` what suits it.
const SIGNATURES: &str = "
    remainder:ii modulo:ii abs:i min:ii max:ii bit-not:i shift-right-unsigned:ii
    length:l drop:ln nth:ln last:l range:nn reverse:l take:ln append:ll concatenate:L member:nl
    assoc:na sort:<l sort:<S vector-fill!:vi vector-resize:vn list->vector:l vector->list:v
    digit?:c letter?:c space?:c digit-value:cr string-length:s string-compare:ss string=?:ww
    string<?:ww string-starts-with?:sw string-ends-with?:sw string-index:sc string-search:sw
    copy-bytes!:psn bytes->string:sn string-copy:s substring:snn string-trim:s string-append:ss
    string-join:Sw string-split:sw string->list:s list->string:l integer->string:i
    string->integer:di bytes-search:snwn utf8-width:s utf8-decode:s string->code-points:s
    make-buffer: buffer-bytes:b buffer-length:b buffer-clear!:b buffer-add-byte!:bi
    buffer-add-integer!:bi buffer-add-string!:bs buffer-add-bytes!:bsn buffer->string:b
    buffer-add-utf8!:bi buffer-add-format!:btf print:s print-line:s print-integer:i print-buffer:b
    printf:tf format:tf format:tf format:tf read-line: read-line!:Fb
    map-count:m map-has?:mn map-get:mni map-set!:mki map-remove!:mk map->list:m map-keys:m
    map-has?:Mw map-get:Mwi map-set!:Mwi map-remove!:Mw map->list:M map-keys:M";

fn pick(rng: &mut Rng, choices: &str) -> String {
    rng.choice(choices.split('|').collect::<Vec<_>>()).unwrap().into()
}

fn literal(rng: &mut Rng, pieces: &str, most: usize) -> String {
    format!("\"{}\"", (0..rng.usize(..=most)).map(|_| pick(rng, pieces)).collect::<String>())
}

fn several(rng: &mut Rng, form: &str, kind: char) -> String {
    let items: Vec<_> = (0..rng.usize(..7)).map(|_| argument(rng, kind)).collect();
    format!("({form} {})", items.join(" "))
}

fn argument(rng: &mut Rng, kind: char) -> String {
    const ODD: &str = "0|-1|3|1.5|\"x\"|(unended)|(new 0)|(+ \"ab\" 3)|(- \"ab\" 1)|(cons 1 2)|\
        (cons 1 0.5)|(list 1.5)|(vector 1)|car|abs|buffer|numbers|(buffer-bytes buffer)|block";
    const INTEGERS: &str = "0|1|-1|7|-7|63|64|233|0x20ac|0xd800|0x1f600|0x110000|-1234567|\
        9223372036854775807|-9223372036854775808";
    const TEXT: &str = r"a|a|b|ab|,| | |\t|é|€|😀|\xff|\xe2\x82|\xc0\x80";
    match kind {
        _ if rng.usize(..14) == 0 => pick(rng, ODD),
        'i' => pick(rng, INTEGERS),
        'n' => rng.i32(-1..7).to_string(),
        'k' => rng.i32(-20..20).to_string(),
        'r' => pick(rng, "2|10|16|36|99"),
        'c' => pick(rng, "0|8|9|13|14|32|47|48|57|58|64|65|90|91|96|97|98|122|123|255|353"),
        's' if rng.usize(..6) == 0 => {
            format!("(string-append (repeated \"a\" {}) \"b,a\")", rng.usize(250..265))
        }
        's' => literal(rng, TEXT, 9),
        'w' => literal(rng, "a|b|,", 3),
        'd' => literal(rng, "-|+|0|7|8|922337203685477580|x", 3),
        't' => literal(rng, "%d|%d|%s|%x|%c|%5d|%-4s|%03d|%022d|%-03x|%%|%|-|2|a", 4),
        'f' => several(rng, "list", '?'),
        '?' => argument(rng, if rng.clone().usize(..4) == 0 { 'w' } else { 'i' }),
        'l' => several(rng, "list", 'n'),
        'L' => several(rng, "list", 'l'),
        'S' => several(rng, "list", 'w'),
        'a' => several(rng, "list", 'e'),
        'e' => format!("(cons {} {})", argument(rng, 'n'), argument(rng, 'i')),
        'v' => several(rng, "vector", 'n'),
        '<' => pick(rng, "<|>|<=|string<?|string<?|string=?"),
        'p' => pick(rng, "block|(+ block 1)|(+ block 9)|\"literal\""),
        'b' => pick(rng, "buffer|buffer|(make-buffer)"),
        'm' => "numbers".into(),
        'M' => "names".into(),
        'F' => "standard-input".into(),
        _ => panic!("no such kind as {kind}"),
    }
}

/// Makes session entries that call a function and then look at what it did. The call is by name, in
/// tail position, or through a value.
fn entries_for(rng: &mut Rng, signature: &str) -> [String; 3] {
    let (name, kinds) = signature.split_once(':').unwrap();
    let arguments: Vec<_> = kinds.chars().map(|kind| argument(rng, kind)).collect();
    let call = match (rng.usize(..4), arguments.join(" ")) {
        (0, arguments) => format!("((fun (x) ({name} {arguments})) 0)"),
        (1, arguments) => format!("((car (list {name})) {arguments})"),
        (_, arguments) => format!("({name} {arguments})"),
    };
    // A fault tells the size of a block, and where it was made.
    let probe = if kinds.contains('b') { "(buffer-bytes buffer)" } else { "result" };
    let state = match kinds.chars().next() {
        Some('m') => "numbers",
        Some('M') => "names",
        _ => "(list block buffer)",
    };
    [format!("(def result {call}) result"), format!("(get (- {probe} 1))"), state.into()]
}

/// Gives the outcome of each entry, which must be the same both ways, as must the output.
#[track_caller]
fn compare(entries: &[String], input: &[u8], max_memory: usize) -> Vec<String> {
    let [fast, defined] = [u64::MAX, u64::MAX - 1].map(|steps| {
        let (mut output, mut qscm) = (Vec::new(), Interpreter::new());
        qscm.input(input).output(&mut output).allow_files(true);
        qscm.max_steps(steps).max_memory(max_memory).eval(PRELUDE).unwrap();
        let outcome = |entry| qscm.eval_to_string(entry).unwrap_or_else(|error| error.to_string());
        let outcomes: Vec<_> = entries.iter().map(outcome).collect();
        drop(qscm);
        (outcomes, output)
    });
    for (index, (fast, defined)) in fast.0.iter().zip(&defined.0).enumerate() {
        assert_eq!(fast, defined, "after {:#?}", &entries[index.saturating_sub(2)..=index]);
    }
    assert_eq!(fast.1.escape_ascii().to_string(), defined.1.escape_ascii().to_string());
    fast.0
}

fn lines(rng: &mut Rng, count: usize) -> String {
    let pieces = "\n|\n|\r\n|\r|\0|a|a word|a line that is longer than a new buffer";
    (0..count).map(|_| pick(rng, pieces)).collect()
}

#[test]
fn random_calls_do_what_the_definitions_do() {
    for seed in 0..setting_from_environment("QSCM_FAST_PATH_SEEDS", 6) {
        let rng = &mut Rng::with_seed(seed);
        let mut signatures = SIGNATURES.split_whitespace().collect::<Vec<_>>().repeat(5);
        rng.shuffle(&mut signatures);
        let mut entries: Vec<_> = signatures.iter().flat_map(|one| entries_for(rng, one)).collect();
        entries
            .push("(let all (read-all) (print-buffer all) (get (- (buffer-bytes all) 1)))".into());
        let outcomes = compare(&entries, lines(rng, 100).as_bytes(), 64 << 20);
        let faults = outcomes.iter().step_by(3).filter(|outcome| outcome.contains("-->")).count();
        assert!((20..signatures.len() / 2).contains(&faults), "{faults} faults");
    }
}

#[test]
fn maps_and_lists_stay_the_same_through_many_collections() {
    let churn = r#"
        (for (turn 0 6000)
          (let ((key (remainder (* turn turn 7919) 1009)) (name (format "key %d" (list key))))
            (cond ((remainder turn 3)
                   (map-set! numbers key (string-split name " "))
                   (map-set! names name (reverse (append (string->list name) (range 0 9)))))
                  (else (print-integer (+ (map-remove! numbers key) (map-remove! names name))))))
          (unless (remainder turn 200)
            (print-line (string-join (concatenate (map cdr (map->list numbers))) ""))
            (print-line (string-join (vector->list (list->vector (map-keys names))) ""))
            (print-line (string-join (sort string<? (map-keys names)) ""))))
        (> (map-count names) 100)"#;
    assert_eq!(compare(&[churn.into()], b"", 2 << 20), ["1"]);
}

#[test]
fn lines_are_the_same_across_the_ends_of_what_is_read_ahead() {
    let (folder, text) = (Folder::new(), lines(&mut Rng::with_seed(1), 30_000));
    folder.write("lines", &text);
    let copy = |file: &str| {
        format!(
            "(loop next ((file {file}) (sum 0))
               (let count (read-line! file buffer)
                 (print-buffer buffer)
                 (if count (next file (+ sum count)) sum)))"
        )
    };
    let entries = [
        copy(&format!("(open-file {:?} \"r\")", folder.path("lines"))),
        "(for (_ 0 9000) (print-line (read-line)))".into(),
        copy("standard-input"),
    ];
    assert_eq!(compare(&entries, text.as_bytes(), 64 << 20)[0], text.len().to_string());
}

#[test]
fn the_memory_limit_holds() {
    for made in ["(string-copy \"text\")", "(range 0 100000000000)", "(map-set! numbers n n)"] {
        let mut qscm = Interpreter::new();
        qscm.max_memory(1 << 20).eval(PRELUDE).unwrap();
        let hoard =
            format!("(let all (make-vector 40000) (for (n 0 40000) (vector-set! all n {made})))");
        let outcome = qscm.eval(hoard);
        assert!(
            matches!(outcome, Err(Error::Fault(fault)) if fault.kind == FaultKind::OutOfMemory)
        );
    }
}

#[test]
fn an_interrupt_is_noticed_in_the_library() {
    let mut qscm = Interpreter::new();
    qscm.eval(PRELUDE).unwrap();
    let flag = qscm.interrupt_flag();
    qscm.register("interrupt", &[], move |_| {
        flag.store(true, Ordering::Relaxed);
        Ok(0.into())
    });
    let outcome = qscm.eval("(length (range (interrupt) 100000))");
    assert!(matches!(outcome, Err(Error::Fault(fault)) if fault.kind == FaultKind::Interrupted));
}

#[test]
fn a_bundle_runs_its_own_library() {
    let source = r#"(import "std/io") (import "std/string") (print (string-trim "-a "))"#;
    let folder = Folder::with(&[("main.qscm", source)]);
    let bundle = folder.qscm(&["bundle", "main.qscm"]).ok();
    assert_eq!(folder.qscm_on(&["run", "-"], &bundle).ok(), "-a");
    let changed = bundle.replace("(= byte 32)", "(= byte 45)");
    assert_eq!(folder.qscm_on(&["run", "-"], changed).ok(), "a ");
}
