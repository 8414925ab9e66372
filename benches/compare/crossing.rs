//! What it costs to cross between qscm and C.

use std::ffi::{OsStr, OsString};
use std::fs;

use crate::Result;
use crate::measure::{Job, best_of};
use crate::peers::QSCM;
use crate::programs::source;

const CALLS: usize = 20_000_000;

pub fn report() -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let at = |name: &str| scratch.path().join(name);
    let job = |words: &[&dyn AsRef<OsStr>], input: &str| Job {
        command: words.iter().map(OsString::from).collect(),
        input: at(input),
    };
    fs::write(at("many"), CALLS.to_string())?;
    fs::write(at("one"), "1")?;
    fs::write(at("plain.c"), "void nothing_call(void) {}")?;
    let (host, absolute) = (source("nothing-host", "c"), source("absolute", "qscm"));
    let link =
        |file: &str, name| job(&[&"cc", &"-O2", &"-pthread", &host, &file, &"-o", &name], "one");
    let builds = [
        job(&[&QSCM, &"compile", &"--library", &source("nothing", "qscm")], "one"),
        link("nothing.c", "export"),
        link("plain.c", "plain"),
        job(&[&QSCM, &"build", &absolute], "one"),
        job(&[&QSCM, &absolute], "one"),
    ];
    best_of(1, &builds)?;
    let calls = [
        ("C calls an empty function of C's", job(&[&at("plain")], "many")),
        ("C calls an empty export", job(&[&at("export")], "many")),
        ("compiled code calls `labs`", job(&[&at("absolute")], "many")),
        ("interpreted code calls `labs`", job(&[&QSCM, &absolute], "many")),
    ];
    let (names, jobs): (Vec<_>, Vec<_>) = calls.into_iter().unzip();
    let usages = best_of(5, &jobs)?;
    println!(
        "\nCalls between qscm and C.\n\n| what | nanoseconds | over the first |\n|---|--:|--:|"
    );
    for (name, usage) in names.iter().zip(&usages) {
        let (time, ratio) =
            (usage.cpu_seconds / CALLS as f64, usage.cpu_seconds / usages[0].cpu_seconds);
        println!("| {name} | {:.1} | {ratio:.1} |", time * 1e9);
    }
    let starts =
        best_of(20, &[job(&[&QSCM, &absolute], "one"), job(&[&QSCM, &"eval", &"1"], "one")])?;
    let (second, plain) = (starts[0].wall_seconds, starts[1].wall_seconds);
    println!(
        "\nWith its shim cached, a program with an extern starts in {:.1} ms, {:.1} times `qscm eval 1`.",
        second * 1e3,
        second / plain
    );
    Ok(())
}
