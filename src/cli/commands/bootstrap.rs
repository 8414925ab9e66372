//! `qscm bootstrap`, and its report.

use qscm::{Bootstrap, CCompiler, Error, Stage};
use serde_json::json;

use crate::files::{is_standard_stream, load};
use crate::{arguments, terminal};

pub fn run(options: arguments::Bootstrap) -> Result<u8, Error> {
    let is_json = options.json;
    let mut stages = Vec::new();
    let mut printed = Ok(());
    let outcome = configure(options).and_then(|bootstrap| {
        bootstrap.run(|stage| {
            stages.push(stage.clone());
            if !is_json && printed.is_ok() {
                printed = terminal::print(row(stage));
            }
        })
    });
    let ending = match &outcome {
        _ if is_json => json_report(&stages, outcome.as_ref().err()),
        Ok(()) => format!("fixpoint: all {} are the same bytes\n", stages.len()),
        Err(_) => String::new(),
    };
    let printed = printed.and_then(|()| terminal::print(ending));
    outcome.and(printed).map(|()| terminal::DONE)
}

fn configure(options: arguments::Bootstrap) -> Result<Bootstrap, Error> {
    let mut bootstrap = Bootstrap::default();
    bootstrap.compiler = options.compiler.as_deref().map(load).transpose()?;
    bootstrap.c_compilers = options.cc.iter().map(CCompiler::new).collect::<Result<_, _>>()?;
    bootstrap.runtime = options
        .runtime
        .map(|path| if is_standard_stream(&path) { "/dev/stdin".into() } else { path });
    bootstrap.verify = options.verify;
    bootstrap.from_hex = options.from_hex;
    bootstrap.from_stream = options.from_stream;
    bootstrap.checked = options.checked;
    bootstrap.keep = options.keep;
    Ok(bootstrap)
}

fn row(stage: &Stage) -> String {
    let Stage { name, route, size, sha256, time, .. } = stage;
    format!(
        "{name:<7}  {route:<15} {size:>7} bytes  sha256 {sha256} {:>6.2} s\n",
        time.as_secs_f64()
    )
}

fn json_report(stages: &[Stage], error: Option<&Error>) -> String {
    let describe = |stage: &Stage| {
        json!({
            "name": stage.name,
            "route": stage.route,
            "size": stage.size,
            "sha256": stage.sha256,
            "seconds": stage.time.as_secs_f64(),
            "matches": stage.matches,
        })
    };
    let stages: Vec<_> = stages.iter().map(describe).collect();
    format!(
        "{:#}\n",
        json!({ "fixpoint": error.is_none(), "stages": stages, "error": error.map(Error::to_string) })
    )
}
