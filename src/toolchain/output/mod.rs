//! Output files, which appear whole or not at all.

#[cfg(unix)]
mod descriptor;
mod replace;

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
    #[cfg(unix)]
    if let Some(open) = descriptor::Descriptor::named_by(path) {
        return open.write(path, contents).map_err(|error| Error::file("write", path, &error));
    }
    write_file(path, contents, mode)
}

/// Like [`write`], but a path such as `/dev/fd/3` stands for the whole file that is open there.
pub fn write_file(path: &Path, contents: &[u8], mode: Mode) -> Result<(), Error> {
    let written = if is_special(path) {
        OpenOptions::new().write(true).open(path).and_then(|mut file| file.write_all(contents))
    } else {
        let target = link_chain(path).last().unwrap_or_default();
        // A circle of links has no file to write, and the system can say so.
        let checked = if target.is_symlink() { fs::metadata(path).map(drop) } else { Ok(()) };
        checked.and_then(|()| replace::replace(&target, contents, mode))
    };
    written.map_err(|error| Error::file("write", path, &error))
}

/// Whether [`write`] would leave a regular file with that name.
pub fn makes_file(path: &Path) -> bool {
    #[cfg(unix)]
    if descriptor::Descriptor::named_by(path).is_some() {
        return false;
    }
    !is_special(path)
}

/// A device or a pipe can be written, but must not be replaced.
fn is_special(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|metadata| !metadata.is_file())
}

/// `path`, and each place that its symbolic links lead, whether or not there is a file at the end.
fn link_chain(path: &Path) -> impl Iterator<Item = PathBuf> {
    const MOST_LINKS: usize = 41;
    let next = |link: &PathBuf| Some(link.parent()?.join(link.read_link().ok()?));
    std::iter::successors(Some(path.to_owned()), next).take(MOST_LINKS)
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."))
}

pub fn read(path: &Path) -> Result<Vec<u8>, Error> {
    fs::read(path).map_err(|error| Error::file("read", path, &error))
}

/// Text that changes when the file at `path` does. A program can set the time of a file's last
/// modification, but not that of its last change of status.
pub fn stamp(path: &Path) -> String {
    use std::os::unix::fs::MetadataExt;
    let facts =
        |it: fs::Metadata| (it.len(), it.modified().ok(), it.ino(), it.ctime(), it.ctime_nsec());
    format!("{:?}", fs::metadata(path).ok().map(facts))
}
