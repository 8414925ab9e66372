//! Runs qscm and each installed peer side by side, and prints the ratios as Markdown.
//!
//! `cargo bench` runs all of it. Words after `--` choose parts (`compiled`, `checked`,
//! `interpreted`, `wasm`, `sandbox`, `cc`, `heap`, `costs`, `crossing`, `errors`, `tools`,
//! `editor`), groups (`small`, `large`, `library`) or programs, as in
//! `cargo bench -- compiled large fib`.

mod costs;
mod crossing;
mod editor;
mod errors;
mod heap;
mod hosting;
mod measure;
mod peers;
mod programs;
mod table;
mod tools;

use std::error::Error;

use peers::System::{self, *};
use programs::{Group, PROGRAMS, Program};
use table::{Column, MEMORY, TIME};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const PARTS: [&str; 12] = [
    "compiled",
    "checked",
    "interpreted",
    "wasm",
    "sandbox",
    "cc",
    "heap",
    "costs",
    "crossing",
    "errors",
    "tools",
    "editor",
];

fn main() -> Result<()> {
    if std::env::args().any(|word| word == tools::ROUND_TRIP) {
        return tools::round_trip();
    }
    let (parts, words): (Vec<String>, Vec<String>) = std::env::args()
        .skip(1)
        .filter(|word| word != "--bench")
        .partition(|word| PARTS.contains(&word.as_str()));
    let programs = choose_programs(&words)?;
    // Naming programs leaves out the parts that have their own.
    let default_parts = if words.is_empty() { &PARTS[..] } else { &PARTS[..6] };
    let is_chosen = |part: &str| {
        parts.iter().any(|word| word == part) || parts.is_empty() && default_parts.contains(&part)
    };
    let skipped: Vec<&str> =
        System::OPTIONAL.iter().filter(|peer| !peer.is_installed()).map(|it| it.tool()).collect();
    println!(
        "Skipped as not installed: {}.",
        if skipped.is_empty() { "none".into() } else { skipped.join(", ") }
    );
    if is_chosen("compiled") {
        compiled(&programs)?;
    }
    if is_chosen("checked") {
        checked(&programs)?;
    }
    if is_chosen("interpreted") {
        interpreted(&programs)?;
    }
    if is_chosen("wasm") && Wasm.is_installed() {
        wasm(&programs)?;
    }
    if is_chosen("sandbox") {
        sandbox(&programs)?;
    }
    if is_chosen("cc") && cfg!(all(target_os = "linux", target_arch = "x86_64")) {
        own_c(&programs)?;
    }
    if is_chosen("heap") {
        heap::report()?;
    }
    if is_chosen("costs") {
        costs::report()?;
    }
    if is_chosen("crossing") {
        crossing::report()?;
        hosting::report()?;
    }
    if is_chosen("errors") {
        errors::report()?;
    }
    if is_chosen("tools") {
        tools::report()?;
    }
    // This comes last, since it grows the process, and each child's peak memory starts at that.
    if is_chosen("editor") {
        editor::report()?;
    }
    Ok(())
}

fn choose_programs(words: &[String]) -> Result<Vec<&'static Program>> {
    let names =
        |word: &str, program: &Program| [program.name, program.group.name()].contains(&word);
    if let Some(word) = words.iter().find(|word| !PROGRAMS.iter().any(|it| names(word, it))) {
        let groups = Group::ALL.map(Group::name);
        let programs: Vec<&str> = PROGRAMS.iter().map(|program| program.name).collect();
        return Err(format!("`{word}` is none of {PARTS:?}, {groups:?} and {programs:?}").into());
    }
    let is_chosen = |it: &&Program| words.is_empty() || words.iter().any(|word| names(word, it));
    Ok(PROGRAMS.iter().filter(is_chosen).collect())
}

fn compiled(programs: &[&Program]) -> Result<()> {
    let columns: [Column; 7] = [
        ("Chez", &[Chez], TIME),
        ("Gambit", &[Gambit], TIME),
        ("CHICKEN", &[Chicken], TIME),
        ("Stalin", &[Stalin], TIME),
        ("fastest Scheme", &[Chez, Gambit, Chicken, Stalin], TIME),
        ("C", &[C], TIME),
        ("memory, Chez", &[Chez], MEMORY),
    ];
    let title = "Compiled code: CPU time, then peak memory, over each peer's.";
    table::print(title, programs, |program| program.compiled_size, Built, &columns)
}

fn checked(programs: &[&Program]) -> Result<()> {
    let columns: [Column; 6] = [
        ("unchecked", &[Built], TIME),
        ("Chez", &[SafeChez], TIME),
        ("Gambit", &[SafeGambit], TIME),
        ("CHICKEN", &[SafeChicken], TIME),
        ("fastest Scheme", &[SafeChez, SafeGambit, SafeChicken], TIME),
        ("memory, unchecked", &[Built], MEMORY),
    ];
    let title = "Checked code: CPU time, then peak memory, over unchecked code's and safe peers'.";
    table::print(title, programs, |program| program.compiled_size, Checked, &columns)
}

fn interpreted(programs: &[&Program]) -> Result<()> {
    let columns: [Column; 2] = [("Lua", &[Lua], TIME), ("memory, Lua", &[Lua], MEMORY)];
    let title = "`qscm run`: CPU time, then peak memory, over Lua's.";
    table::print(title, programs, |program| program.interpreted_size, Interpreted, &columns)
}

fn wasm(programs: &[&Program]) -> Result<()> {
    let title = "WebAssembly under Node: CPU time, with Node's own start, over native code's.";
    let size = |program: &Program| program.compiled_size.filter(|_| program.fits_wasm);
    table::print(title, programs, size, Wasm, &[("native", &[Built], TIME)])
}

fn sandbox(programs: &[&Program]) -> Result<()> {
    let title = "A module under `qscm run`: CPU time over that of its source, interpreted.";
    let size = |program: &Program| program.interpreted_size.filter(|_| program.fits_wasm);
    table::print(title, programs, size, Sandboxed, &[("interpreted", &[Interpreted], TIME)])
}

fn own_c(programs: &[&Program]) -> Result<()> {
    let title = "`qscm cc --target x86-64`: CPU time over that of `gcc -O2`.";
    let size =
        |program: &Program| program.compiled_size.filter(|_| program.source_for(OwnC).is_some());
    table::print(title, programs, size, OwnC, &[("gcc", &[C], TIME)])
}
