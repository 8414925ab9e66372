//! Tidies a path without looking at the file system.

use std::path::{Component, Path, PathBuf};

/// `path` without the `.` and `..` that its text alone can do away with.
pub fn normalised(path: &Path) -> PathBuf {
    let mut parts = Vec::new();
    for part in path.components() {
        match (parts.last(), part) {
            (_, Component::CurDir) | (Some(Component::RootDir), Component::ParentDir) => {}
            (Some(Component::Normal(_)), Component::ParentDir) => _ = parts.pop(),
            _ => parts.push(part),
        }
    }
    parts.iter().collect()
}
