//! The programs in `benches/programs`, and their inputs.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use crate::Result;

pub struct Program {
    pub name: &'static str,
    pub compiled_size: u32,
    pub interpreted_size: u32,
}

const fn program(name: &'static str, compiled_size: u32, interpreted_size: u32) -> Program {
    Program { name, compiled_size, interpreted_size }
}

pub const PROGRAMS: [Program; 11] = [
    program("fib", 43, 34),
    program("tak", 11, 9),
    program("queens", 13, 11),
    program("sieve", 2000, 120),
    program("trees", 8000, 100),
    program("cps", 38, 30),
    program("msort", 200, 6),
    program("deriv", 10000, 200),
    program("bytecode", 600, 30),
    program("filter", 100, 10),
    program("search", 60, 3),
];

pub fn source(name: &str, extension: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("benches/programs/{name}.{extension}"))
}

impl Program {
    /// `filter` reads `size` megabytes of text. The rest read the number itself.
    pub fn write_input(&self, size: u32, folder: &Path) -> Result<PathBuf> {
        let path = folder.join("input");
        let mut file = BufWriter::new(File::create(&path)?);
        if self.name == "filter" {
            let mut random = fastrand::Rng::with_seed(1);
            let alphabet = b"eeeeettttaaaooiinnsshrdlcumwfgypbvk,.T       \n";
            for _ in 0..size * 1_000_000 {
                file.write_all(&[alphabet[random.usize(..alphabet.len())]])?;
            }
        } else {
            writeln!(file, "{size}")?;
        }
        file.flush()?;
        Ok(path)
    }
}
