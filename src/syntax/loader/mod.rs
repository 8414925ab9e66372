//! Reads a file and all that it imports into a [`Program`].

pub mod editing;
mod whole;

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Component, MAIN_SEPARATOR, Path, PathBuf};
use std::sync::Arc;

use super::ast::{Import, Module, ModuleId, Program};
use super::bundle;
use super::decode::looks_binary;
use super::diagnostic::Diagnostic;
use super::foreign::{Header, LocalHeader};
use super::known_files::{Identity, KnownFiles};
use super::reader::{Datum, DatumKind, Reader, nesting};
use super::rejection::{Foreign, Form, Reason, Rejection, not_text};
use super::resolve::{Resolver, find_definitions};
use super::scope::FileScope;
use super::source::{SourceFile, Span, read_source};
use super::stack::{no_room, with_room};
use super::text::{io_reason, quoted, readable};
use super::{hint, local_header, stdlib};

const MOST_DIAGNOSTICS: usize = 1000;

/// The first file of a program.
pub enum Entry<'a> {
    File(&'a Path),
    /// Text that imports relative to the current folder.
    Text {
        name: &'a str,
        source: &'a mut dyn Read,
    },
}

pub fn load(entry: Entry, may_read_files: bool) -> Result<Program, Vec<Diagnostic>> {
    let mut program = Program::default();
    let mut known = KnownFiles::default();
    let mut loader = Loader::new(&mut program, &mut known);
    loader.may_read_files = may_read_files;
    loader.load_entry(entry)?;
    loader.finish()?;
    Ok(program)
}

/// Reads source that messages call `name`.
pub fn read_named(name: &str, source: impl Read) -> Result<Vec<u8>, Vec<Diagnostic>> {
    read_source(source).map_err(|error| vec![unreadable(name, &error)])
}

pub fn unreadable(name: &str, error: &io::Error) -> Diagnostic {
    Diagnostic::new(format!("cannot read {}: {}", quoted(name.as_bytes()), io_reason(error)))
}

/// Where a file's imports are looked for.
enum Folder<'a> {
    /// `named` is the path from the first file's folder, for names in a bundle.
    Files { path: &'a Path, named: &'a Path },
    Bundle {
        find: &'a dyn Fn(&[u8]) -> Option<ModuleId>,
        headers: HashMap<Vec<u8>, Arc<LocalHeader>>,
    },
}

impl Folder<'_> {
    fn current() -> Self {
        Self::Files { path: Path::new(""), named: Path::new("") }
    }
}

pub struct Loader<'a> {
    program: &'a mut Program,
    known: &'a mut KnownFiles,
    pub may_read_files: bool,
    rejections: Vec<Rejection>,
    /// The files that are waiting for an import, with their names.
    in_progress: Vec<(Identity, String)>,
    /// During `(import "PATH" again)`, the modules before this one are out of date.
    first_fresh: ModuleId,
    /// Each module that has been read again, with its successor.
    replaced: HashMap<ModuleId, ModuleId>,
    /// The nesting of a file for which there was no stack.
    too_deep: Option<usize>,
    editing: Option<editing::Editing<'a>>,
}

impl<'a> Loader<'a> {
    pub fn new(program: &'a mut Program, known: &'a mut KnownFiles) -> Self {
        Self {
            program,
            known,
            may_read_files: true,
            rejections: Vec::new(),
            in_progress: Vec::new(),
            first_fresh: 0,
            replaced: HashMap::new(),
            too_deep: None,
            editing: None,
        }
    }

    /// Adds `file` as a module that shares `scope` with those before it.
    /// Gives whether it has had any file read again.
    pub fn load_into(&mut self, scope: &mut FileScope, file: SourceFile) -> bool {
        let (id, file) = self.program.add_file(file);
        if let Some(forms) = Reader::new(&file.text, id, None).read_file(&mut self.rejections) {
            self.add_to_scope(
                scope,
                String::new(),
                Span::new(id, 0..file.text.len()),
                &forms,
                &Folder::current(),
            );
        }
        !self.replaced.is_empty()
    }

