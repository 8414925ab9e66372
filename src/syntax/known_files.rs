//! Which files a program already has, under whatever names.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::ast::ModuleId;
use super::path::normalised;

/// What makes two imports the same file.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Identity {
    Std(&'static str),
    /// The real path by which it was first found.
    File(PathBuf),
}

/// A device, and a file on it.
type Inode = (u64, u64);

#[derive(Clone, Default)]
pub struct KnownFiles {
    /// `None` stands for a file that could not be made sense of.
    pub loaded: HashMap<Identity, Option<ModuleId>>,
    pub module_names: HashSet<String>,
    first_paths: HashMap<Inode, PathBuf>,
}

impl KnownFiles {
    /// An inode alone would not do: during a session, an editor may give a file a new one,
    /// and the old one may go to another file.
    pub fn identify(&mut self, path: &Path) -> Identity {
        let real = path.canonicalize().unwrap_or_else(|_| normalised(path));
        let Some(number) = inode(&real) else { return Identity::File(real) };
        let first = self.first_paths.entry(number).or_insert_with(|| real.clone());
        if inode(first) != Some(number) || self.loaded.contains_key(&Identity::File(real.clone())) {
            *first = real;
        }
        Identity::File(first.clone())
    }
}

#[cfg(unix)]
fn inode(path: &Path) -> Option<Inode> {
    use std::os::unix::fs::MetadataExt;
    path.metadata().ok().map(|metadata| (metadata.dev(), metadata.ino()))
}

#[cfg(not(unix))]
fn inode(_: &Path) -> Option<Inode> {
    None
}
