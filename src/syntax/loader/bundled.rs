//! Loads the programs that bring all their files with them: a bundle, and one already checked.

use std::collections::HashMap;
use std::mem::take;

use super::{Folder, Loader};
use crate::syntax::ast::ModuleId;
use crate::syntax::bundle::{self, Marker};
use crate::syntax::foreign::LocalHeader;
use crate::syntax::reader::Reader;
use crate::syntax::rejection::Reason;
use crate::syntax::scope::FileScope;
use crate::syntax::source::{SourceFile, Span};
use crate::syntax::stdlib;
use crate::syntax::text::readable;

impl Loader<'_> {
    pub(super) fn load_bundle(&mut self, file: SourceFile) -> Option<ModuleId> {
        let (id, file) = self.program.add_file(file);
        let mut reader = Reader::new(&file.text, id, Some(bundle::MARKER));
        let mut by_name: HashMap<Vec<u8>, ModuleId> = HashMap::new();
        let mut by_path: HashMap<Vec<u8>, ModuleId> = HashMap::new();
        let mut headers = HashMap::new();
        if file.text.starts_with(bundle::HEADER) {
            reader.lexer.skip_line();
        }
        while !reader.lexer.rest().is_empty() {
            let line = Span::new(id, file.line_at(reader.lexer.offset).1);
            let is_after_header = line.start > 0;
            match bundle::read_marker(&mut reader.lexer).filter(|_| is_after_header) {
                Some(Marker::File(name)) => {
                    let start = reader.lexer.offset;
                    let forms = reader.read_file(&mut self.rejections)?;
                    let text = Span::new(id, start..reader.lexer.offset);
                    let find = |path: &[u8]| by_path.get(path).or(by_name.get(path)).copied();
                    let (scope, folder) = (
                        &mut FileScope::new(stdlib::is_std(&name)),
                        Folder::Bundle { find: &find, headers: take(&mut headers) },
                    );
                    let module =
                        self.add_to_scope(scope, readable(&name), text, &forms, &folder)?;
                    by_name.insert(name, module);
                }
                Some(Marker::Import { path, name }) => match by_name.get(&name) {
                    Some(module) => _ = by_path.insert(path, *module),
                    None => return self.reject(Reason::NotInBundle, line),
                },
                Some(Marker::Header { spelling, text }) => {
                    headers.insert(spelling, LocalHeader { text, paths: Vec::new() }.into());
                }
                None => return self.reject(Reason::BadMarker, line),
            }
        }
        self.program.modules.len().checked_sub(1)
    }
}
