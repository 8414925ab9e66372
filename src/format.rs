//! The formatter, as a user of the library sees it.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::syntax::loader::read_named;
use crate::toolchain::output::{self, Mode};
use crate::{Error, syntax};

/// Gives `source` as it was, and indented. Messages call it `name`.
///
/// ```
/// let (_, indented) = qscm::format("example", "(if a\nb\nc)".as_bytes())?;
/// assert_eq!(indented, b"(if a\n    b\n    c)\n");
/// # Ok::<(), qscm::Error>(())
/// ```
pub fn format(name: &str, source: impl Read) -> Result<(Vec<u8>, Vec<u8>), Error> {
    let saved = read_named(name, source).map_err(Error::Rejected)?;
    let indented = syntax::indent::indent_file(name, &saved).map_err(Error::Rejected)?;
    Ok((saved, indented))
}

/// Indents a file in place, whole or not at all. One that needs no change is not written.
pub fn format_file(path: impl AsRef<Path>) -> Result<(), Error> {
    let path = path.as_ref();
    let file = File::open(path).map_err(|error| Error::file("read", path, &error))?;
    let (saved, indented) = format(&path.to_string_lossy(), file)?;
    if saved == indented { Ok(()) } else { output::write_file(path, &indented, Mode::Text) }
}
