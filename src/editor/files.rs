//! The text of every file: from a buffer if the file is open, and otherwise from the disk.
//!
//! Through links, one file can be open under several URIs. The editor keeps a separate text for
//! each URI, so each URI has its own [`Buffer`], and a [`View`] chooses among them.

use std::collections::{BTreeMap, HashMap};
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use serde_json::Value;

use super::buffer::Buffer;
use super::capabilities::list;
use super::file_id::{FileId, real};
use super::positions::Units;
use super::protocol::{ChangeParams, FoldersChange, Named, OpenedDocument};
use super::uri::Uri;
use crate::syntax::cache::cache_folder;
use crate::syntax::source::{SourceFile, check_size, read_source};
use crate::syntax::stdlib;
use crate::toolchain::debug_source::sha256;
use crate::toolchain::output::{self, Mode};

pub struct Files {
    pub units: Units,
    pub roots: Vec<Root>,
    pub buffers: BTreeMap<Uri, Buffer>,
    /// The URIs under which each file is open, as of the last call of [`Self::follow_links`].
    open_names: HashMap<FileId, Vec<Uri>>,
    edit_count: u64,
    /// Where the library's source is written for the editor to open.
    pub std_folder: PathBuf,
}

/// A folder of the workspace.
pub struct Root {
    uri: Uri,
    pub real_path: PathBuf,
}

impl Root {
    fn new(uri: Uri) -> Option<Self> {
        Some(Self { real_path: real(&uri.file_path()?), uri })
    }
}

impl Files {
    /// Takes the workspace's folders from the parameters of `initialize`.
    pub fn new(parameters: &Value, units: Units) -> Self {
        let folders = list::<Named>(&parameters["workspaceFolders"]).into_iter().map(|it| it.uri);
        let root_path = || Some(Uri::of_file(parameters["rootPath"].as_str()?.as_ref()));
        let root = serde_json::from_value(parameters["rootUri"].clone()).ok().or_else(root_path);
        let library: String = stdlib::texts().collect();
        let cache = cache_folder().unwrap_or_else(|| std::env::temp_dir().join("qscm"));
        Self {
            units,
            roots: folders.chain(root).filter_map(Root::new).collect(),
            buffers: BTreeMap::new(),
            open_names: HashMap::new(),
            edit_count: 0,
            std_folder: real(&cache.join(format!("library-{}", &sha256(library.as_bytes())[..16]))),
        }
    }

    pub fn change_roots(&mut self, change: FoldersChange) {
        for removed in change.removed {
            self.roots.retain(|root| root.uri.file_path() != removed.uri.file_path());
        }
        self.roots.extend(change.added.into_iter().filter_map(|folder| Root::new(folder.uri)));
    }

    /// The real path of the document at `uri`. A document that is not a file gets a made-up path,
    /// whose folder is where its imports are looked for: the folder in its URI, or the first root.
    pub fn path(&self, uri: &Uri) -> PathBuf {
        if let Some(path) = uri.file_path() {
            return real(&path);
        }
        let named = uri.local_path().and_then(|path| path.parent()?.canonicalize().ok());
        let folder = named
            .or_else(|| Some(self.roots.first()?.real_path.clone()))
            .unwrap_or_else(|| real(".".as_ref()));
        folder.join(uri.as_file_name())
    }

    pub fn open(&mut self, document: OpenedDocument) {
        self.edit_count += 1;
        let path = self.path(&document.uri);
        let mut buffer = Buffer::new(document, path, self.units, self.edit_count);
        let saved = read_saved(&buffer.path).map(|it| SourceFile::new(String::new(), None, it));
        buffer.is_untouched = saved.is_ok_and(|saved| saved.text == buffer.file.text);
        self.buffers.insert(buffer.uri.clone(), buffer);
    }

    pub fn change(&mut self, changes: &ChangeParams) {
        let Some(buffer) = self.buffers.get_mut(&changes.text_document.uri) else { return };
        for change in &changes.content_changes {
            buffer.apply(change, self.units);
        }
        self.edit_count += 1;
        (buffer.version, buffer.last_edit) = (changes.text_document.version, self.edit_count);
    }

