//! Measures processes.

use std::ffi::OsString;
use std::fs::File;
use std::hash::{DefaultHasher, Hasher};
use std::io::{BufReader, Read, Seek};
use std::path::PathBuf;
use std::process::Command;
use std::time::Instant;

use crate::Result;

pub struct Job {
    pub command: Vec<OsString>,
    /// The job runs in this file's folder, and may write there.
    pub input: PathBuf,
}

#[derive(Clone, Copy)]
pub struct Usage {
    pub cpu_seconds: f64,
    pub wall_seconds: f64,
    /// The system starts a child's peak memory at its parent's, so the benchmark keeps its own
    /// process small.
    pub peak_mib: f64,
    pub output_hash: u64,
}

/// Each job's least time. The jobs take turns, so that a slow spell affects them alike.
pub fn best_of(rounds: usize, jobs: &[Job]) -> Result<Vec<Usage>> {
    best_within(rounds, f64::INFINITY, jobs)
}

/// Like `best_of`, but a job is not run again once its runs have taken `seconds` of CPU time.
///
/// Every other round goes backwards. A virtual machine may be slow to supply memory that has lain
/// free for a while, and that must not always fall on the same job.
pub fn best_within(rounds: usize, seconds: f64, jobs: &[Job]) -> Result<Vec<Usage>> {
    let run = |job| run_into(job, tempfile::tempfile()?);
    let mut best: Vec<Usage> = jobs.iter().map(run).collect::<Result<_>>()?;
    for done in 1..rounds {
        let mut round: Vec<_> = jobs.iter().zip(&mut best).collect();
        if done % 2 == 1 {
            round.reverse();
        }
        for (job, best) in round {
            if best.cpu_seconds * (done as f64) < seconds {
                let usage = run(job)?;
                best.cpu_seconds = best.cpu_seconds.min(usage.cpu_seconds);
                best.wall_seconds = best.wall_seconds.min(usage.wall_seconds);
            }
        }
    }
    Ok(best)
}

pub fn run_into(job: &Job, mut output: File) -> Result<Usage> {
    let mut command = Command::new(&job.command[0]);
    command.args(&job.command[1..]).stdin(File::open(&job.input)?).stdout(output.try_clone()?);
    command.current_dir(job.input.parent().ok_or("the input is in no folder")?);
    let start = Instant::now();
    let process = command.spawn()?.id() as libc::pid_t;
    let mut status = 0;
    // SAFETY: `rusage` is plain integers, and both pointers are to live locals.
    let (waited, usage) = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        (libc::wait4(process, &mut status, 0, &mut usage), usage)
    };
    let wall_seconds = start.elapsed().as_secs_f64();
    if waited != process || status != 0 {
        return Err(format!("{command:?} failed").into());
    }
    let mut hasher = DefaultHasher::new();
    output.rewind()?;
    for byte in BufReader::new(output).bytes() {
        hasher.write_u8(byte?);
    }
    let seconds = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 / 1e6;
    let units_per_mib = if cfg!(target_os = "macos") { 1024.0 * 1024.0 } else { 1024.0 };
    Ok(Usage {
        cpu_seconds: seconds(usage.ru_utime) + seconds(usage.ru_stime),
        wall_seconds,
        peak_mib: usage.ru_maxrss as f64 / units_per_mib,
        output_hash: hasher.finish(),
    })
}
