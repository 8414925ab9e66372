//! What qscm itself costs: starting, compiling, building, and memory under churn.

use std::ffi::OsString;
use std::fs;
use std::path::Path;
use std::process::Command;

use crate::Result;
use crate::measure::{Job, Usage, best_of};
use crate::peers::QSCM;
use crate::programs::source;

pub fn report() -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let at = |name: &str| scratch.path().join(name);
    let compiler = Path::new(env!("CARGO_MANIFEST_DIR")).join("qscm/17.qscm");
    let job = |words: &[&dyn AsRef<std::ffi::OsStr>], input: &str| Job {
        command: words.iter().map(OsString::from).collect(),
        input: at(input),
    };
    fs::write(at("empty"), "")?;
    fs::write(at("bundle"), Command::new(QSCM).arg("bundle").arg(&compiler).output()?.stdout)?;
    fs::write(at("small.qscm"), many_functions(5_000))?;
    fs::write(at("large.qscm"), many_functions(50_000))?;
    let churn = source("churn", "qscm");
    let builds = [(&compiler, "17"), (&at("empty"), "nothing"), (&churn, "churn")];
    best_of(
        1,
        &builds.map(|(file, name)| job(&[&QSCM, &"build", file, &"-o", &at(name)], "empty")),
    )?;

    println!("\nqscm's own costs.\n\n| what | milliseconds | MiB |\n|---|--:|--:|");
    let row = |what: &str, rounds: usize, job: Job| -> Result<Usage> {
        let usage = best_of(rounds, &[job])?[0];
        println!("| {what} | {:.1} | {:.0} |", usage.wall_seconds * 1e3, usage.peak_mib);
        Ok(usage)
    };
    let native = row("the compiler compiling itself", 10, job(&[&at("17")], "bundle"))?;
    let interpreted = row("the same, interpreted", 3, job(&[&QSCM, &compiler], "bundle"))?;
    if native.output_hash != interpreted.output_hash {
        return Err("the compiler gives another output when it is interpreted".into());
    }
    row("`qscm eval 1`", 50, job(&[&QSCM, &"eval", &"1"], "empty"))?;
    row("a compiled program that does nothing", 50, job(&[&at("nothing")], "empty"))?;
    row(
        "`qscm build` of `msort`",
        3,
        job(&[&QSCM, &"build", &source("msort", "qscm"), &"-o", &at("msort")], "empty"),
    )?;
    row("50 million each of pairs, closures and blocks", 1, job(&[&at("churn")], "empty"))?;
    row("the same, interpreted", 1, job(&[&QSCM, &churn], "empty"))?;
    for command in ["check", "compile"] {
        let small = row(
            &format!("`qscm {command}` of 5,000 functions"),
            3,
            job(&[&QSCM, &command, &at("small.qscm")], "empty"),
        )?;
        let large =
            row("the same, of 50,000", 3, job(&[&QSCM, &command, &at("large.qscm")], "empty"))?;
        println!(
            "| their ratio | {:.1} | {:.1} |",
            large.wall_seconds / small.wall_seconds,
            large.peak_mib / small.peak_mib
        );
    }
    Ok(())
}

/// Each calls the one before it, so that none can be dropped.
fn many_functions(count: usize) -> String {
    let mut source = String::from("(def (f0 n) n)\n");
    for number in 1..=count {
        source += &format!(
            "(def (f{number} n) (let m (+ n {number}) (if (< m 0) (cons m \"s{number}\") (f{} m))))\n",
            number - 1
        );
    }
    source + &format!("(f{count} (getc))\n")
}
