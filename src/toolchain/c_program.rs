//! Runs `qscm/cc/linked.qscm`, the C compiler.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::linked::{self, Filter};
use super::output::{self, Mode};
use super::wasm::WasmModule;
use crate::Error;
use crate::syntax::loader::read_named;
use crate::syntax::text::readable;

/// The files of `libc/`, by their paths in it.
const LIBRARY: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/libc.rs"));

/// C source and options, for qscm's own C compiler.
#[derive(Clone, Debug, Default)]
pub struct CProgram {
    options: Vec<Vec<u8>>,
    /// The name and text of each source file.
    files: Vec<(Vec<u8>, Vec<u8>)>,
    /// The paths of the sources, which no output may overwrite.
    sources: Vec<PathBuf>,
}

/// What qscm's own C compiler makes code for.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum CTarget {
    /// WebAssembly, with WASI.
    Wasm,
    /// Linux on x86-64.
    X86_64,
}

impl CProgram {
    /// A program that has no files yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a source file.
    pub fn file(&mut self, path: impl AsRef<Path>) -> Result<&mut Self, Error> {
        let path = path.as_ref();
        let file = File::open(path).map_err(|error| Error::file("read", path, &error))?;
        let text = read_named(&path.to_string_lossy(), file).map_err(Error::Rejected)?;
        Ok(self.add(path.as_os_str().as_encoded_bytes(), text, [path]))
    }

    /// Adds source as if it were in the file `name`, beside which `#include` looks.
    pub fn source(&mut self, name: &str, source: impl Read) -> Result<&mut Self, Error> {
        let text = read_named(name, source).map_err(Error::Rejected)?;
        Ok(self.add(name.as_bytes(), text, [Path::new(output::STANDARD_INPUT)]))
    }

    pub(crate) fn add<'p>(
        &mut self,
        name: &[u8],
        text: Vec<u8>,
        sources: impl IntoIterator<Item = &'p Path>,
    ) -> &mut Self {
        let name: Vec<u8> = name.iter().copied().filter(|byte| *byte != 0).collect();
        self.files.push((if name.is_empty() { b"<source>".into() } else { name }, text));
        self.sources.extend(sources.into_iter().map(PathBuf::from));
        self
    }

    /// Has `#include` look in `folder`, as `-I` does.
    pub fn include_folder(&mut self, folder: impl AsRef<Path>) -> &mut Self {
        self.option("-I", folder.as_ref().as_os_str().as_encoded_bytes())
    }

    /// Defines a macro, as `-D` does: `NAME` as 1, or `NAME=VALUE`.
    pub fn define(&mut self, definition: &str) -> &mut Self {
        self.option("-D", definition.as_bytes())
    }

    /// Takes back a definition, as `-U` does.
    pub fn undefine(&mut self, name: &str) -> &mut Self {
        self.option("-U", name.as_bytes())
    }

    fn option(&mut self, option: &str, value: &[u8]) -> &mut Self {
        self.options.extend([option.into(), value.into()]);
        self
    }

    /// Compiles it to a WebAssembly module.
    pub fn build_wasm(&self) -> Result<WasmModule, Error> {
        let (text, sources) = self.translate(CTarget::Wasm, &[])?;
        Ok(WasmModule { text: readable(&text), sources })
    }

    /// Compiles it to a static executable for x86-64 Linux, at `path`. The file appears whole or
    /// not at all, and is never one of the sources.
    pub fn build_x86_64(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.translate(CTarget::X86_64, &[])
            .and_then(|made| save(path.as_ref(), made, Mode::Executable))
    }

    /// Gives the text after the preprocessor, as `-E` does.
    pub fn preprocess(&self, target: CTarget) -> Result<Vec<u8>, Error> {
        Ok(self.translate(target, &["-E"])?.0)
    }

    /// Writes that text to `path`, with the same care as [`Self::build_x86_64`].
    pub fn preprocess_to(&self, path: impl AsRef<Path>, target: CTarget) -> Result<(), Error> {
        self.translate(target, &["-E"]).and_then(|made| save(path.as_ref(), made, Mode::Text))
    }

    pub(crate) fn translate(&self, target: CTarget, arguments: &[&str]) -> Result<Made, Error> {
        let mut request = Vec::new();
        let mut add = |name: &[u8], bytes: &[u8]| {
            request.extend([name, format!("\0{}\n", bytes.len()).as_bytes(), bytes].concat());
        };
        LIBRARY
            .iter()
            .for_each(|(name, text)| add(format!("<libc>/{name}").as_bytes(), text.as_bytes()));
        self.options.iter().for_each(|option| add(b"", option));
        let target = if target == CTarget::Wasm { "wasm" } else { "x86-64" };
        arguments
            .iter()
            .chain(&["--target", target, "--"])
            .for_each(|argument| add(b"", argument.as_bytes()));
        for (name, text) in &self.files {
            add(name, text);
            add(b"", name);
        }
        let filtered = linked::run(Filter::C, &request, &[]);
        let errors = readable(&filtered.errors);
        if filtered.status != 0 {
            let message = errors.replacen("error: ", "", 1);
            return Err(Error::Toolchain(message.trim_end().chars().take(500).collect()));
        }
        let included = errors.split_terminator('\0').map(PathBuf::from);
        Ok((filtered.output, self.sources.iter().cloned().chain(included).collect()))
    }
}

/// The compiler's output, and the files that it was made from.
type Made = (Vec<u8>, Vec<PathBuf>);

pub(crate) fn save(path: &Path, (contents, sources): Made, mode: Mode) -> Result<(), Error> {
    output::check_is_not_source(path, sources.iter().map(PathBuf::as_path))?;
    output::write(path, &contents, mode)
}
