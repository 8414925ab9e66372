//! The programs in the workspace. The analysis of each open document is kept until a file of its
//! program changes. Any other program is analysed when a request needs it, and then dropped.

use std::cell::OnceCell;
use std::collections::{BTreeMap, HashSet};
use std::path::Path;
use std::rc::Rc;

use serde_json::Value;

use super::analysis::Analysis;
use super::cancellation::Cancellation;
use super::capabilities::Capabilities;
use super::discovery::source_paths;
use super::file_id::FileId;
use super::files::{Files, View};
use super::protocol::CursorParams;
use super::uri::{Origin, Uri};
use crate::syntax::kinds::Effort;
use crate::syntax::mentions::Symbol;
use crate::syntax::source::SourceFile;
use crate::syntax::stdlib;

pub struct Workspace {
    pub client: Capabilities,
    pub files: Files,
    /// The program that starts at each buffer. Foreign buffers are not checked, so they have none.
    pub checked: BTreeMap<Uri, Rc<Analysis>>,
    library: OnceCell<Analysis>,
}

impl Workspace {
    /// `parameters` are those of `initialize`.
    pub fn new(parameters: &Value) -> Self {
        let client = Capabilities::new(&parameters["capabilities"]);
        let files = Files::new(parameters, client.units);
        Self { client, files, checked: BTreeMap::new(), library: OnceCell::new() }
    }

    pub fn close(&mut self, uri: &Uri) {
        self.files.buffers.remove(uri);
        self.checked.remove(uri);
    }

    /// The buffers whose programs have changed since they were checked, the latest edited first.
    pub fn stale_buffers(&mut self) -> Vec<Uri> {
        self.files.follow_links();
        let is_stale = |uri: &Uri| {
            uri.origin() != Origin::Foreign
                && self.checked.get(uri).is_none_or(|it| !it.is_current(self.files.view_from(uri)))
        };
        let mut stale: Vec<_> =
            self.files.buffers.values().filter(|it| is_stale(&it.uri)).collect();
        stale.sort_by_key(|buffer| std::cmp::Reverse(buffer.last_edit));
        stale.into_iter().map(|buffer| buffer.uri.clone()).collect()
    }

    pub fn check(&mut self, uri: &Uri) {
        let analysis = self.analyse(uri).with_warnings(Effort::Quick);
        self.checked.insert(uri.clone(), analysis.into());
    }

    /// A buffer whose program was too large to check in full at once.
    pub fn unfinished_buffer(&self) -> Option<Uri> {
        self.checked.iter().find(|it| it.1.may_lack_warnings).map(|it| it.0.clone())
    }

    /// Checks a buffer in full, unless that is interrupted. Gives whether its diagnostics have changed.
    pub fn finish_checking(&mut self, uri: &Uri, effort: Effort) -> bool {
        let analysis = Rc::new(self.analyse(uri).with_warnings(effort));
        let texts =
            |it: &Analysis| it.diagnostics.iter().map(ToString::to_string).collect::<Vec<_>>();
        !analysis.may_lack_warnings
            && self
                .checked
                .insert(uri.clone(), analysis.clone())
                .is_none_or(|old| texts(&old) != texts(&analysis))
    }

    fn analyse(&self, uri: &Uri) -> Analysis {
        let open = self.files.buffers.get(uri).map(|buffer| buffer.path.clone());
        Analysis::of(self.files.view_from(uri), &open.unwrap_or_else(|| self.files.path(uri)))
    }

    /// The program that starts at `uri`, if the document can be read.
    pub fn analysis(&self, uri: &Uri) -> Option<Rc<Analysis>> {
        let analysis = self.checked.get(uri).cloned().unwrap_or_else(|| self.analyse(uri).into());
        Some(analysis).filter(|it| !it.paths.is_empty())
    }

    /// The program of the cursor's document, and the cursor's offset in that document.
    pub fn cursor(&self, place: &CursorParams) -> Option<(Rc<Analysis>, usize)> {
        let analysis = self.analysis(&place.text_document.uri)?;
        let offset = self.client.units.offset(analysis.file(), place.position);
        Some((analysis, offset))
    }

    /// A program that imports all of `std/`.
    pub fn library(&self) -> &Analysis {
        self.library.get_or_init(|| {
            let imports: String =
                stdlib::names().map(|name| format!("(import \"{name}\")")).collect();
            let path = self.files.std_folder.join("all");
            let texts = [(FileId::of(&path), imports.into())].into();
            Analysis::edited(self.files.view(), &path, &texts, None)
        })
    }

    /// The programs that may use `symbol`, starting with `first`, in which the symbol was found.
    /// Between them they hold every open document, and every file that has one of `words`.
    ///
    /// Each program has its own copy of all that it imports, so a caller should drop one program
    /// before it takes the next.
    pub fn programs_using<'a>(
        &'a self,
        view: View<'a>,
        (first, symbol): (&Rc<Analysis>, Symbol),
        words: &'a [&[u8]],
        cancellation: &'a Cancellation,
    ) -> impl Iterator<Item = Rc<Analysis>> + use<'a> {
        let paths = match symbol {
            Symbol::Local(_) => Vec::new(),
            _ => source_paths(&self.files, cancellation),
        };
        let mut seen: HashSet<_> = first.paths.iter().cloned().collect();
        let others = paths.into_iter().take_while(|_| !cancellation.is_requested());
        let others = others.filter_map(move |path| {
            if seen.contains(&path) {
                return None;
            }
            let analysis = self.program_with(view, &path, words)?;
            seen.extend(analysis.paths.iter().cloned());
            Some(analysis)
        });
        [first.clone()].into_iter().chain(others)
    }

    /// The program that starts at `path`, if the file is open or has one of `words`.
    fn program_with(&self, view: View, path: &Path, words: &[&[u8]]) -> Option<Rc<Analysis>> {
        let id = FileId::of(path);
        if let Some(buffer) = view.buffer(&id) {
            let kept = self.checked.get(&buffer.uri);
            let kept = kept.filter(|kept| buffer.path == path && kept.is_current(view));
            return Some(kept.cloned().unwrap_or_else(|| Analysis::of(view, path).into()));
        }
        let text = SourceFile::new(String::new(), None, view.read(path, &id).ok()?).text;
        let has_word = words.iter().any(|word| memchr::memmem::find(&text, word).is_some());
        has_word.then(|| Analysis::of(view, path).into())
    }
}
