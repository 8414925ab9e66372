//! Loads a program for an editor, which has unsaved text, and wants all that can be made of it.

use std::io;
use std::path::Path;

use super::{Entry, Folder, Loader};
use crate::syntax::ast::{ModuleId, Program};
use crate::syntax::diagnostic::Diagnostic;
use crate::syntax::known_files::KnownFiles;
use crate::syntax::mentions::Mentions;
use crate::syntax::reader::salvage;
use crate::syntax::scope::FileScope;
use crate::syntax::source::Span;

type Read<'a> = &'a mut dyn FnMut(&Path) -> io::Result<Vec<u8>>;

pub(super) struct Editing<'a> {
    pub read: Read<'a>,
    salvaged: Vec<ModuleId>,
}

pub enum First<'a> {
    File(&'a Path),
    Std(&'static str),
}

/// Gives the program, with its mentions, even if there are errors.
pub fn load(first: First, read: Read, cursor: Option<u32>) -> (Program, Vec<Diagnostic>) {
    let (mut program, mut known) = (Program::default(), KnownFiles::default());
    program.mentions = Some(Mentions { cursor, ..Mentions::default() });
    let mut loader = Loader::new(&mut program, &mut known);
    loader.editing = Some(Editing { read, salvaged: Vec::new() });
    let loaded = match first {
        First::File(path) => loader.load_entry(Entry::File(path)),
        First::Std(name) => {
            loader.import_std(name.as_bytes(), Span::new(0, 0..0));
            Ok(())
        }
    };
    let errors = loaded.and_then(|()| loader.finish()).err().unwrap_or_default();
    (program, errors)
}

impl Loader<'_> {
    /// Guesses at the forms of a broken file and resolves them, so that the editor still has names
    /// to work with. Errors in the guess are not reported.
    pub(super) fn salvage(
        &mut self,
        scope: &mut FileScope,
        name: String,
        text: Span,
        folder: &Folder,
    ) -> Option<ModuleId> {
        self.editing.as_ref()?;
        let (file, rejected) =
            (self.program.files[text.file as usize].clone(), self.rejections.len());
        let module = self.add_to_scope(scope, name, text, &salvage(&file.text, text.file), folder);
        let later = self.rejections.split_off(rejected);
        self.rejections.extend(later.into_iter().filter(|it| it.span.file != text.file));
        self.editing.as_mut()?.salvaged.extend(module);
        module
    }

    pub(super) fn is_salvaged(&self, module: ModuleId) -> bool {
        self.editing.as_ref().is_some_and(|editing| editing.salvaged.contains(&module))
    }
}
