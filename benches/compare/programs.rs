//! The programs, and their inputs.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use crate::Result;
use crate::peers::System::{self, Chicken, Gambit, Stalin};

#[derive(Clone, Copy, PartialEq)]
pub enum Group {
    /// A loop or two, with no imports.
    Small,
    /// Two hundred lines or more, written on `std/`.
    Large,
    /// Short, with most of the time in `std/` or the collector.
    Library,
}

impl Group {
    pub const ALL: [Self; 3] = [Self::Small, Self::Large, Self::Library];

    pub fn name(self) -> &'static str {
        match self {
            Self::Small => "small",
            Self::Large => "large",
            Self::Library => "library",
        }
    }
}

pub struct Program {
    pub name: &'static str,
    pub group: Group,
    /// A program is left out of a part for which it has no size.
    pub compiled_size: Option<u32>,
    pub interpreted_size: Option<u32>,
    pub fits_wasm: bool,
    /// The peers that cannot run the version in their language.
    without: &'static [System],
    /// The qscm source from the project's root, if it is not beside the other versions.
    path: Option<&'static str>,
    reads_text: bool,
}

pub const BIGHEAP: Program =
    library("bigheap").compiled(2_000_000).without(&[Chicken, Stalin]).native();

pub const PROGRAMS: &[Program] = &[
    small("fib").compiled(43).interpreted(34),
    small("tak").compiled(11).interpreted(9),
    small("queens").compiled(13).interpreted(11),
    small("sieve").compiled(2000).interpreted(120),
    small("trees").compiled(8000).interpreted(100),
    small("cps").compiled(38).interpreted(30),
    small("msort").compiled(200).interpreted(6),
    small("deriv").compiled(10000).interpreted(200),
    small("bytecode").compiled(600).interpreted(30),
    small("filter").compiled(100).interpreted(10).on_text(),
    small("search").compiled(60).interpreted(3),
    large("rewrite").compiled(3000),
    large("earley").compiled(100),
    large("graphs").compiled(50),
    large("solve").compiled(120),
    large("peval").compiled(10000),
    large("infer").compiled(1000),
    library("hash").compiled(5).interpreted(5).without(&[Gambit, Chicken, Stalin]),
    library("queries").compiled(6000),
    BIGHEAP,
    library("sha256sum").compiled(100).on_text().at("examples/sha256sum.qscm"),
    library("nbody").compiled(5_000_000).at("examples/nbody.qscm"),
    library("strings").interpreted(150),
    library("words").interpreted(1).on_text(),
    library("files").interpreted(30).on_text(),
];

const fn small(name: &'static str) -> Program {
    Program {
        name,
        group: Group::Small,
        compiled_size: None,
        interpreted_size: None,
        fits_wasm: true,
        without: &[],
        path: None,
        reads_text: false,
    }
}

const fn large(name: &'static str) -> Program {
    Program { group: Group::Large, ..small(name) }
}

const fn library(name: &'static str) -> Program {
    Program { group: Group::Library, ..small(name) }
}

pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn source(name: &str, extension: &str) -> PathBuf {
    project(&format!("benches/programs/{name}.{extension}"))
}

impl Program {
    const fn compiled(self, size: u32) -> Self {
        Self { compiled_size: Some(size), ..self }
    }

    const fn interpreted(self, size: u32) -> Self {
        Self { interpreted_size: Some(size), ..self }
    }

    /// It needs more memory than a WebAssembly module has.
    const fn native(self) -> Self {
        Self { fits_wasm: false, ..self }
    }

    const fn without(self, without: &'static [System]) -> Self {
        Self { without, ..self }
    }

    /// It reads its size in megabytes of text, where the rest read the number itself.
    const fn on_text(self) -> Self {
        Self { reads_text: true, ..self }
    }

    const fn at(self, path: &'static str) -> Self {
        Self { path: Some(path), ..self }
    }

    /// The version for `system`, if there is one that it can run.
    pub fn source_for(&self, system: System) -> Option<PathBuf> {
        let beside = source(self.name, system.extension());
        if system.extension() == "qscm" {
            return Some(self.path.map_or(beside, project));
        }
        let is_able = self.without.iter().all(|unable| unable.tool() != system.tool());
        (beside.is_file() && is_able).then_some(beside)
    }

    pub fn write_input(&self, size: u32, folder: &Path) -> Result<PathBuf> {
        let path = folder.join("input");
        let mut file = BufWriter::new(File::create(&path)?);
        if self.reads_text {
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