    fn load_entry(&mut self, entry: Entry) -> Result<(), Vec<Diagnostic>> {
        match entry {
            Entry::Text { name, source } => {
                let saved = read_named(name, source)?;
                self.load_source(
                    SourceFile::new(name.into(), None, saved),
                    Path::new(""),
                    Path::new("main"),
                    FileScope::default(),
                );
            }
            Entry::File(path) => {
                self.load_file(path, Path::new(path.file_name().unwrap_or_default()))
                    .map_err(|error| vec![unreadable(&path.to_string_lossy(), &error)])?;
            }
        }
        Ok(())
    }

    /// Only reads `file`, which need not make sense beyond its tokens and parentheses.
    pub fn read_only(&mut self, file: SourceFile) {
        let (id, file) = self.program.add_file(file);
        Reader::new(&file.text, id, None).read_file(&mut self.rejections);
    }

    pub fn finish(mut self) -> Result<(), Vec<Diagnostic>> {
        if let Some(nesting) = self.too_deep {
            return Err(vec![no_room(nesting)]);
        }
        let files = &self.program.files;
        let mut diagnostics = Vec::new();
        self.rejections.sort_by_key(|rejection| (rejection.span.file, rejection.span.start));
        for in_one_file in self.rejections.chunk_by(|a, b| a.span.file == b.span.file) {
            let file = &files[in_one_file[0].span.file as usize];
            if looks_binary(&file.text) {
                diagnostics.push(not_text(&file.name));
                continue;
            }
            let shown = in_one_file.iter().take(MOST_DIAGNOSTICS);
            diagnostics.extend(shown.map(|rejection| rejection.diagnostic(self.program)));
            if let Some(rest @ 1..) = in_one_file.len().checked_sub(MOST_DIAGNOSTICS) {
                diagnostics.push(Diagnostic::new(format!("{} has {rest} more errors", file.name)));
            }
        }
        if diagnostics.is_empty() { Ok(()) } else { Err(diagnostics) }
    }

    fn load_file(&mut self, path: &Path, named: &Path) -> io::Result<Option<ModuleId>> {
        let identity = self.known.identify(path);
        let outdated = match self.known.loaded.get(&identity) {
            Some(&Some(module)) if module < self.first_fresh => Some(module),
            Some(module) => return Ok(*module),
            None => None,
        };
        let saved = match &mut self.editing {
            Some(editing) => (editing.read)(path)?,
            None => read_source(File::open(path)?)?,
        };
        let file = SourceFile::new(path.to_string_lossy().into(), Some(path.into()), saved);
        // A link's imports are beside the file that it leads to.
        let real = path.canonicalize().ok().filter(|_| path.is_symlink());
        let home = real.as_deref().unwrap_or(path);
        let scope = outdated.map(|module| FileScope::succeeding(self.program, module));
        self.in_progress.push((identity.clone(), file.name.clone()));
        let module =
            self.load_source(file, home.parent().unwrap_or(home), named, scope.unwrap_or_default());
        self.replaced.extend(outdated.zip(module));
        self.in_progress.pop();
        self.known.loaded.insert(identity, module);
        Ok(module)
    }

    fn load_source(
        &mut self,
        file: SourceFile,
        folder: &Path,
        named: &Path,
        scope: FileScope,
    ) -> Option<ModuleId> {
        if self.program.files.is_empty() && file.text.starts_with(bundle::MARKER) {
            return self.load_bundle(file);
        }
        let mut name = named.to_string_lossy().replace(MAIN_SEPARATOR, "/");
        // Only a name tells the compiler which file is which, and which is the library's.
        while stdlib::is_std(name.as_bytes()) || !self.known.module_names.insert(name.clone()) {
            name.insert_str(0, "./");
        }
        self.load_whole(
            file,
            name,
            &Folder::Files { path: folder, named: named.parent().unwrap_or(named) },
            scope,
        )
    }

    fn load_whole(
        &mut self,
        file: SourceFile,
        name: String,
        folder: &Folder,
        mut scope: FileScope,
    ) -> Option<ModuleId> {
        let (id, file) = self.program.add_file(file);
        let text = Span::new(id, 0..file.text.len());
        match Reader::new(&file.text, id, None).read_file(&mut self.rejections) {
            Some(forms) => self.add_to_scope(&mut scope, name, text, &forms, folder),
            None => self.salvage(&mut scope, name, text, folder),
        }
    }

