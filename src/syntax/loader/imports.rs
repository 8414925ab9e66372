//! Finds and loads the other files that a file names: its imports, and its own C headers.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Folder, Loader};
use crate::syntax::ast::{Import, ModuleId};
use crate::syntax::foreign::{Header, LocalHeader};
use crate::syntax::known_files::Identity;
use crate::syntax::path::normalised;
use crate::syntax::reader::{Datum, DatumKind};
use crate::syntax::rejection::{Foreign, Form, Reason};
use crate::syntax::scope::FileScope;
use crate::syntax::source::{SourceFile, Span};
use crate::syntax::text::{io_reason, readable};
use crate::syntax::{hint, local_header, packages, stdlib};

/// The parts of an `import` form.
struct Written<'d> {
    path: &'d [u8],
    span: Span,
    prefix: Vec<u8>,
    is_again: bool,
}

fn read_import<'d>(parts: &'d [Datum]) -> Option<Written<'d>> {
    let (Datum { kind: DatumKind::String(path), span }, rest) = parts.split_first()? else {
        return None;
    };
    let words: Vec<_> = rest.iter().map(Datum::name).collect::<Option<_>>()?;
    let (prefix, rest) = match &words[..] {
        [b"as", name, rest @ ..] => ([name, &b":"[..]].concat(), rest),
        rest => (Vec::new(), rest),
    };
    matches!(rest, [] | [b"again"]).then_some(Written {
        path,
        span: *span,
        prefix,
        is_again: !rest.is_empty(),
    })
}

impl Loader<'_> {
    pub(super) fn load_imports(
        &mut self,
        forms: &[Datum],
        folder: &Folder,
        scope: &mut FileScope,
    ) -> Vec<Import> {
        let mut imports = Vec::new();
        if scope.own.contains_key(b"import".as_slice()) {
            return imports;
        }
        let first_of_entry = self.program.modules.len();
        for form in forms {
            let Some(parts) = form.parts_after(b"import") else { continue };
            let import = match read_import(parts).filter(|it| scope.is_open || !it.is_again) {
                Some(Written { path, span, .. }) if stdlib::is_part(path) && !scope.is_std => {
                    self.reject(Reason::NoSuchModule { similar: None }, span).and(None)
                }
                Some(Written { path, span, prefix, is_again }) => {
                    let first_fresh = self.first_fresh;
                    if is_again {
                        self.first_fresh = first_of_entry;
                    }
                    let module = self.import(path, span, folder);
                    self.first_fresh = first_fresh;
                    if is_again {
                        scope.update_imports(self.program, &self.replaced);
                    }
                    module.map(|module| Import {
                        spelling: path.into(),
                        span: form.span,
                        module,
                        prefix,
                    })
                }
                None => self.reject(Reason::Malformed(Form::Import), form.span).and(None),
            };
            match &import {
                Some(import) => scope.import(self.program, import.module, &import.prefix),
                None => scope.is_incomplete = true,
            }
            scope.is_incomplete |= import.as_ref().is_some_and(|it| self.is_salvaged(it.module));
            imports.extend(import);
        }
        imports
    }

    fn import(&mut self, spelling: &[u8], span: Span, folder: &Folder) -> Option<ModuleId> {
        let (folder, named) = match folder {
            Folder::Bundle { find, .. } => {
                return find(spelling).or_else(|| self.reject(Reason::NotInBundle, span));
            }
            _ if stdlib::is_std(spelling) => return self.import_std(spelling, span),
            _ if !self.may_read_files => {
                let cause = "access to files is denied".into();
                return self
                    .reject(Reason::UnreadableImport { path: readable(spelling), cause }, span);
            }
            Folder::Files { path, named } => (path, named),
        };
        let written = readable(spelling);
        let (folder, rest) = match packages::locate(folder, &written) {
            Ok(found) => found,
            Err(cause) => {
                return self
                    .reject(Reason::UnreadableImport { path: written.clone(), cause }, span);
            }
        };
        // A program built from `a.qscm` is called `a`, so the source comes first.
        let is_complete = rest.ends_with(".qscm")
            || (folder.join(rest).exists() && !folder.join(format!("{rest}.qscm")).exists());
        let extension = if is_complete { "" } else { ".qscm" };
        let path: PathBuf = folder.join(format!("{rest}{extension}")).components().collect();
        // A package's file is named for the package, wherever that is and whoever imports it.
        let named = if rest == written { named } else { Path::new("") };
        let relative = format!("{written}{extension}");
        let identity = self.known.identify(&path);
        if let Some(first) = self.in_progress.iter().position(|(waiting, _)| *waiting == identity) {
            let cycle = self.in_progress[first..].iter().chain([&self.in_progress[first]]);
            return self
                .reject(Reason::ImportCycle(cycle.map(|(_, name)| name.clone()).collect()), span);
        }
        self.load_file(&path, &normalised(&named.join(relative))).unwrap_or_else(|error| {
            let path = path.to_string_lossy().into();
            self.reject(Reason::UnreadableImport { path, cause: io_reason(&error) }, span)
        })
    }

    pub(super) fn import_std(&mut self, spelling: &[u8], span: Span) -> Option<ModuleId> {
        let Some((name, text)) = stdlib::find(spelling) else {
            let similar = hint::closest(spelling, stdlib::names().map(str::as_bytes));
            return self.reject(Reason::NoSuchModule { similar }, span);
        };
        if let Some(module) = self.known.loaded.get(&Identity::Std(name)) {
            return *module;
        }
        let file = SourceFile::new(format!("{name}.qscm"), None, text.into());
        let module = self.load_whole(file, name.into(), &Folder::current(), FileScope::new(true));
        self.known.loaded.insert(Identity::Std(name), module);
        module
    }

    pub(super) fn local_header(
        &mut self,
        header: &Header,
        folder: &Folder,
        is_std: bool,
    ) -> Option<Arc<LocalHeader>> {
        let (folder, named) = match folder {
            Folder::Bundle { headers, .. } => return headers.get(&header.spelling).cloned(),
            _ if is_std || !self.may_read_files => return None,
            Folder::Files { path, named } => (path, named),
        };
        let relative = readable(&header.spelling);
        let path = Some(folder.join(&relative)).filter(|path| path.is_file())?;
        let read = local_header::read(&path, &normalised(&named.join(relative)));
        let why = |error| Reason::Foreign(Foreign::UnreadableHeader(io_reason(&error)));
        read.map_err(|error| self.reject(why(error), header.span)).ok().map(Arc::new)
    }
}
