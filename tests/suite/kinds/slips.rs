//! Plants slips in the project's own programs, and counts how many of them `check` finds.
//!
//! `QSCM_SLIPS` says how many to count in each program, and `QSCM_SEED` where to start. With
//! `QSCM_SHOW_MISSES`, it prints those that it misses.

use std::fs;
use std::ops::Range;

use qscm::{Error, FaultKind, Interpreter, Program};

use crate::support::{announce, is_thorough, project, setting_from_environment};

const FORMS: &str =
    "def do fun if let letrec loop cond when unless match for and or record import test";

/// A list in the source, and its items.
struct List {
    whole: Range<usize>,
    items: Vec<Range<usize>>,
    /// The top-level form that it is in.
    form: usize,
    /// Whether it is a clause of a `match` or a `cond`, or starts one, as a pattern does.
    is_clause: bool,
}

/// The lists of a bundle, outside the library.
fn lists(bundle: &str) -> Vec<List> {
    let text = bundle.as_bytes();
    let (mut open, mut lists, mut at) = (Vec::<List>::new(), Vec::new(), 0);
    let mut is_library = false;
    while at < text.len() {
        let until = |is_end: fn(u8) -> bool| {
            (at + 1..text.len()).find(|it| is_end(text[*it])).unwrap_or(text.len())
        };
        let mut item = at..at + 1;
        match text[at] {
            b';' | b')' if text[at] == b';' || open.is_empty() => {
                if text[at] == b')' {
                    is_library = bundle[at..].starts_with("))) file \"std/");
                }
                at = until(|byte| byte == b'\n');
                continue;
            }
            b'(' => {
                let is_clause = open.last().is_some_and(|outer| match outer.items.first() {
                    Some(head) => match &bundle[head.clone()] {
                        "match" => outer.items.len() > 1,
                        word => word == "cond",
                    },
                    None => outer.is_clause,
                });
                let form = open.first().map_or(at, |it| it.form);
                open.push(List { whole: at..at, items: Vec::new(), form, is_clause });
            }
            b')' => {
                let list = open.pop().unwrap();
                item.start = list.whole.start;
                lists.extend((!is_library).then_some(List { whole: item.clone(), ..list }));
            }
            b'#' => item.end += 1,
            b'"' => {
                while text[item.end] != b'"' {
                    item.end += 1 + usize::from(text[item.end] == b'\\');
                }
                item.end += 1;
            }
            byte if byte.is_ascii_whitespace() => {}
            _ => item.end = until(|byte| byte.is_ascii_whitespace() || b"()\";#".contains(&byte)),
        }
        if let Some(list) = open.last_mut().filter(|_| !b"( \n".contains(&text[at])) {
            list.items.push(item.clone());
        }
        at = item.end;
    }
    lists
}

/// Swaps two arguments, leaves out a call, or names the wrong variable. Gives the call and its stand-in.
fn slip(
    bundle: &str,
    lists: &[List],
    random: &mut fastrand::Rng,
) -> Option<(Range<usize>, String)> {
    let is_name = |word: &&str| word.starts_with(|first: char| first.is_ascii_alphabetic());
    let call = &lists[random.usize(..lists.len())];
    let mut words: Vec<&str> = call.items.iter().map(|item| &bundle[item.clone()]).collect();
    let is_header = bundle[..call.whole.start].ends_with("(def ")
        || bundle[..call.whole.start].ends_with("(fun ");
    if words.len() < 2
        || is_header
        || call.is_clause
        || FORMS.split(' ').any(|form| form == words[0])
    {
        return None;
    }
    let [first, second] = [(); 2].map(|()| random.usize(1..words.len()));
    match random.u8(..3) {
        0 => words.swap(first, second),
        1 => return Some((call.whole.clone(), words[first].into())),
        _ => {
            let near = lists
                .iter()
                .filter(|list| list.form == call.form)
                .flat_map(|list| list.items.iter().skip(1));
            let names: Vec<_> = near.map(|item| &bundle[item.clone()]).filter(is_name).collect();
            words[first] = random.choice(names).filter(|_| is_name(&words[first]))?;
        }
    }
    Some((call.whole.clone(), format!("({})", words.join(" "))))
}

pub fn faults_on_a_kind(program: &Program, input: &[u8]) -> bool {
    let mut interpreter = Interpreter::new();
    interpreter
        .input(input)
        .output(Vec::new())
        .error_output(Vec::new())
        .max_steps(3_000_000)
        .max_memory(64 << 20);
    let ending = interpreter.run(program);
    matches!(ending, Err(Error::Fault(fault)) if matches!(fault.kind, FaultKind::WrongKind | FaultKind::Arity))
}

/// How many of `count` slips in `path` get a warning.
fn found_in(path: &str, input: &[u8], count: u64) -> u64 {
    let bundle = String::from_utf8(Program::load(project(path)).unwrap().bundle()).unwrap();
    let (lists, mut random) =
        (lists(&bundle), fastrand::Rng::with_seed(setting_from_environment("QSCM_SEED", 0)));
    let (mut counted, mut found) = (0, 0);
    for _ in 0..count * 1000 {
        let Some((call, stand_in)) = slip(&bundle, &lists, &mut random) else { continue };
        let source = [&bundle[..call.start], &stand_in, &bundle[call.end..]].concat();
        let Ok(program) = Program::from_source("slipped", source.as_bytes()) else { continue };
        if source == bundle || !faults_on_a_kind(&program, input) {
            continue;
        }
        if !program.serious_warnings().is_empty() {
            found += 1;
        } else if setting_from_environment("QSCM_SHOW_MISSES", 0) != 0 {
            announce(&format!("missed in {path}: {} => {stand_in}", &bundle[call]));
        }
        counted += 1;
        if counted == count {
            announce(&format!("{path}: {found} of {count} slips are found"));
            return found;
        }
    }
    panic!("too few slips in {path} fault");
}

#[test]
fn planted_slips_are_found() {
    let count = setting_from_environment("QSCM_SLIPS", if is_thorough() { 30 } else { 6 });
    let read = |path: &str| fs::read(project(path)).unwrap();
    let benchmarks = ["rewrite", "earley", "graphs", "solve", "peval", "infer"];
    let mut programs =
        benchmarks.map(|name| (format!("benches/programs/{name}.qscm"), b"1".to_vec())).to_vec();
    programs.push(("examples/lisp.qscm".into(), read("examples/lisp.in")));
    let small = Program::load(project("tests/released/names.qscm")).unwrap().bundle();
    programs.push(("qscm/17.qscm".into(), small));
    let found: u64 = programs.iter().map(|(path, input)| found_in(path, input, count)).sum();
    let all = count * programs.len() as u64;
    announce(&format!("{found} of {all} slips are found"));
    // Many slips put a wrong value among right ones in a list or a field, where no use is sure to fault.
    assert!(found * 10 >= all * 5);
}