    /// Works out again which file each buffer belongs to. Links can be made, moved and broken
    /// while a buffer is open, and saving a file often breaks its hard links.
    pub fn follow_links(&mut self) {
        let paths: Vec<_> = self.buffers.keys().map(|uri| self.path(uri)).collect();
        self.open_names.clear();
        for (buffer, path) in self.buffers.values_mut().zip(paths) {
            (buffer.id, buffer.path) = (FileId::of(&path), path);
            self.open_names.entry(buffer.id.clone()).or_default().push(buffer.uri.clone());
        }
    }

    pub fn buffers_of(&self, id: &FileId) -> impl Iterator<Item = &Buffer> + use<'_> {
        self.open_names.get(id).into_iter().flatten().filter_map(|uri| self.buffers.get(uri))
    }

    /// The files as the document at `uri` sees them.
    pub fn view_from(&self, uri: &Uri) -> View<'_> {
        View { files: self, own: self.buffers.get(uri) }
    }

    pub fn view(&self) -> View<'_> {
        View { files: self, own: None }
    }

    /// The name and the text of the library's module that is written out at `path`.
    pub fn std_module(&self, path: &Path) -> Option<(&'static str, &'static str)> {
        let name = path.strip_prefix(&self.std_folder).ok()?.to_str()?.replace('\\', "/");
        stdlib::find(name.as_bytes())
    }
}

/// One text for each file. Of several buffers of a file, a view takes its own buffer, or else the
/// buffer that was changed last. Paths that are given to a view are real paths.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub files: &'a Files,
    own: Option<&'a Buffer>,
}

/// Two versions of a file are equal only if the text is the same.
#[derive(PartialEq)]
pub enum Version {
    Edit(u64),
    Saved { size: u64, modified: Option<SystemTime> },
    Missing,
}

impl<'a> View<'a> {
    pub fn buffer(self, id: &FileId) -> Option<&'a Buffer> {
        let latest = || self.files.buffers_of(id).max_by_key(|it| (!it.is_untouched, it.last_edit));
        self.own.filter(|own| own.id == *id).or_else(latest)
    }

    pub fn line_ending(self) -> &'static str {
        self.own.map_or("\n", |buffer| buffer.line_ending)
    }

    pub fn version(self, path: &Path, id: &FileId) -> Version {
        if let Some(buffer) = self.buffer(id) {
            return Version::Edit(buffer.last_edit);
        }
        fs::metadata(path).map_or(Version::Missing, |about| Version::Saved {
            size: about.len(),
            modified: about.modified().ok(),
        })
    }

    pub fn read(self, path: &Path, id: &FileId) -> io::Result<Vec<u8>> {
        match self.buffer(id) {
            Some(buffer) => check_size(&buffer.file.text).map(|()| buffer.file.text.clone()),
            None => read_saved(path),
        }
    }

    /// The editor's name for a file. A module of the library is first written out, since the
    /// editor may now open it.
    pub fn uri(self, path: &Path, id: &FileId) -> Option<Uri> {
        if let Some(buffer) = self.buffer(id) {
            return Some(buffer.uri.clone());
        }
        if let Some((_, text)) = self.files.std_module(path)
            && fs::read(path).ok().as_deref() != Some(text.as_bytes())
        {
            fs::create_dir_all(path.parent()?).ok()?;
            output::write(path, text.as_bytes(), Mode::Text).ok()?;
        }
        let in_root = |root: &Root| Some(root.uri.join(path.strip_prefix(&root.real_path).ok()?));
        Some(self.files.roots.iter().find_map(in_root).unwrap_or_else(|| Uri::of_file(path)))
    }
}

fn read_saved(path: &Path) -> io::Result<Vec<u8>> {
    let about = fs::metadata(path)?;
    // A pipe might never end, or might be the pipe that the editor writes to.
    if !about.is_file() && !about.is_dir() {
        return Err(io::Error::other("it is not a regular file"));
    }
    read_source(File::open(path)?)
}
