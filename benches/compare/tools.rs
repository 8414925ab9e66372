//! Two of the examples, which are built on `std/json` and `std/regex`, beside the usual tools.

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::path::Path;

use fastrand::Rng;

use crate::Result;
use crate::measure::{Job, best_of};
use crate::peers::QSCM;

/// With this argument the benchmark is the peer for JSON, so that both sides are a whole process.
pub const ROUND_TRIP: &str = "--json-round-trip";

const PATTERNS: [&str; 4] =
    ["timeout", "[0-9]+-[0-9]+", "warning|error|fatal", "[a-z.]+@[a-z]+\\.[a-z]+"];

pub fn round_trip() -> Result<()> {
    let mut text = Vec::new();
    io::stdin().read_to_end(&mut text)?;
    let value: serde_json::Value = serde_json::from_slice(&text)?;
    Ok(writeln!(io::stdout(), "{}", serde_json::to_string(&value)?)?)
}

fn word(random: &mut Rng) -> String {
    (0..random.u8(2..10)).map(|_| random.lowercase()).collect()
}

/// The members are in sorted order, since `serde_json` sorts them.
fn write_json(file: &mut impl Write, random: &mut Rng) -> io::Result<()> {
    for id in 0..150_000 {
        let (name, tag, price) = (word(random), word(random), random.u32(100..100_000));
        let (opening, is_active) = (if id == 0 { "[" } else { ",\n" }, random.bool());
        let place = [(); 2].map(|()| 1.0 + 90.0 * random.f64());
        write!(file, r#"{opening}{{"active": {is_active}, "id": {id}, "name": "{name} \"é\"", "#)?;
        let price = f64::from(price) / 100.0;
        write!(file, r#""place": {place:?}, "price": {price:?}, "tags": ["{tag}", null]}}"#)?;
    }
    writeln!(file, "]")
}

/// Each pattern matches about one line in a hundred.
fn write_text(file: &mut impl Write, random: &mut Rng) -> io::Result<()> {
    let mut size = 0;
    while size < 100_000_000 {
        let mut words: Vec<_> = (0..10).map(|_| word(random)).collect();
        let rare = ["timeout", "12-345", "fatal", "some.one@example.org"].get(random.usize(..100));
        words[random.usize(..10)] = rare.map_or(random.u16(..).to_string(), |it| (*it).into());
        let line = words.join(" ");
        size += line.len() + 1;
        writeln!(file, "{line}")?;
    }
    Ok(())
}

pub fn report() -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let at = |name: &str| scratch.path().join(name);
    let job = |input: &str, words: &[&dyn AsRef<OsStr>]| Job {
        command: words.iter().map(OsString::from).collect(),
        input: at(input),
    };
    let mut random = Rng::with_seed(0);
    write_json(&mut BufWriter::new(File::create(at("data"))?), &mut random)?;
    write_text(&mut BufWriter::new(File::create(at("text"))?), &mut random)?;
    for name in ["json", "grep"] {
        let source = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("examples/{name}.qscm"));
        best_of(1, &[job("data", &[&QSCM, &"build", &source, &"-o", &name])])?;
    }
    println!("\nTools on the library: CPU time over the peer's.\n");
    println!("| job | peer | seconds | over the peer |\n|---|---|--:|--:|");
    let peer = job("data", &[&std::env::current_exe()?, &ROUND_TRIP]);
    compare("a JSON round trip", "serde_json", [job("data", &[&at("json"), &"-c"]), peer])?;
    for pattern in PATTERNS {
        let ours = job("text", &[&at("grep"), &"-cE", &pattern]);
        let peer = job("text", &[&"env", &"LC_ALL=C", &"grep", &"-cE", &pattern]);
        compare(&format!("`{}`", pattern.replace('|', "\\|")), "grep -E", [ours, peer])?;
    }
    Ok(())
}

fn compare(name: &str, peer: &str, jobs: [Job; 2]) -> Result<()> {
    let usages = best_of(3, &jobs)?;
    if usages[0].output_hash != usages[1].output_hash {
        return Err(format!("{peer} gives another answer for {name}").into());
    }
    let (ours, theirs) = (usages[0].cpu_seconds, usages[1].cpu_seconds);
    println!("| {name} | `{peer}` | {ours:.2} | {:.2} |", ours / theirs);
    Ok(())
}
