//! The user's cache.

use std::path::PathBuf;

/// Where to keep what can be made again. It may not exist yet.
pub fn cache_folder() -> Option<PathBuf> {
    let cache =
        std::env::var_os("XDG_CACHE_HOME").map(PathBuf::from).filter(|path| path.is_absolute());
    Some(cache.or_else(|| Some(std::env::home_dir()?.join(".cache")))?.join("qscm"))
}
