//! Reads a file and all that it imports into a [`Program`].
//!
//! Loading is depth first. `files` reads a file into forms, and `module` resolves those forms. On
//! the way, `imports` loads each imported file in the same manner, so a module always comes after
//! the modules that it imports. An error does not stop the load: `errors` collects them all.
//!
//! Three kinds of program do not simply come from the disk: a bundle (`bundled`), a program that a
//! host loads into a session (`checked`), and an editor's unsaved text (`editing`).

mod bundled;
mod checked;
pub mod editing;
mod errors;
mod files;
mod imports;
mod module;

use std::collections::HashMap;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

pub use errors::unreadable;

use super::ast::{ModuleId, Program};
use super::diagnostic::Diagnostic;
use super::foreign::LocalHeader;
use super::known_files::{Identity, KnownFiles};
use super::rejection::Rejection;
use super::source::{SourceFile, read_source};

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
    load_with(entry, |loader| loader.may_read_files = may_read_files)
}

/// Finds a program's files, headers and libraries, but neither checks nor keeps its code. The
/// result is fit only to be bundled.
pub fn load_unchecked(entry: Entry) -> Result<Program, Vec<Diagnostic>> {
    load_with(entry, |loader| loader.resolves_code = false)
}

fn load_with(
    entry: Entry,
    configure: impl FnOnce(&mut Loader),
) -> Result<Program, Vec<Diagnostic>> {
    let mut program = Program::default();
    let mut known = KnownFiles::default();
    let mut loader = Loader::new(&mut program, &mut known);
    configure(&mut loader);
    loader.load_entry(entry)?;
    loader.finish()?;
    Ok(program)
}

/// A program with one file and no module. The file need not make sense beyond its tokens and
/// parentheses.
pub fn read_unresolved(name: &str, saved: &[u8]) -> Result<Program, Vec<Diagnostic>> {
    let (mut program, mut known) = (Program::default(), KnownFiles::default());
    let mut loader = Loader::new(&mut program, &mut known);
    loader.read_only(SourceFile::new(name.into(), None, saved.into()));
    loader.finish()?;
    Ok(program)
}

/// Reads source that messages call `name`.
pub fn read_named(name: &str, source: impl Read) -> Result<Vec<u8>, Vec<Diagnostic>> {
    read_source(source).map_err(|error| vec![unreadable(name, &error)])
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
    /// False during [`load_unchecked`].
    resolves_code: bool,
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
            resolves_code: true,
            rejections: Vec::new(),
            in_progress: Vec::new(),
            first_fresh: 0,
            replaced: HashMap::new(),
            too_deep: None,
            editing: None,
        }
    }
}
