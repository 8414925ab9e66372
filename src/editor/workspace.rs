//! The editor's buffers, the files around them, and their names as URIs.

use std::cell::OnceCell;
use std::collections::{BTreeMap, HashSet};
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use lsp_types::{
    DidChangeTextDocumentParams, DidChangeWorkspaceFoldersParams, DidCloseTextDocumentParams,
    DidOpenTextDocumentParams, Location, TextDocumentPositionParams, Uri,
};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};
use serde_json::Value;
use walkdir::WalkDir;

use super::analysis::Analysis;
use super::positions::Units;
use crate::syntax::loader::normalised;
use crate::syntax::source::{SourceFile, Span, check_size, read_source};
use crate::syntax::stdlib;
use crate::toolchain::debug_source::sha256;
use crate::toolchain::output::{self, Mode};

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

pub struct Workspace {
    pub units: Units,
    /// Each as the editor names it.
    roots: Vec<PathBuf>,
    /// By their real paths.
    pub buffers: BTreeMap<PathBuf, Buffer>,
    edits: u64,
    /// Where the library's source is put for the editor to open.
    pub std_folder: PathBuf,
    library: OnceCell<Analysis>,
}

pub struct Buffer {
    pub uri: Uri,
    pub version: i32,
    pub file: SourceFile,
    pub line_ending: &'static str,
    last_edit: u64,
    pub analysis: Option<Rc<Analysis>>,
}

/// What changes when a file's text does.
#[derive(PartialEq)]
pub enum Version {
    Edit(u64),
    Saved(String),
}

impl Workspace {
    /// Takes what it can of the parameters of `initialize`.
    pub fn new(client: &Value) -> Self {
        let items = |value: &Value| value.as_array().cloned().unwrap_or_default();
        let units = items(&client["capabilities"]["general"]["positionEncodings"])
            .iter()
            .find_map(|name| Units::ALL.into_iter().find(|units| name == units.name()));
        let folders = items(&client["workspaceFolders"]);
        let uris = folders.iter().map(|folder| &folder["uri"]).chain([&client["rootUri"]]);
        let mut roots: Vec<_> = uris.filter_map(|uri| named_path(uri.as_str()?)).collect();
        roots.dedup();
        let library: String =
            stdlib::names().filter_map(|name| Some(stdlib::find(name.as_bytes())?.1)).collect();
        let cache = output::cache_folder().unwrap_or_else(|| std::env::temp_dir().join("qscm"));
        Self {
            units: units.unwrap_or(Units::Utf16),
            roots,
            buffers: BTreeMap::new(),
            edits: 0,
            std_folder: real(&cache.join(format!("library-{}", &sha256(library.as_bytes())[..16]))),
            library: OnceCell::new(),
        }
    }

    pub fn change_roots(&mut self, change: &DidChangeWorkspaceFoldersParams) {
        let path = |folder: &lsp_types::WorkspaceFolder| named_path(folder.uri.as_str());
        self.roots
            .retain(|root| change.event.removed.iter().filter_map(path).all(|gone| gone != *root));
        self.roots.extend(change.event.added.iter().filter_map(path));
    }

    /// A buffer with no file gets a name in the first root.
    fn path(&self, uri: &Uri) -> PathBuf {
        real(&named_path(uri.as_str()).unwrap_or_else(|| {
            self.roots
                .first()
                .cloned()
                .unwrap_or_default()
                .join(uri.as_str().replace(['/', '\\'], "-"))
        }))
    }

    pub fn open(&mut self, DidOpenTextDocumentParams { text_document }: DidOpenTextDocumentParams) {
        let (path, text) = (self.path(&text_document.uri), text_document.text);
        self.edits += 1;
        let buffer = Buffer {
            uri: text_document.uri,
            version: text_document.version,
            line_ending: if text.contains("\r\n") { "\r\n" } else { "\n" },
            file: self.decode(&text),
            last_edit: self.edits,
            analysis: None,
        };
        self.buffers.insert(path, buffer);
    }

    /// A byte-order mark takes up columns, so it becomes as many spaces.
    fn decode(&self, text: &str) -> SourceFile {
        let rest = text.trim_start_matches('\u{feff}');
        let mark =
            " ".repeat(self.units.count(&text.as_bytes()[..text.len() - rest.len()]) as usize);
        SourceFile::new(String::new(), None, (mark + rest).into())
    }

    pub fn change(&mut self, changes: DidChangeTextDocumentParams) {
        let path = self.path(&changes.text_document.uri);
        let Some(mut buffer) = self.buffers.remove(&path) else { return };
        for change in changes.content_changes {
            let Some(range) = change.range else {
                buffer.file = self.decode(&change.text);
                continue;
            };
            let [start, end] =
                [range.start, range.end].map(|it| self.units.offset(&buffer.file, it));
            let (old, new) =
                (&buffer.file.text, change.text.replace("\r\n", "\n").replace('\r', "\n"));
            let text = [&old[..start], new.as_bytes(), &old[end.max(start)..]].concat();
            buffer.file = SourceFile::new(String::new(), None, text);
        }
        self.edits += 1;
        (buffer.version, buffer.last_edit) = (changes.text_document.version, self.edits);
        self.buffers.insert(path, buffer);
    }

    pub fn close(&mut self, closed: &DidCloseTextDocumentParams) {
        self.buffers.remove(&self.path(&closed.text_document.uri));
    }

    pub fn version(&self, path: &Path) -> Version {
        let edit = self.buffers.get(path).map(|buffer| Version::Edit(buffer.last_edit));
        edit.unwrap_or_else(|| Version::Saved(output::stamp(path)))
    }

