//! Definitions and references.

use std::collections::HashSet;

use lsp_types::{GotoDefinitionParams, Location, ReferenceParams};

use super::workspace::Workspace;
use crate::syntax::source::Span;

pub fn definition(workspace: &Workspace, asked: &GotoDefinitionParams) -> Option<Location> {
    let (analysis, offset) = workspace.cursor(&asked.text_document_position_params)?;
    let span = match analysis.mention_at(offset) {
        Some(mention) => analysis.definition(mention.symbol)?,
        None => {
            let import =
                analysis.module()?.imports.iter().find(|it| it.span.range().contains(&offset))?;
            let text = analysis.program.modules[import.module].text;
            Span { end: text.start, ..text }
        }
    };
    workspace.location(&analysis, span)
}

/// Those of a record or a field include the uses of the functions that are named after it.
pub fn references(workspace: &Workspace, asked: &ReferenceParams) -> Option<Vec<Location>> {
    let (analysis, offset) = workspace.cursor(&asked.text_document_position)?;
    let symbol = analysis.mention_at(offset)?.symbol;
    let (wanted, mut seen, mut found) = (analysis.identity(symbol), HashSet::new(), Vec::new());
    let mut add = |program: &super::analysis::Analysis, span: Span| {
        if seen.insert((program.paths[span.file as usize].clone(), span.start)) {
            found.extend(workspace.location(program, span));
        }
    };
    if let Some(span) = analysis.definition(symbol).filter(|_| asked.context.include_declaration) {
        add(&analysis, span);
    }
    for program in workspace.programs(Some(&analysis), &[analysis.name(symbol)]) {
        for (mention, _) in program.uses(&wanted) {
            let is_foreign = mention.span.file != 0 && program.program.is_in_std(mention.span);
            if !is_foreign && (asked.context.include_declaration || !mention.is_definition) {
                add(&program, mention.span);
            }
        }
    }
    Some(found)
}
