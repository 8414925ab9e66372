//! Reads `qscm.toml`. It may be a stranger's, so everything that it says is checked here.

use std::collections::BTreeMap;
use std::fs::File;
use std::ops::Range;
use std::path::{Path, PathBuf};

use toml_edit::{Document, Item, TableLike};

use super::{cached_at, fetched_package_of};
use crate::syntax::source::{SourceFile, read_source};
use crate::syntax::text::{io_reason, is_invisible, quoted};

pub const FILE_NAME: &str = "qscm.toml";

pub struct Manifest {
    /// Its folder is a real path.
    pub path: PathBuf,
    pub text: String,
    pub dependencies: BTreeMap<String, Source>,
}

pub enum Source {
    Git { url: String, commit: String },
    Path(String),
}

/// What is wrong with a manifest, and with which of its bytes.
type Mistake = (String, Option<Range<usize>>);

impl Manifest {
    /// The manifest in `folder`, or else the nearest one above it. The search does not leave a
    /// fetched package.
    pub fn nearest(folder: &Path) -> Result<Option<Self>, String> {
        // An editor may hold a file whose folder has not been made yet.
        let real = Path::new(".").join(folder).ancestors().find_map(|it| it.canonicalize().ok());
        let Some(real) = real else { return Ok(None) };
        let package = fetched_package_of(&real);
        let is_inside = |it: &&Path| package.as_ref().is_none_or(|top| it.starts_with(top));
        let mut paths = real.ancestors().take_while(is_inside).map(|it| it.join(FILE_NAME));
        paths.find(|path| path.is_file()).map(Self::read).transpose()
    }

    fn read(path: PathBuf) -> Result<Self, String> {
        let shown = path.display().to_string();
        let bytes = (File::open(&path).and_then(read_source))
            .map_err(|error| format!("cannot read `{shown}`: {}", io_reason(&error)))?;
        let text = String::from_utf8(bytes).map_err(|_| format!("`{shown}` is not UTF-8"))?;
        match read_dependencies(&text) {
            Ok(dependencies) => Ok(Self { path, text, dependencies }),
            Err((message, bytes)) => {
                let before = &text.as_bytes()[..bytes.map_or(0, |it| it.start).min(text.len())];
                let file = SourceFile::new(shown, None, before.into());
                Err(format!("{}: {message}", file.describe(file.text.len())))
            }
        }
    }

    pub fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(&self.path)
    }

    /// Where a dependency's files are, or will be once it has been fetched.
    pub fn folder_of(&self, name: &str, source: &Source) -> Result<PathBuf, String> {
        let (Source::Git { url: written, .. } | Source::Path(written)) = source;
        let package = fetched_package_of(&self.path);
        let refuse = |why: &str| {
            let (manifest, written) = (self.path.display(), quoted(written.as_bytes()));
            Err(format!("`{manifest}` puts `{name}` at {written}, which {why}"))
        };
        if let Source::Git { url, commit } = source {
            if package.is_some() && is_relative_path(url) {
                return refuse("is a relative path, and that leads nowhere from a fetched package");
            }
            return cached_at(url, commit);
        }
        match (self.folder().join(written).canonicalize(), package) {
            (Ok(real), Some(package)) if !real.starts_with(&package) => {
                refuse("is outside that fetched package")
            }
            (Ok(real), _) if real.is_dir() => Ok(real),
            _ => refuse("is not a folder"),
        }
    }
}

/// As `git` sees it: a colon before the first slash ends a protocol or the name of a host.
pub fn is_relative_path(url: &str) -> bool {
    Path::new(url).is_relative() && !url.split('/').next().is_some_and(|start| start.contains(':'))
}

pub fn check_name(name: &str) -> Result<(), String> {
    let is_allowed = |byte: u8| byte.is_ascii_alphanumeric() || b"-_".contains(&byte);
    if name.starts_with(char::is_alphanumeric) && name.bytes().all(is_allowed) {
        return Ok(());
    }
    let rule = "start with an ASCII letter or digit, and use only those, `-` and `_`";
    Err(format!("{} cannot name a package: {rule}", quoted(name.as_bytes())))
}

/// `git` would take a word that starts with a dash for an option.
pub fn check_url(url: &str) -> Result<(), String> {
    let is_odd = |it: char| it.is_control() || (it != ' ' && is_invisible(it));
    if url.is_empty() || url.starts_with('-') || url.contains(is_odd) {
        return Err(format!("{} is not the URL of a repository", quoted(url.as_bytes())));
    }
    Ok(())
}

pub fn check_commit(commit: &str) -> Result<(), String> {
    if commit.len() == 40 && commit.bytes().all(|byte| byte.is_ascii_hexdigit()) {
        return Ok(());
    }
    Err(format!("a commit is 40 hex digits, and {} is not", quoted(commit.as_bytes())))
}

fn read_dependencies(text: &str) -> Result<BTreeMap<String, Source>, Mistake> {
    let document = Document::parse(text).map_err(|it| (it.message().to_owned(), it.span()))?;
    check_keys(document.as_table(), &["dependencies"])?;
    let Some(item) = document.get("dependencies") else { return Ok(BTreeMap::new()) };
    let table =
        item.as_table_like().ok_or(("`dependencies` must be a table".into(), item.span()))?;
    let read = |(name, item): (&str, &Item)| {
        let place = table.key(name).and_then(toml_edit::Key::span);
        check_name(name).map_err(|message| (message, place.clone()))?;
        let shapes = "a dependency has either `git` and `commit`, or `path`";
        Ok((name.to_owned(), read_source_of(item)?.ok_or((shapes.into(), place))?))
    };
    table.iter().map(read).collect()
}

fn read_source_of(item: &Item) -> Result<Option<Source>, Mistake> {
    let Some(table) = item.as_table_like() else { return Ok(None) };
    check_keys(table, &["git", "commit", "path"])?;
    let string = |key: &str, check: fn(&str) -> Result<(), String>| {
        let read = |item: &Item| {
            let text = item.as_str().ok_or_else(|| format!("`{key}` must be a string"))?;
            check(text).map(|()| text.to_owned())
        };
        table.get(key).map(|item| read(item).map_err(|message| (message, item.span()))).transpose()
    };
    let (url, commit) = (string("git", check_url)?, string("commit", check_commit)?);
    Ok(match (url, commit, string("path", |_| Ok(()))?) {
        (Some(url), Some(commit), None) => {
            Some(Source::Git { url, commit: commit.to_ascii_lowercase() })
        }
        (None, None, Some(path)) => Some(Source::Path(path)),
        _ => None,
    })
}

fn check_keys(table: &dyn TableLike, known: &[&str]) -> Result<(), Mistake> {
    let Some((key, _)) = table.iter().find(|(key, _)| !known.contains(key)) else { return Ok(()) };
    let message = format!("expected `{}`, not {}", known.join("` or `"), quoted(key.as_bytes()));
    Err((message, table.key(key).and_then(toml_edit::Key::span)))
}
