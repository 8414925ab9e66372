//! The definitions and tests at the top level of a file.

use std::collections::HashSet;

use lsp_types::{
    DocumentSymbol, DocumentSymbolParams, Location, SymbolKind, WorkspaceSymbolParams,
};
use serde_json::{Value, json};

use super::analysis::Analysis;
use super::description::Describer;
use super::workspace::Workspace;
use crate::syntax::ast::{ExprKind, Module};
use crate::syntax::mentions::Symbol;
use crate::syntax::source::Span;
use crate::syntax::text::readable;

pub fn of_document(
    workspace: &Workspace,
    asked: &DocumentSymbolParams,
) -> Option<Vec<DocumentSymbol>> {
    let analysis = workspace.analysis(&asked.text_document.uri)?;
    Some(of_module(workspace, &analysis, &Describer::new(&analysis), analysis.module()?))
}

pub fn of_workspace(workspace: &Workspace, asked: &WorkspaceSymbolParams) -> Vec<Value> {
    let (query, mut seen, mut found) = (asked.query.to_lowercase(), HashSet::new(), Vec::new());
    for analysis in workspace.programs(None, &[b"("]) {
        let describer = Describer::new(&analysis);
        for module in analysis.program.modules.iter().filter(|module| !module.is_std()) {
            let path = &analysis.paths[module.text.file as usize];
            let is_new = seen.insert((path.clone(), module.text.start));
            let Some(uri) = workspace.uri(path).filter(|_| is_new) else { continue };
            for symbol in of_module(workspace, &analysis, &describer, module) {
                if symbol.name.to_lowercase().contains(&query) {
                    let location = Location::new(uri.clone(), symbol.selection_range);
                    found.push(
                        json!({"name": symbol.name, "kind": symbol.kind, "location": location}),
                    );
                }
            }
        }
    }
    found
}

fn of_module(
    workspace: &Workspace,
    analysis: &Analysis,
    describer: &Describer,
    module: &Module,
) -> Vec<DocumentSymbol> {
    let program = &analysis.program;
    let range =
        |span: Span| workspace.units.range(&program.files[span.file as usize], span.range());
    #[expect(deprecated, reason = "the field cannot be left out")]
    let entry = |name: &[u8], kind, form, selected| DocumentSymbol {
        name: readable(name),
        detail: None,
        kind,
        tags: None,
        deprecated: None,
        range: range(form),
        selection_range: range(selected),
        children: None,
    };
    let mut symbols = Vec::new();
    for form in module.forms.iter().flat_map(|form| form.definitions()) {
        let ExprKind::Def(id, _) = form.kind else { continue };
        let symbol = Symbol::Global(id);
        let is_first = |name: &Span| {
            !analysis.derived.contains_key(&id) && form.span.range().contains(&name.range().start)
        };
        if let Some(name) = analysis.definition(symbol).filter(is_first) {
            let description = describer.describe(symbol);
            let kind =
                if description.is_function() { SymbolKind::FUNCTION } else { SymbolKind::VARIABLE };
            let detail = description.is_function().then_some(description.usage);
            symbols.push(DocumentSymbol {
                detail,
                ..entry(analysis.name(symbol), kind, form.span, name)
            });
        }
    }
    for &id in &module.records {
        let record = &program.records[id];
        let fields = record.fields.iter().enumerate().filter_map(|(index, field)| {
            let name = analysis.definition(Symbol::Field(id, index))?;
            Some(entry(&field.name, SymbolKind::FIELD, name, name))
        });
        let name = analysis.definition(Symbol::Record(id)).unwrap_or(record.span);
        symbols.push(DocumentSymbol {
            children: Some(fields.collect()),
            ..entry(&record.name, SymbolKind::STRUCT, record.span, name)
        });
    }
    let tests = module.tests.iter();
    symbols.extend(
        tests.map(|it| entry(&[b"test ", &*it.name].concat(), SymbolKind::EVENT, it.span, it.span)),
    );
    symbols.sort_by_key(|symbol| symbol.range.start);
    symbols
}