    fn reject(&mut self, reason: Reason, span: Span) -> Option<ModuleId> {
        self.rejections.push(Rejection { reason, span });
        None
    }

    fn add_to_scope(
        &mut self,
        scope: &mut FileScope,
        name: String,
        text: Span,
        forms: &[Datum],
        folder: &Folder,
    ) -> Option<ModuleId> {
        let nesting = nesting(forms);
        let module = with_room(nesting, || {
            self.program.nesting = self.program.nesting.max(nesting);
            self.resolve_module(scope, name, text, forms, folder)
        });
        if module.is_none() {
            self.too_deep = Some(nesting);
        }
        module
    }

    fn resolve_module(
        &mut self,
        scope: &mut FileScope,
        name: String,
        text: Span,
        forms: &[Datum],
        folder: &Folder,
    ) -> ModuleId {
        let mut exports = Vec::new();
        for form in forms {
            find_definitions(form, &mut |name, span| {
                if !scope.own.contains_key(name) {
                    exports.push(scope.declare(self.program, name, Some(span)));
                }
            });
        }
        let imports = self.load_imports(forms, folder, scope);
        let is_std = scope.is_std;
        let mut resolver = Resolver::new(self.program, scope, &mut self.rejections);
        let records = resolver.declare_records(forms, &mut exports);
        resolver.declare_externs(forms, &mut exports);
        let forms: Vec<_> = forms.iter().filter_map(|form| resolver.top_level(form)).collect();
        resolver.check_exports(&forms);
        let Resolver { mut interface, tests, .. } = resolver;
        for header in &mut interface.headers {
            header.local = self.local_header(header, folder, is_std);
        }
        let inherit =
            |id: &usize| Some((*id, scope.lookup_outside(&self.program.globals[*id].name).ok()?));
        let inherited = exports.iter().chain(scope.awaited.values()).filter_map(inherit).collect();
        self.program.std_texts.extend(is_std.then_some(text));
        let module = Module {
            name,
            text,
            imports,
            exports,
            records,
            inherited,
            interface,
            is_loaded: false,
            forms,
            tests,
        };
        self.program.has_other_std |= module.is_std() && !self.is_built_in(&module);
        self.program.modules.push(module);
        self.program.modules.len() - 1
    }

    fn local_header(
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

    /// Whether `module` has the built-in text, with its usual imports, and is no second copy.
    fn is_built_in(&self, module: &Module) -> bool {
        let modules = &self.program.modules;
        let is_usual = |import: &Import| import.spelling == modules[import.module].name.as_bytes();
        stdlib::find(module.name.as_bytes()).is_some_and(|(name, text)| {
            name == module.name && text.as_bytes() == self.program.text(module.text)
        }) && module.imports.iter().all(is_usual)
            && modules.iter().all(|earlier| earlier.name != module.name)
    }

    fn load_imports(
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
            let import = match form.parts_after(b"import") {
                None => continue,
                Some([Datum { kind: DatumKind::String(path), span }]) => self
                    .import(path, *span, folder)
                    .map(|module| Import { spelling: path.clone(), span: form.span, module }),
                Some([Datum { kind: DatumKind::String(path), span }, word])
                    if scope.is_open && word.name() == Some(b"again") =>
                {
                    self.first_fresh = first_of_entry;
                    let module = self.import(path, *span, folder);
                    self.first_fresh = 0;
                    scope.update_imports(self.program, &self.replaced);
                    module.map(|module| Import { spelling: path.clone(), span: form.span, module })
                }
                Some(_) => self.reject(Reason::Malformed(Form::Import), form.span).and(None),
            };
            match &import {
                Some(import) => scope.import(self.program, import.module),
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
        let mut relative = readable(spelling);
        // A program built from `a.qscm` is called `a`, so the source comes first.
        let with_extension = format!("{relative}.qscm");
        let is_complete = relative.ends_with(".qscm")
            || (folder.join(&relative).exists() && !folder.join(&with_extension).exists());
        if !is_complete {
            relative = with_extension;
        }
        let path: PathBuf = folder.join(&relative).components().collect();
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

    fn import_std(&mut self, spelling: &[u8], span: Span) -> Option<ModuleId> {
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
}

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
