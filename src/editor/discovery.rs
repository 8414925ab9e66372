//! Finds the source files that references, rename and workspace symbols look through.

use std::collections::HashSet;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use super::cancellation::Cancellation;
use super::file_id::real;
use super::files::Files;
use super::shebang;
use super::uri::Origin;
use crate::syntax::source::SourceFile;
use crate::syntax::token::Lexer;

/// How much of a file is read to see its `#!` line.
const LONGEST_SHEBANG: u64 = 512;

/// The real paths of the open documents, then of the sources under each root, and then of the
/// sources beside each open file. No path comes twice.
pub fn source_paths(files: &Files, cancellation: &Cancellation) -> Vec<PathBuf> {
    let open = || files.buffers.values().filter(|it| it.uri.origin() != Origin::Foreign);
    let mut paths: Vec<_> = open().map(|buffer| buffer.path.clone()).collect();
    // A file that was opened through a link is beside the files of two folders.
    let named = open().filter_map(|buffer| buffer.uri.file_path());
    let beside: Vec<_> =
        paths.iter().cloned().chain(named).filter_map(|path| Some(real(path.parent()?))).collect();
    let roots = files.roots.iter().map(|root| (&root.real_path, usize::MAX));
    let mut entered = HashSet::new();
    for (folder, depth) in roots.chain(beside.iter().map(|folder| (folder, 1))) {
        let is_searched = |entry: &DirEntry| {
            if entry.depth() > 0 && entry.file_name().as_encoded_bytes().starts_with(b".") {
                return false;
            }
            if !entry.file_type().is_dir() {
                return true;
            }
            // A link to a folder above the root would bring in all of the root's neighbours.
            let target = real(entry.path());
            let leads_up = entry.depth() > 0 && folder.starts_with(&target);
            entry.depth() < depth && !leads_up && entered.insert(target)
        };
        let walk = WalkDir::new(folder).max_depth(depth).follow_links(true).sort_by_file_name();
        let entries = walk.into_iter().filter_entry(is_searched).flatten();
        let entries = entries.take_while(|_| !cancellation.is_requested());
        paths.extend(entries.filter(is_source).map(|entry| real(entry.path())));
    }
    let mut seen = HashSet::new();
    paths.retain(|path| seen.insert(path.clone()));
    paths
}

/// A workspace can hold many other files, so only those that could be scripts are opened.
fn is_source(entry: &DirEntry) -> bool {
    entry.file_type().is_file()
        && match entry.path().extension() {
            Some(extension) if extension == "qscm" => true,
            Some(_) if !is_executable(entry) => false,
            _ => is_script(entry.path()),
        }
}

#[cfg(unix)]
fn is_executable(entry: &DirEntry) -> bool {
    use std::os::unix::fs::PermissionsExt;
    entry.metadata().is_ok_and(|about| about.permissions().mode() & 0o111 != 0)
}

#[cfg(not(unix))]
fn is_executable(_: &DirEntry) -> bool {
    false
}

/// Whether the file starts with a `#!` line that runs qscm, such as `#!/usr/bin/env -S qscm run`.
fn is_script(path: &Path) -> bool {
    let mut start = Vec::new();
    let read = File::open(path).and_then(|file| file.take(LONGEST_SHEBANG).read_to_end(&mut start));
    let text = SourceFile::new(String::new(), None, start).text;
    let mut lexer = Lexer::new(&text);
    lexer.skip_preamble();
    read.is_ok() && shebang::runs_qscm(&String::from_utf8_lossy(&text[..lexer.offset]))
}
