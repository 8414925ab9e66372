//! What `try` costs: a parser that raises its errors, beside one that passes them up by hand.

use std::ffi::{OsStr, OsString};
use std::fs;

use crate::Result;
use crate::measure::{Job, best_of};
use crate::peers::QSCM;
use crate::programs::source;

const TWINS: [&str; 2] = ["parse-with-try", "parse-by-hand"];

pub fn report() -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let at = |name: &str| scratch.path().join(name);
    let job = |words: &[&dyn AsRef<OsStr>]| Job {
        command: words.iter().map(OsString::from).collect(),
        input: at("size"),
    };
    println!(
        "\nA parser that uses `try`: CPU time over that of its twin, which passes errors by hand.\n"
    );
    println!("| run as | seconds | over the twin |\n|---|--:|--:|");
    for (how, options, size) in [
        ("compiled", Some(&[][..]), 1000),
        ("checked", Some(&["--checked"]), 1000),
        ("interpreted", None, 60),
    ] {
        fs::write(at("size"), size.to_string())?;
        let mut jobs = Vec::new();
        for name in TWINS {
            let path = source(name, "qscm");
            let Some(options) = options else {
                jobs.push(job(&[&QSCM, &path]));
                continue;
            };
            let mut build = job(&[&QSCM, &"build", &path, &"-o", &name]);
            build.command.extend(options.iter().map(OsString::from));
            best_of(1, &[build])?;
            jobs.push(job(&[&at(name)]));
        }
        let usages = best_of(5, &jobs)?;
        if usages[0].output_hash != usages[1].output_hash {
            return Err(format!("the twins give different answers, {how}").into());
        }
        let (seconds, twins) = (usages[0].cpu_seconds, usages[1].cpu_seconds);
        println!("| {how} | {seconds:.2} | {:.2} |", seconds / twins);
    }
    Ok(())
}
