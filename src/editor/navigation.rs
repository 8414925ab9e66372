//! Definitions and references.

use std::collections::HashSet;

use super::analysis::Analysis;
use super::cancellation::Cancellation;
use super::protocol::{CursorParams, Location, ReferenceParams};
use super::workspace::Workspace;
use crate::syntax::source::Span;

pub fn definition(workspace: &Workspace, asked: &CursorParams) -> Option<Location> {
    let (analysis, offset) = workspace.cursor(asked)?;
    let span = match analysis.mention_at(offset) {
        Some(mention) => analysis.definition(mention.symbol)?,
        None => {
            let import =
                analysis.module()?.imports.iter().find(|it| it.span.range().contains(&offset))?;
            let text = analysis.program.modules[import.module].text;
            Span { end: text.start, ..text }
        }
    };
    analysis.location(workspace.files.view_from(&asked.text_document.uri), span)
}

/// The references to a record or a field include the uses of the functions that are named after it.
pub fn references(
    workspace: &Workspace,
    asked: &ReferenceParams,
    cancellation: &Cancellation,
) -> Option<Vec<Location>> {
    let view = workspace.files.view_from(&asked.cursor.text_document.uri);
    let (analysis, offset) = workspace.cursor(&asked.cursor)?;
    let symbol = analysis.mention_at(offset)?.symbol;
    let (wanted, mut seen, mut found) = (analysis.identity(symbol), HashSet::new(), Vec::new());
    let mut add = |program: &Analysis, span: Span| {
        if seen.insert((program.ids[span.file as usize].clone(), span.start)) {
            found.extend(program.location(view, span));
        }
    };
    if let Some(span) = analysis.definition(symbol).filter(|_| asked.context.include_declaration) {
        add(&analysis, span);
    }
    let words = [analysis.name(symbol)];
    for program in workspace.programs_using(view, (&analysis, symbol), &words, cancellation) {
        for (mention, _) in program.uses(&wanted) {
            let is_in_library = mention.span.file != 0 && program.program.is_in_std(mention.span);
            if !is_in_library && (asked.context.include_declaration || !mention.is_definition) {
                add(&program, mention.span);
            }
        }
    }
    Some(found)
}
