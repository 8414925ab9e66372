//! Runs qscm and each installed peer side by side, and prints the ratios as Markdown.
//!
//! `cargo bench` runs all of it. Words after `--` choose parts (`compiled`, `interpreted`,
//! `costs`) or programs, as in `cargo bench -- compiled fib`.

mod costs;
mod measure;
mod peers;
mod programs;

use std::error::Error;

use measure::{Job, Usage, best_of};
use peers::System;
use programs::{PROGRAMS, Program};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const PARTS: [&str; 3] = ["compiled", "interpreted", "costs"];

fn main() -> Result<()> {
    let words: Vec<String> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    let names: Vec<&str> = PROGRAMS.iter().map(|program| program.name).collect();
    if let Some(word) =
        words.iter().find(|word| !PARTS.contains(&word.as_str()) && !names.contains(&word.as_str()))
    {
        return Err(format!("`{word}` is none of {PARTS:?} and {names:?}").into());
    }
    let is_chosen = |name: &str, all: &[&str]| {
        words.iter().any(|word| word == name)
            || !words.iter().any(|word| all.contains(&word.as_str()))
    };
    let programs: Vec<&Program> =
        PROGRAMS.iter().filter(|program| is_chosen(program.name, &names)).collect();
    let (installed, skipped): (Vec<System>, Vec<System>) =
        System::PEERS.iter().partition(|peer| peer.is_installed());
    let skipped: Vec<String> = skipped.iter().map(|peer| format!("{peer:?}")).collect();
    println!(
        "Peers skipped as not installed: {}.",
        if skipped.is_empty() { "none".into() } else { skipped.join(", ") }
    );
    if is_chosen("compiled", &PARTS) {
        compiled(&programs, &installed)?;
    }
    if is_chosen("interpreted", &PARTS) {
        interpreted(&programs, &installed)?;
    }
    if is_chosen("costs", &PARTS) {
        costs::report()?;
    }
    Ok(())
}

/// What each of `systems` that has `program` needs for it. The first is qscm.
fn compare(program: &Program, size: u32, systems: &[System]) -> Result<Vec<(System, Usage)>> {
    let scratch = tempfile::tempdir()?;
    let input = program.write_input(size, scratch.path())?;
    let (mut present, mut jobs) = (Vec::new(), Vec::new());
    for &system in systems {
        if let Some(command) = system.prepare(program.name, scratch.path())? {
            present.push(system);
            jobs.push(Job { command, input: input.clone() });
        }
    }
    let results: Vec<_> = present.into_iter().zip(best_of(3, &jobs)?).collect();
    match results.iter().find(|(_, usage)| usage.output_hash != results[0].1.output_hash) {
        Some((system, _)) => {
            Err(format!("{system:?} gives another output for {}", program.name).into())
        }
        None => Ok(results),
    }
}

/// qscm's `figure` over the least of those of `peers`.
fn ratio(results: &[(System, Usage)], peers: &[System], figure: fn(&Usage) -> f64) -> Option<f64> {
    let theirs =
        results.iter().filter(|(system, _)| peers.contains(system)).map(|(_, usage)| figure(usage));
    Some(figure(&results[0].1) / theirs.reduce(f64::min)?)
}

type Column<'a> = (&'a str, &'a [System], fn(&Usage) -> f64);

fn table(
    programs: &[&Program],
    size: fn(&Program) -> u32,
    systems: &[System],
    columns: &[Column],
) -> Result<()> {
    let cell =
        |ratio: Option<f64>| ratio.map_or_else(|| " |".into(), |ratio| format!(" {ratio:.2} |"));
    let headings: String = columns.iter().map(|(heading, ..)| format!(" {heading} |")).collect();
    println!("| program | seconds | MiB |{headings}\n|---|{}", "--:|".repeat(columns.len() + 2));
    let mut logarithms = vec![Vec::new(); columns.len()];
    for program in programs {
        let results = compare(program, size(program), systems)?;
        print!(
            "| {} | {:.2} | {:.0} |",
            program.name, results[0].1.cpu_seconds, results[0].1.peak_mib
        );
        for ((_, peers, figure), logarithms) in columns.iter().zip(&mut logarithms) {
            let ratio = ratio(&results, peers, *figure);
            logarithms.extend(ratio.map(f64::ln));
            print!("{}", cell(ratio));
        }
        println!();
    }
    let mean = |all: &Vec<f64>| {
        (!all.is_empty()).then(|| (all.iter().sum::<f64>() / all.len() as f64).exp())
    };
    println!(
        "| geometric mean | | |{}",
        logarithms.iter().map(|all| cell(mean(all))).collect::<String>()
    );
    Ok(())
}

fn compiled(programs: &[&Program], installed: &[System]) -> Result<()> {
    use System::*;
    println!("\nCompiled code: CPU time, then peak memory, over each peer's.\n");
    let peers = installed.iter().copied().filter(|peer| *peer != Lua);
    let time = |usage: &Usage| usage.cpu_seconds;
    let columns: [Column; 7] = [
        ("Chez", &[Chez], time),
        ("Gambit", &[Gambit], time),
        ("CHICKEN", &[Chicken], time),
        ("Stalin", &[Stalin], time),
        ("fastest Scheme", &[Chez, Gambit, Chicken, Stalin], time),
        ("C", &[C], time),
        ("memory, Chez", &[Chez], |usage| usage.peak_mib),
    ];
    table(
        programs,
        |program| program.compiled_size,
        &[Built].into_iter().chain(peers).collect::<Vec<_>>(),
        &columns,
    )
}

fn interpreted(programs: &[&Program], installed: &[System]) -> Result<()> {
    use System::*;
    println!("\n`qscm run`: CPU time, then peak memory, over Lua's.\n");
    let systems: &[System] =
        if installed.contains(&Lua) { &[Interpreted, Lua] } else { &[Interpreted] };
    let columns: [Column; 2] = [
        ("Lua", &[Lua], |usage| usage.cpu_seconds),
        ("memory, Lua", &[Lua], |usage| usage.peak_mib),
    ];
    table(programs, |program| program.interpreted_size, systems, &columns)
}