    pub fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        if let Some(buffer) = self.buffers.get(path) {
            return check_size(&buffer.file.text).map(|()| buffer.file.text.clone());
        }
        let about = fs::metadata(path)?;
        // A pipe might never end, or be the one that the editor writes to.
        if !about.is_file() && !about.is_dir() {
            return Err(io::Error::other("it is not a regular file"));
        }
        read_source(File::open(path)?)
    }

    /// Checks the latest buffer whose program has changed, and gives its path.
    pub fn check_next(&mut self) -> Option<PathBuf> {
        let is_stale =
            |buffer: &Buffer| buffer.analysis.as_ref().is_none_or(|it| !it.is_current(self));
        let stale = self.buffers.iter().filter(|(_, buffer)| is_stale(buffer));
        let path = stale.max_by_key(|(_, buffer)| buffer.last_edit)?.0.clone();
        let analysis = Rc::new(Analysis::of(self, &path).with_warnings());
        self.buffers.get_mut(&path)?.analysis = Some(analysis);
        Some(path)
    }

    /// The program that starts at `uri`, if that can be read.
    pub fn analysis(&self, uri: &Uri) -> Option<Rc<Analysis>> {
        let path = self.path(uri);
        let kept = self.buffers.get(&path).and_then(|buffer| buffer.analysis.clone());
        Some(kept.unwrap_or_else(|| Analysis::of(self, &path).into()))
            .filter(|it| !it.paths.is_empty())
    }

    pub fn cursor(&self, place: &TextDocumentPositionParams) -> Option<(Rc<Analysis>, usize)> {
        let analysis = self.analysis(&place.text_document.uri)?;
        let offset = self.units.offset(analysis.file(), place.position);
        Some((analysis, offset))
    }

    /// A program that imports all of `std/`.
    pub fn library(&self) -> &Analysis {
        self.library.get_or_init(|| {
            let imports: String =
                stdlib::names().map(|name| format!("(import \"{name}\")")).collect();
            let path = self.std_folder.join("all");
            Analysis::edited(self, &path, &[(path.clone(), imports.into())].into(), None)
        })
    }

    /// Programs that between them have `known`, every buffer, and each file with one of `words`.
    pub fn programs(&self, known: Option<&Rc<Analysis>>, words: &[&[u8]]) -> Vec<Rc<Analysis>> {
        let open = self.buffers.values().filter_map(|buffer| buffer.analysis.as_ref());
        let mut programs: Vec<_> = known.into_iter().chain(open).cloned().collect();
        let mut seen: HashSet<_> = programs.iter().flat_map(|it| it.paths.clone()).collect();
        let beside = self
            .buffers
            .keys()
            .filter_map(|path| path.parent())
            .map(|it| WalkDir::new(it).max_depth(1));
        let is_searched = |entry: &walkdir::DirEntry| {
            entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
        };
        for folder in self.roots.iter().map(WalkDir::new).chain(beside) {
            for entry in folder.sort_by_file_name().into_iter().filter_entry(is_searched).flatten()
            {
                if entry.path().extension() != Some("qscm".as_ref()) {
                    continue;
                }
                let path = real(entry.path());
                let holds_word = |saved| {
                    let text = SourceFile::new(String::new(), None, saved).text;
                    words.iter().any(|word| memchr::memmem::find(&text, word).is_some())
                };
                if seen.insert(path.clone()) && self.read(&path).is_ok_and(holds_word) {
                    let analysis = Analysis::of(self, &path);
                    seen.extend(analysis.paths.clone());
                    programs.push(analysis.into());
                }
            }
        }
        programs
    }

    pub fn std_module(&self, path: &Path) -> Option<(&'static str, &'static str)> {
        let name = path.strip_prefix(&self.std_folder).ok()?.to_str()?.replace('\\', "/");
        stdlib::find(name.as_bytes())
    }

    /// A file of the library is written out, since the editor may now open it.
    pub fn uri(&self, path: &Path) -> Option<Uri> {
        if let Some(buffer) = self.buffers.get(path) {
            return Some(buffer.uri.clone());
        }
        if let Some((_, text)) = self.std_module(path)
            && fs::read(path).ok().as_deref() != Some(text.as_bytes())
        {
            fs::create_dir_all(path.parent()?).ok()?;
            output::write(path, text.as_bytes(), Mode::Text).ok()?;
        }
        let named =
            self.roots.iter().find_map(|root| Some(root.join(path.strip_prefix(real(root)).ok()?)));
        let mut bytes = named.unwrap_or(path.into()).into_os_string().into_encoded_bytes();
        if cfg!(windows) {
            let text =
                String::from_utf8_lossy(&bytes).trim_start_matches(r"\\?\").replace('\\', "/");
            bytes = format!("/{text}").into();
        }
        format!("file://{}", percent_encode(&bytes, ESCAPED)).parse().ok()
    }

    pub fn location(&self, analysis: &Analysis, span: Span) -> Option<Location> {
        let file = span.file as usize;
        let range = self.units.range(&analysis.program.files[file], span.range());
        Some(Location::new(self.uri(&analysis.paths[file])?, range))
    }
}

fn named_path(uri: &str) -> Option<PathBuf> {
    let path = uri.strip_prefix("file:")?;
    let path = path.strip_prefix("//localhost").or(path.strip_prefix("//")).unwrap_or(path);
    let decoded = percent_decode_str(path);
    #[cfg(unix)]
    let path = <std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(decoded.collect());
    #[cfg(not(unix))]
    let path = decoded.decode_utf8_lossy().trim_start_matches('/').to_owned();
    Some(path.into())
}

/// The one name of a file, even of one that has not been saved yet.
pub fn real(path: &Path) -> PathBuf {
    let saved = path
        .ancestors()
        .find_map(|above| Some(above.canonicalize().ok()?.join(path.strip_prefix(above).ok()?)));
    normalised(saved.as_deref().unwrap_or(path))
}
