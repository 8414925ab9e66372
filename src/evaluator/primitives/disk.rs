//! What the primitives behind `std/disk` do. `runtime/optional/disk.c` has the same numbers.

#[cfg(unix)]
use std::os::unix::fs::{DirBuilderExt, OpenOptionsExt, PermissionsExt};
use std::path::Path;
use std::{fs, io};

use super::system::nanoseconds_since_1970;

const PRIVATE_FILE: i64 = 1;
const PRIVATE_FOLDER: i64 = 2;

/// The time of modification, or else the kind, of what is at `path` itself.
pub fn fact(path: &Path, wants_time: bool) -> io::Result<i64> {
    let about = fs::symlink_metadata(path)?;
    Ok(match about.file_type() {
        _ if wants_time => nanoseconds_since_1970(about.modified()?),
        kind if kind.is_file() => 1,
        kind if kind.is_dir() => 2,
        kind if kind.is_symlink() => 4,
        _ => 3,
    })
}

/// Fails if there is anything at `path`.
pub fn create(path: &Path, what: i64) -> io::Result<()> {
    let (mut file, mut folder) = (fs::OpenOptions::new(), fs::DirBuilder::new());
    #[cfg(unix)]
    {
        file.mode(if what == PRIVATE_FILE { 0o600 } else { 0o666 });
        folder.mode(0o700);
    }
    if what == PRIVATE_FOLDER {
        folder.create(path)
    } else {
        file.write(true).create_new(true).open(path).map(drop)
    }
}

pub fn copy_permissions(from: &Path, to: &Path) -> io::Result<()> {
    let permissions = fs::metadata(from)?.permissions();
    // The new file may have another owner, so it must not get the bit that runs it as its owner.
    #[cfg(unix)]
    let permissions = fs::Permissions::from_mode(permissions.mode() & 0o777);
    fs::set_permissions(to, permissions)
}
