//! The collector with 1 GiB live, as the program and the system see it.

use std::fs;

use crate::Result;
use crate::measure::{Job, run_into};
use crate::peers::System;
use crate::programs::{BIGHEAP, source};

const ROUNDS: usize = 2;

pub fn report() -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let size = BIGHEAP.compiled_size.ok_or("bigheap has no size")?;
    let job = Job {
        command: System::Built.prepare(&source("pauses", "qscm"), BIGHEAP.group, scratch.path())?,
        input: BIGHEAP.write_input(size, scratch.path())?,
    };
    let (mut peak_mib, mut pause) = (0.0, u64::MAX);
    for _ in 0..ROUNDS {
        let output = tempfile::NamedTempFile::new()?;
        peak_mib = run_into(&job, output.reopen()?)?.peak_mib.max(peak_mib);
        let printed = fs::read_to_string(output)?;
        let longest = printed.lines().nth(1).and_then(|line| line.parse().ok());
        // The shortest of the rounds counts, because the clock also runs while another process has
        // the core.
        pause = pause.min(longest.ok_or(format!("`pauses` printed no time: {printed:?}"))?);
    }
    println!("\n`bigheap`, compiled, with 1 GiB live.\n");
    println!("| peak MiB | longest pause, milliseconds |\n|--:|--:|");
    println!("| {peak_mib:.0} | {:.0} |", pause as f64 / 1e6);
    Ok(())
}
