//! Output files, which appear whole or not at all.

use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use crate::Error;

/// Source with no path may have come from a file by way of standard input.
pub const STANDARD_INPUT: &str = "/dev/stdin";

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Text,
    Executable,
}

pub fn scratch_folder() -> Result<TempDir, Error> {
    tempfile::Builder::new()
        .prefix("qscm-")
        .tempdir()
        .map_err(|error| Error::file("make a folder in", &std::env::temp_dir(), &error))
}

/// Refuses a `path` that is one of `sources` under any name.
pub fn check_is_not_source<'a>(
    path: &Path,
    mut sources: impl Iterator<Item = &'a Path>,
) -> Result<(), Error> {
    // Comparing opens both, and opening a pipe would wait for its other end.
    let is_same =
        |source: &Path| source.is_file() && same_file::is_same_file(source, path).unwrap_or(false);
    if path.is_file() && sources.any(is_same) {
        return Err(Error::file(
            "write",
            path,
            &io::Error::other("it is a source file; choose another output"),
        ));
    }
    Ok(())
}

pub fn write(path: &Path, contents: &[u8], mode: Mode) -> Result<(), Error> {
    replace(path, contents, mode).map_err(|error| Error::file("write", path, &error))
}

fn replace(path: &Path, contents: &[u8], mode: Mode) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    // A device or a pipe can be written, but must not be replaced.
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        return OpenOptions::new().write(true).open(path)?.write_all(contents);
    }
    if existing.as_ref().is_some_and(|metadata| metadata.permissions().readonly()) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
    }
    let target = follow_links(path);
    let folder =
        target.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    let mut temporary = tempfile::Builder::new().prefix(".qscm-").make_in(folder, |temporary| {
        let mut options = OpenOptions::new();
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(
            &mut options,
            if mode == Mode::Executable { 0o777 } else { 0o666 },
        );
        options.write(true).create_new(true).open(temporary)
    })?;
    if let Some(metadata) = existing.filter(|_| mode == Mode::Text) {
        temporary.as_file().set_permissions(metadata.permissions())?;
    }
    temporary.as_file_mut().write_all(contents)?;
    temporary.into_temp_path().persist(target).map_err(|failure| failure.error)
}

/// Where writing to `path` would end up, whether or not there is a file there yet.
fn follow_links(path: &Path) -> PathBuf {
    const MOST_LINKS: usize = 40;
    let next = |link: &PathBuf| Some(link.parent()?.join(link.read_link().ok()?));
    std::iter::successors(Some(path.to_owned()), next).take(MOST_LINKS).last().unwrap_or_default()
}

pub fn read(path: &Path) -> Result<Vec<u8>, Error> {
    fs::read(path).map_err(|error| Error::file("read", path, &error))
}
