//! Gets packages into the cache, and adds them to a manifest. Nothing else uses the network.

mod git;

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use toml_edit::{DocumentMut, InlineTable};

use super::output::{self, Mode};
use crate::Error;
use crate::syntax::packages::manifest::{
    FILE_NAME, Manifest, Source, check_name, check_url, is_relative_path,
};
use crate::syntax::packages::{cached_at, fetched_package_of};
use crate::syntax::path::normalised;

/// Fetches each package that the `qscm.toml` in or above `folder` needs and the cache lacks, and
/// then what those need. `report` is given the name and URL of each before it is fetched.
pub fn fetch_packages(
    folder: impl AsRef<Path>,
    mut report: impl FnMut(&str, &str),
) -> Result<(), Error> {
    let manifest =
        Manifest::nearest(folder.as_ref()).map_err(Error::Package)?.ok_or_else(|| {
            Error::Package(format!("there is no `{FILE_NAME}` in this folder or above it"))
        })?;
    fetch_needs(manifest, &mut report)
}

/// Fetches the current commit of the repository at `url`, and records it as `name` in the
/// `qscm.toml` in or above `folder`, which is made if there is none. Gives the commit. After a
/// failure the manifest is as it was. `report` is as for [`fetch_packages`].
pub fn add_package(
    folder: impl AsRef<Path>,
    name: &str,
    url: &str,
    mut report: impl FnMut(&str, &str),
) -> Result<String, Error> {
    check_name(name).and(check_url(url)).map_err(Error::Package)?;
    let folder = folder.as_ref();
    let folder = folder.canonicalize().map_err(|error| Error::file("read", folder, &error))?;
    let (path, text) = match Manifest::nearest(&folder).map_err(Error::Package)? {
        Some(manifest) => (manifest.path, manifest.text),
        None => (folder.join(FILE_NAME), String::new()),
    };
    let home = path.parent().unwrap_or(&folder);
    // A repository's path in a manifest starts from the manifest's folder, and not from this one.
    let from_home = normalised(&folder.strip_prefix(home).unwrap_or(&folder).join(url));
    let from_home = from_home.to_str().filter(|_| home != folder && is_relative_path(url));
    let url = from_home.unwrap_or(url);
    check_url(url).map_err(Error::Package)?;
    let commit = git::current_commit(home, url)?;
    let package = fetch(home, name, url, &commit, &mut report)?;
    if let Some(manifest) = Manifest::nearest(&package).map_err(Error::Package)? {
        fetch_needs(manifest, &mut report)?;
    }
    output::write_file(&path, with_dependency(&text, name, url, &commit)?.as_bytes(), Mode::Text)?;
    Ok(commit)
}

/// The text of a manifest with one dependency added or replaced. Its comments and layout stay.
fn with_dependency(text: &str, name: &str, url: &str, commit: &str) -> Result<String, Error> {
    let mut document: DocumentMut = text.parse().map_err(|it| Error::Package(format!("{it}")))?;
    let entry = &mut document.entry("dependencies").or_insert_with(toml_edit::table)[name];
    let mut line =
        toml_edit::Value::from(InlineTable::from_iter([("git", url), ("commit", commit)]));
    if let Some(old) = entry.as_value() {
        *line.decor_mut() = old.decor().clone();
    }
    *entry = line.into();
    let edited = document.to_string();
    // The editor of TOML ends every line with LF, except inside a string.
    let is_crlf = text.contains("\r\n");
    Ok(if is_crlf { edited.replace("\r\n", "\n").replace('\n', "\r\n") } else { edited })
}

fn fetch_needs(first: Manifest, report: &mut dyn FnMut(&str, &str)) -> Result<(), Error> {
    let (mut seen, mut pending) = (HashSet::from([first.path.clone()]), vec![first]);
    while let Some(manifest) = pending.pop() {
        for (name, source) in &manifest.dependencies {
            let package = manifest.folder_of(name, source).map_err(Error::Package)?;
            if let Source::Git { url, commit } = source {
                fetch(manifest.folder(), name, url, commit, report)?;
            }
            let needs = Manifest::nearest(&package).map_err(Error::Package)?;
            pending.extend(needs.filter(|it| seen.insert(it.path.clone())));
        }
    }
    Ok(())
}

/// Gives the package's folder in the cache. It appears there whole or not at all.
fn fetch(
    home: &Path,
    name: &str,
    url: &str,
    commit: &str,
    report: &mut dyn FnMut(&str, &str),
) -> Result<PathBuf, Error> {
    let package = cached_at(url, commit).map_err(Error::Package)?;
    if package.is_dir() {
        return Ok(package);
    }
    report(name, url);
    let cache = package.parent().unwrap_or(&package);
    let unwritable = |error| Error::file("write in", cache, &error);
    fs::create_dir_all(cache).map_err(unwritable)?;
    let scratch = tempfile::tempdir_in(cache).map_err(unwritable)?;
    let files = scratch.path().join("files");
    fs::create_dir(&files).map_err(unwritable)?;
    // A stranger's files must not be taken for the repository that `git` is run in.
    let home = if fetched_package_of(home).is_some() { scratch.path() } else { home };
    git::check_out(home, url, commit, &scratch.path().join("repository"), &files)?;
    match fs::rename(&files, &package) {
        // Another process may have fetched the same commit meanwhile.
        Err(error) if !package.is_dir() => Err(unwritable(error)),
        _ => Ok(package),
    }
}
