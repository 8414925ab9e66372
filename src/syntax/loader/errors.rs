//! Collects the errors of a load, and turns them into diagnostics when the load is finished.

use std::io;

use super::Loader;
use crate::syntax::ast::ModuleId;
use crate::syntax::decode::looks_binary;
use crate::syntax::diagnostic::Diagnostic;
use crate::syntax::rejection::{Reason, Rejection, not_text};
use crate::syntax::source::Span;
use crate::syntax::stack::no_room;
use crate::syntax::text::{io_reason, quoted};

const MOST_DIAGNOSTICS: usize = 1000;

pub fn unreadable(name: &str, error: &io::Error) -> Diagnostic {
    Diagnostic::new(format!("cannot read {}: {}", quoted(name.as_bytes()), io_reason(error)))
}

impl Loader<'_> {
    pub(super) fn reject(&mut self, reason: Reason, span: Span) -> Option<ModuleId> {
        self.rejections.push(Rejection { reason, span });
        None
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
}
