//! Finds the file that `(import "@NAME/PATH")` means. This only reads the disk: getting a package
//! from its repository is in `toolchain/packages`.

pub mod manifest;

use std::path::{Component, Path, PathBuf};

use sha2::{Digest, Sha256};

use self::manifest::{Manifest, Source};
use super::cache::cache_folder;
use super::text::quoted;

pub fn packages_folder() -> Option<PathBuf> {
    let folder = cache_folder()?.join("packages");
    Some(folder.canonicalize().unwrap_or(folder))
}

/// Where the files of a commit are kept. The name is a hash, so no URL can lead out of the cache,
/// and one repository can never stand in for another.
pub fn cached_at(url: &str, commit: &str) -> Result<PathBuf, String> {
    let digest = Sha256::digest(format!("{commit} {url}"));
    let name: String = digest[..16].iter().map(|byte| format!("{byte:02x}")).collect();
    let folder = packages_folder().ok_or("there is no home folder for the cache of packages")?;
    Ok(folder.join(name))
}

/// The top folder of the fetched package that holds the real path `path`, if any does.
pub fn fetched_package_of(path: &Path) -> Option<PathBuf> {
    let packages = packages_folder()?;
    Some(packages.join(path.strip_prefix(&packages).ok()?.components().next()?))
}

/// The folder that `spelling` starts from, when a file in `folder` imports it, and the rest of the
/// path from there.
pub fn locate<'s>(folder: &Path, spelling: &'s str) -> Result<(PathBuf, &'s str), String> {
    let in_package = spelling.strip_prefix('@').and_then(|rest| rest.split_once('/'));
    let Some((name, rest)) = in_package.filter(|it| !folder.join(format!("@{}", it.0)).is_dir())
    else {
        return Ok((folder.into(), spelling));
    };
    let is_downward = |part| matches!(part, Component::Normal(_) | Component::CurDir);
    if rest.is_empty() || !Path::new(rest).components().all(is_downward) {
        return Err("the path must name a file inside the package".into());
    }
    let (shown, advice) = (quoted(name.as_bytes()), "`qscm add NAME URL` adds a package");
    let manifest = Manifest::nearest(folder)?
        .ok_or_else(|| format!("there is no `qscm.toml` to say what {shown} is; {advice}"))?;
    let source = manifest.dependencies.get(name).ok_or_else(|| {
        format!("`{}` has no dependency called {shown}; {advice}", manifest.path.display())
    })?;
    let package = manifest.folder_of(name, source)?;
    if matches!(source, Source::Git { .. }) && !package.is_dir() {
        return Err(format!("the package {shown} has not been fetched; run `qscm fetch`"));
    }
    Ok((package, rest))
}
