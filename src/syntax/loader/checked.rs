//! Copies a program that has already been checked into a session, for `Interpreter::load`.
//!
//! The ids in a tree are indexes into its own program's tables, so the trees cannot be shared.
//! Each module is resolved again from the text that the program holds, and no file is read.

use std::collections::HashMap;

use super::{Folder, Loader};
use crate::syntax::ast::{ModuleId, Program};
use crate::syntax::reader::Reader;
use crate::syntax::scope::FileScope;
use crate::syntax::source::Span;

impl Loader<'_> {
    /// Adds the modules of `other`, from the text that it holds, and gives `scope` its first file's names.
    pub fn load_checked(&mut self, scope: &mut FileScope, other: &Program) -> Option<()> {
        let (mut modules, mut files) = (Vec::<ModuleId>::new(), HashMap::new());
        for module in &other.modules {
            if module.is_std() && !other.has_other_std {
                modules.push(self.import_std(module.name.as_bytes(), module.text)?);
                continue;
            }
            let file = &other.files[module.text.file as usize];
            let id = *files.entry(module.text.file).or_insert_with(|| {
                self.program.files.push(file.clone());
                self.program.files.len() as u32 - 1
            });
            let mut reader = Reader::new(&file.text[..module.text.range().end], id, None);
            reader.lexer.offset = module.text.range().start;
            let forms = reader.read_file(&mut self.rejections)?;
            let find = |path: &[u8]| {
                Some(modules[module.imports.iter().find(|import| import.spelling == path)?.module])
            };
            let headers = module.interface.headers.iter();
            let headers = headers.filter_map(|it| Some((it.spelling.clone(), it.local.clone()?)));
            let folder = Folder::Bundle { find: &find, headers: headers.collect() };
            let (own, text) =
                (&mut FileScope::new(module.is_std()), Span { file: id, ..module.text });
            let added = self.add_to_scope(own, module.name.clone(), text, &forms, &folder)?;
            modules.push(added);
        }
        let first = *modules.last()?;
        self.program.modules[first].is_loaded = true;
        scope.import(self.program, first, b"");
        scope.give_way_to(self.program, first);
        Some(())
    }
}
