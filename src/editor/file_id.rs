//! Tells when two paths lead to the same file.

use std::path::{Path, PathBuf};

use crate::syntax::path::normalised;

/// Equal for all the names of one file.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum FileId {
    /// The real path of a file that has only one. Unlike an inode, the path stays the same when an
    /// editor saves the file by replacing it.
    Path(PathBuf),
    /// A file that has hard links, and so several real paths.
    #[cfg(unix)]
    Inode { device: u64, number: u64 },
}

impl FileId {
    pub fn of(real_path: &Path) -> Self {
        #[cfg(unix)]
        if let Ok(about) = real_path.metadata() {
            use std::os::unix::fs::MetadataExt;
            if about.is_file() && about.nlink() > 1 {
                return Self::Inode { device: about.dev(), number: about.ino() };
            }
        }
        Self::Path(real_path.into())
    }
}

/// `path` with its symbolic links resolved, even if the file has not been saved yet.
pub fn real(path: &Path) -> PathBuf {
    let saved = path
        .ancestors()
        .find_map(|above| Some(above.canonicalize().ok()?.join(path.strip_prefix(above).ok()?)));
    normalised(saved.as_deref().unwrap_or(path))
}
