//! Answers `workspace/symbol`. An editor asks again at every key that the user types, so the
//! symbols of each file are kept until the file changes.

use std::collections::{HashMap, HashSet, VecDeque};
use std::path::{Path, PathBuf};

use lsp_types::{Range, WorkspaceSymbolParams};

use super::cancellation::Cancellation;
use super::definitions::{Kind, TopLevel};
use super::discovery::source_paths;
use super::file_id::{FileId, real};
use super::files::{Version, View};
use super::protocol::{Location, SymbolInformation};
use super::workspace::Workspace;
use crate::syntax::source::SourceFile;
use crate::syntax::text::readable;
use crate::syntax::{bundle, packages, stdlib};

#[derive(Default)]
pub struct SymbolIndex(HashMap<FileId, IndexedFile>);

struct IndexedFile {
    version: Version,
    symbols: Vec<(String, Kind, Range)>,
    imports: Vec<Vec<u8>>,
}

impl SymbolIndex {
    /// Searches the workspace's sources, and any other files that they import.
    pub fn search(
        &mut self,
        workspace: &Workspace,
        asked: &WorkspaceSymbolParams,
        cancellation: &Cancellation,
    ) -> Vec<SymbolInformation> {
        let (view, query) = (workspace.files.view(), asked.query.to_lowercase());
        let mut pending = VecDeque::from(source_paths(view.files, cancellation));
        let (mut visited, mut followed, mut found) = (HashSet::new(), HashSet::new(), Vec::new());
        while let Some(path) = pending.pop_front().filter(|_| !cancellation.is_requested()) {
            let id = FileId::of(&path);
            if view.files.std_module(&path).is_some() || !visited.insert(id.clone()) {
                continue;
            }
            let (file, folder) = (self.updated(view, &path, &id), path.parent().unwrap_or(&path));
            let imports = file.imports.iter().filter_map(|spelling| {
                packages::locate(folder, &readable(spelling))
                    .ok()
                    .map(|(from, rest)| from.join(rest))
            });
            pending.extend(imports.filter(|it| followed.insert(it.clone())).map(imported_file));
            let Some(uri) = view.uri(&path, &id) else { continue };
            let matches = file.symbols.iter().filter(|it| it.0.to_lowercase().contains(&query));
            found.extend(matches.map(|(name, kind, range)| SymbolInformation {
                name: name.clone(),
                kind: kind.for_editor(&workspace.client.workspace_symbol_kinds),
                location: Location { uri: uri.clone(), range: *range },
                container_name: None,
            }));
        }
        // Only a search that was finished shows which files are gone.
        if !cancellation.is_requested() {
            self.0.retain(|id, _| visited.contains(id));
        }
        found
    }

    fn updated(&mut self, view: View, path: &Path, id: &FileId) -> &IndexedFile {
        let version = view.version(path, id);
        if self.0.get(id).is_none_or(|known| known.version != version) {
            self.0.insert(id.clone(), IndexedFile::read(view, path, id, version));
        }
        &self.0[id]
    }
}

impl IndexedFile {
    fn read(view: View, path: &Path, id: &FileId, version: Version) -> Self {
        let file = SourceFile::new(String::new(), None, view.read(path, id).unwrap_or_default());
        // A bundle only repeats the definitions of other files.
        let end = if file.text.starts_with(bundle::MARKER) { 0 } else { file.text.len() };
        let TopLevel { definitions, mut imports } = TopLevel::read(&file.text, 0..end);
        imports.retain(|spelling| !stdlib::is_std(spelling));
        let symbols = definitions
            .into_iter()
            .map(|it| (it.name, it.kind, view.files.units.range(&file, it.name_range)));
        Self { version, symbols: symbols.collect(), imports }
    }
}

/// As in the loader, `(import "a")` means `a.qscm`, unless only `a` exists.
fn imported_file(written: PathBuf) -> PathBuf {
    let with_extension = written.with_added_extension("qscm");
    real(if with_extension.exists() { &with_extension } else { &written })
}
