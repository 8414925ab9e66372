//! A module that the C compiler has made, and its assembly.

use std::io::Read;
use std::path::{Path, PathBuf};

use super::output::{self, Mode};
use crate::{CProgram, Error};

/// A WebAssembly module that is a WASI command.
pub struct WasmModule {
    pub(super) text: String,
    /// The files that it was made from.
    pub(super) sources: Vec<PathBuf>,
}

impl WasmModule {
    /// Compiles a file of C with qscm's own C compiler. [`CProgram`] takes several, and options.
    pub fn load_c(path: impl AsRef<Path>) -> Result<Self, Error> {
        CProgram::new().file(path)?.build_wasm()
    }

    /// Compiles C as if it were in the file `name`, beside which `#include` looks.
    pub fn from_c(name: &str, source: impl Read) -> Result<Self, Error> {
        CProgram::new().source(name, source)?.build_wasm()
    }

    /// The module in WebAssembly's text format.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The module in WebAssembly's binary format.
    pub fn binary(&self) -> Result<Vec<u8>, Error> {
        wat::parse_str(&self.text)
            .map_err(|error| Error::Toolchain(format!("cannot assemble the module: {error}")))
    }

    /// Writes text if `path` ends in `.wat`, and otherwise binary. The file appears whole or not
    /// at all, and is never one of the sources.
    pub fn write_to(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        output::check_is_not_source(path, self.sources.iter().map(PathBuf::as_path))?;
        let contents = if path.extension() == Some("wat".as_ref()) {
            self.text.clone().into()
        } else {
            self.binary()?
        };
        output::write(path, &contents, Mode::Text)
    }
}
