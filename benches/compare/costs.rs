//! What qscm itself costs: starting, compiling, building, and memory under churn.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::Command;

use crate::Result;
use crate::measure::{Job, Usage, best_of};
use crate::peers::QSCM;
use crate::programs::{project, source};

pub fn report() -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let at = |name: &str| scratch.path().join(name);
    let compiler = project("qscm/17.qscm");
    let job = |words: &[&dyn AsRef<std::ffi::OsStr>], input: &str| Job {
        command: words.iter().map(OsString::from).collect(),
        input: at(input),
    };
    fs::write(at("empty"), "")?;
    fs::write(at("bundle"), Command::new(QSCM).arg("bundle").arg(&compiler).output()?.stdout)?;
    write_functions(&at("small"), 5_000)?;
    write_functions(&at("large"), 50_000)?;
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
    row("`qscm bootstrap`", 1, job(&[&QSCM, &"bootstrap"], "empty"))?;
    if cfg!(all(target_os = "linux", target_arch = "x86_64")) {
        row(
            "`sh ladder/climb`",
            1,
            job(&[&"sh", &"-c", &"sh \"$0\" 2> /dev/null", &project("ladder/climb")], "empty"),
        )?;
        let script = "sh \"$0\" \"$1\" 2> /dev/null";
        let (tools, folder) = (project("ladder/build-tools"), at("tools"));
        row("`sh ladder/build-tools`", 1, job(&[&"sh", &"-c", &script, &tools, &folder], "empty"))?;
    }
    best_of(
        1,
        &[job(&[&"cc", &"-O2", &project("ladder/machine.c"), &"-o", &at("machine")], "empty")],
    )?;
    let script = "sh \"$0\" | \"$1\" 2> /dev/null";
    row(
        "`sh ladder/stream`, on its machine",
        1,
        job(&[&"sh", &"-c", &script, &project("ladder/stream"), &at("machine")], "empty"),
    )?;
    best_of(1, &[job(&[&QSCM, &"compile", &compiler, &"-o", &at("17.c")], "empty")])?;
    row(
        "`qscm cc` of the compiler's C",
        3,
        job(&[&QSCM, &"cc", &at("17.c"), &"-o", &at("out.wasm")], "empty"),
    )?;
    for (command, extension) in
        [("check", "qscm"), ("compile", "qscm"), ("compile --checked", "qscm"), ("cc", "c")]
    {
        let sized = |size: &str| {
            let mut job = job(&[&QSCM], "empty");
            job.command.extend(command.split(' ').map(OsString::from));
            job.command.push(at(size).with_extension(extension).into());
            job.command.extend(
                (command == "cc")
                    .then(|| ["-o".into(), at("out.wasm").into()])
                    .into_iter()
                    .flatten(),
            );
            job
        };
        let small = row(&format!("`qscm {command}` of 5,000 functions"), 3, sized("small"))?;
        let large = row("the same, of 50,000", 3, sized("large"))?;
        println!(
            "| their ratio | {:.1} | {:.1} |",
            large.wall_seconds / small.wall_seconds,
            large.peak_mib / small.peak_mib
        );
    }
    Ok(())
}

/// Writes a program in qscm and in C. Each function calls the one before, so none can be dropped.
fn write_functions(stem: &Path, count: usize) -> Result<()> {
    let mut qscm = BufWriter::new(File::create(stem.with_extension("qscm"))?);
    let mut c = BufWriter::new(File::create(stem.with_extension("c"))?);
    writeln!(qscm, "(def (f0 n) n)")?;
    writeln!(c, "int f0(int n) {{ return n; }}")?;
    for (before, n) in (0..count).zip(1..) {
        writeln!(
            qscm,
            "(def (f{n} n) (let m (+ n {n}) (if (< m 0) (cons m \"s{n}\") (f{before} m))))"
        )?;
        writeln!(
            c,
            "int f{n}(int n) {{ int m = n + {n}; return m < 0 ? *\"s{n}\" : f{before}(m); }}"
        )?;
    }
    writeln!(qscm, "(f{count} (getc))")?;
    writeln!(c, "int main(void) {{ return f{count}(0); }}")?;
    Ok(qscm.flush().and(c.flush())?)
}
