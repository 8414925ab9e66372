//! Gives a regular file new contents, and keeps all else about it.
//!
//! A finished copy is renamed over the file where no one could tell the difference.
//! Otherwise the file is overwritten, and put back if that fails.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, ErrorKind, Seek, SeekFrom, Write};
use std::path::Path;

use tempfile::NamedTempFile;

use super::{Mode, folder_of};

/// `path` is not a symbolic link.
pub fn replace(path: &Path, contents: &[u8], mode: Mode) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|metadata| metadata.permissions().readonly()) {
        return Err(io::Error::new(ErrorKind::PermissionDenied, "it is read-only"));
    }
    let mut copy = match empty_file_beside(path, mode) {
        Err(error) if error.kind() == ErrorKind::PermissionDenied && existing.is_some() => {
            return overwrite(path, contents, mode);
        }
        copy => copy?,
    };
    let can_stand_in =
        existing.is_none_or(|metadata| imitate(copy.as_file(), path, &metadata, mode).is_ok());
    // The copy is written even if it will not be used, so that a limit on the size of files is met
    // before the original is touched.
    copy.as_file_mut().write_all(contents)?;
    if !can_stand_in {
        match overwrite(path, contents, mode) {
            // A running program cannot be written, only replaced.
            Err(error) if error.kind() == ErrorKind::ExecutableFileBusy => {}
            outcome => return outcome,
        }
    }
    match copy.into_temp_path().persist(path).map_err(|failure| failure.error) {
        // The file is a mount point, as when it alone is shared with a container.
        Err(error) if error.kind() == ErrorKind::ResourceBusy => overwrite(path, contents, mode),
        outcome => outcome,
    }
}

fn empty_file_beside(path: &Path, mode: Mode) -> io::Result<NamedTempFile> {
    tempfile::Builder::new().prefix(".qscm-").make_in(folder_of(path), |temporary| {
        let mut options = OpenOptions::new();
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(
            &mut options,
            if mode == Mode::Executable { 0o777 } else { 0o666 },
        );
        options.write(true).create_new(true).open(temporary)
    })
}

/// Fails unless `copy` can take the place of the file at `path`.
#[cfg(unix)]
fn imitate(copy: &File, path: &Path, original: &Metadata, mode: Mode) -> io::Result<()> {
    use std::os::unix::fs::{MetadataExt, fchown};
    use xattr::FileExt;
    let made = copy.metadata()?;
    if (made.uid(), made.gid()) != (original.uid(), original.gid()) {
        fchown(copy, Some(original.uid()), Some(original.gid()))?;
    }
    if mode == Mode::Text {
        copy.set_permissions(original.permissions())?;
        for name in xattr::list(path).into_iter().flatten() {
            copy.set_xattr(&name, &xattr::get(path, &name)?.unwrap_or_default())?;
        }
    }
    if original.nlink() > 1 { Err(ErrorKind::TooManyLinks.into()) } else { Ok(()) }
}

#[cfg(not(unix))]
fn imitate(copy: &File, _: &Path, original: &Metadata, _: Mode) -> io::Result<()> {
    copy.set_permissions(original.permissions())
}

fn overwrite(path: &Path, contents: &[u8], mode: Mode) -> io::Result<()> {
    let mut file = OpenOptions::new().write(true).open(path)?;
    let before = fs::read(path)?;
    #[cfg(unix)]
    if mode == Mode::Executable {
        use std::os::unix::fs::PermissionsExt;
        let bits = file.metadata()?.permissions().mode();
        if bits & 0o100 == 0 {
            file.set_permissions(fs::Permissions::from_mode(bits | (bits & 0o444) >> 2))?;
        }
    }
    fill(&mut file, contents, before.len()).inspect_err(|_| {
        _ = fill(&mut file, &before, before.len());
    })
}

/// The part past `old_size` goes first, so that a full disk shows before anything is lost.
fn fill(file: &mut File, contents: &[u8], old_size: usize) -> io::Result<()> {
    let (head, tail) = contents.split_at(old_size.min(contents.len()));
    file.seek(SeekFrom::Start(head.len() as u64))?;
    file.write_all(tail)?;
    file.set_len(contents.len() as u64)?;
    file.rewind()?;
    file.write_all(head)
}
