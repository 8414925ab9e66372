//! Compares one of qscm's ways to run a program with other systems, a row to a program.

use crate::Result;
use crate::measure::{Job, Usage, best_within};
use crate::peers::System;
use crate::programs::{Group, Program};

type Figure = fn(&Usage) -> f64;
pub const TIME: Figure = |usage| usage.cpu_seconds;
pub const MEMORY: Figure = |usage| usage.peak_mib;

/// A column's heading, the systems that it covers, and what it measures. qscm is compared with the
/// best of those systems.
pub type Column<'a> = (&'a str, &'a [System], Figure);

const ROUNDS: usize = 3;

/// A long run averages out more noise than a short one, so it is repeated less.
const SECONDS_TO_A_JOB: f64 = 4.0;

/// A program's ratio for each column.
type Row = Vec<Option<f64>>;

pub fn print(
    title: &str,
    programs: &[&Program],
    size: fn(&Program) -> Option<u32>,
    subject: System,
    columns: &[Column],
) -> Result<()> {
    let mut systems = vec![subject];
    for &peer in columns.iter().flat_map(|(_, peers, _)| *peers) {
        if peer.is_installed() && !systems.contains(&peer) {
            systems.push(peer);
        }
    }
    let headings: String = columns.iter().map(|(heading, ..)| format!(" {heading} |")).collect();
    println!("\n{title}\n");
    println!("| program | seconds | MiB |{headings}\n|---|{}", "--:|".repeat(columns.len() + 2));
    let mut rows: Vec<Row> = Vec::new();
    for group in Group::ALL {
        let first = rows.len();
        for program in programs.iter().filter(|program| program.group == group) {
            let Some(size) = size(program) else { continue };
            let results = compare(program, size, &systems)?;
            let row: Row = columns.iter().map(|column| ratio(&results, column)).collect();
            let Usage { cpu_seconds, peak_mib, .. } = results[0].1;
            println!("| {} | {cpu_seconds:.2} | {peak_mib:.0} |{}", program.name, cells(&row));
            rows.push(row);
        }
        print_means(group.name(), &rows[first..]);
    }
    print_means("all", &rows);
    Ok(())
}

/// Measures the time and memory that `program` takes under each of the `systems` that has a version
/// of it. The first system is qscm.
fn compare(program: &Program, size: u32, systems: &[System]) -> Result<Vec<(System, Usage)>> {
    let scratch = tempfile::tempdir()?;
    let input = program.write_input(size, scratch.path())?;
    let (mut present, mut jobs) = (Vec::new(), Vec::new());
    for &system in systems {
        if let Some(source) = program.source_for(system) {
            let command = system.prepare(&source, program.group, scratch.path())?;
            present.push(system);
            jobs.push(Job { command, input: input.clone() });
        }
    }
    let usages = best_within(ROUNDS, SECONDS_TO_A_JOB, &jobs)?;
    let results: Vec<_> = present.into_iter().zip(usages).collect();
    match results.iter().find(|(_, usage)| usage.output_hash != results[0].1.output_hash) {
        Some((system, _)) => {
            Err(format!("{system:?} gives another output for {}", program.name).into())
        }
        None => Ok(results),
    }
}

fn ratio(results: &[(System, Usage)], (_, peers, figure): &Column) -> Option<f64> {
    let theirs =
        results.iter().filter(|(system, _)| peers.contains(system)).map(|(_, usage)| figure(usage));
    Some(figure(&results[0].1) / theirs.reduce(f64::min)?)
}

fn cells(row: &Row) -> String {
    row.iter().map(|ratio| ratio.map_or(" |".into(), |ratio| format!(" {ratio:.2} |"))).collect()
}

fn print_means(name: &str, rows: &[Row]) {
    let Some(first) = rows.first() else { return };
    let mean = |column: usize| {
        let logarithms: Vec<f64> = rows.iter().filter_map(|row| row[column]).map(f64::ln).collect();
        (!logarithms.is_empty())
            .then(|| (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp())
    };
    println!("| **geometric mean, {name}** | | |{}", cells(&(0..first.len()).map(mean).collect()));
}
