//! Runs `qscm/cc/main.qscm`, the C compiler, and assembles what it gives.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::linked::{self, Filter};
use super::output::{self, Mode};
use crate::Error;
use crate::syntax::loader::read_named;
use crate::syntax::text::readable;

macro_rules! library {
    ($($name:literal)*) => { &[$(($name, include_str!(concat!("../../libc/", $name)))),*] };
}

const LIBRARY: &[(&str, &str)] = library!(
    "predefined.h" "assert.h" "ctype.h" "errno.h" "inttypes.h" "iso646.h" "limits.h" "stdarg.h" "stdbool.h"
    "stddef.h" "stdint.h" "stdio.h" "stdlib.h" "string.h" "wasm.h" "wchar.h"
    "libc.c" "ctype.c" "grants.c" "malloc.c" "printf.c" "stdio.c" "stdlib.c" "string.c" "wasi.c"
);

/// A WebAssembly module that is a WASI command.
pub struct WasmModule {
    text: String,
    /// The files that it was made from.
    sources: Vec<PathBuf>,
}

impl WasmModule {
    /// Compiles a file of C with qscm's own C compiler.
    pub fn load_c(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let file = File::open(path).map_err(|error| Error::file("read", path, &error))?;
        let mut module = Self::from_c(&path.to_string_lossy(), file)?;
        module.sources.push(path.into());
        Ok(module)
    }

    /// Compiles C as if it were in the file `name`, beside which `#include` looks.
    pub fn from_c(name: &str, source: impl Read) -> Result<Self, Error> {
        let source = read_named(name, source).map_err(Error::Rejected)?;
        Self::compile(name, &source, vec![output::STANDARD_INPUT.into()])
    }

    pub(crate) fn compile(
        name: &str,
        source: &[u8],

        mut sources: Vec<PathBuf>,
    ) -> Result<Self, Error> {
        let mut input = Vec::new();
        for (name, text) in [(name, source)]
            .into_iter()
            .chain(LIBRARY.iter().map(|(name, text)| (*name, text.as_bytes())))
        {
            input.extend(format!("{}\0{}\n", name.replace('\0', ""), text.len()).bytes());
            input.extend(text);
        }
        let filtered = linked::run(Filter::CToWasm, &input, &[]);
        let errors = readable(&filtered.errors);
        if filtered.status != 0 {
            let message = errors.replacen("error: ", "", 1);
            return Err(Error::Toolchain(message.trim_end().chars().take(500).collect()));
        }
        sources.extend(errors.split_terminator('\0').map(PathBuf::from));
        Ok(Self { text: readable(&filtered.output), sources })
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
