//! Reads one source file: gets its text, gives its module a unique name, and parses it into forms.

use std::fs::File;
use std::io;
use std::path::{MAIN_SEPARATOR, Path};

use super::{Entry, Folder, Loader, read_named, unreadable};
use crate::syntax::ast::ModuleId;
use crate::syntax::diagnostic::Diagnostic;
use crate::syntax::reader::Reader;
use crate::syntax::scope::FileScope;
use crate::syntax::source::{SourceFile, Span, read_source};
use crate::syntax::{bundle, stdlib};

impl Loader<'_> {
    pub(super) fn load_entry(&mut self, entry: Entry) -> Result<(), Vec<Diagnostic>> {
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

    pub(super) fn load_file(&mut self, path: &Path, named: &Path) -> io::Result<Option<ModuleId>> {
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
        // The compiler tells files apart, and recognises the library's, only by name. So a name
        // that is taken, or that looks like the library's, gets a `./` in front.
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

    pub(super) fn load_whole(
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

    /// Adds `file` as a module that shares `scope` with the modules before it. Gives whether it
    /// caused any imported file to be read again.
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

    /// Only reads `file`, which need not make sense beyond its tokens and parentheses.
    pub fn read_only(&mut self, file: SourceFile) {
        let (id, file) = self.program.add_file(file);
        Reader::new(&file.text, id, None).read_file(&mut self.rejections);
    }
}
