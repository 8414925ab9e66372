//! The symbols of one document: its definitions, the fields of its records, and its tests.

use lsp_types::DocumentSymbol;
use serde::Serialize;

use super::analysis::Analysis;
use super::definitions::{Definition, Kind, TopLevel};
use super::description::Describer;
use super::protocol::{DocumentParams, Location, SymbolInformation};
use super::uri::Uri;
use super::workspace::Workspace;

#[derive(Serialize)]
#[serde(untagged)]
pub enum Outline {
    Nested(Vec<DocumentSymbol>),
    Flat(Vec<SymbolInformation>),
}

pub fn of_document(workspace: &Workspace, asked: &DocumentParams) -> Option<Outline> {
    let uri = &asked.text_document.uri;
    let analysis = workspace.analysis(uri)?;
    let top_level = TopLevel::read(&analysis.file().text, analysis.module()?.text.range());
    let describer = Describer::new(&analysis);
    // Only the analysis knows whether an import has made a word such as `test` an ordinary name.
    let is_call = |it: &Definition| {
        analysis
            .mention_at(it.word_start)
            .is_some_and(|word| word.span.range().start == it.word_start && !word.is_definition)
    };
    let definitions = top_level.definitions.iter().filter(|it| !is_call(it));
    let symbols = definitions.map(|it| symbol(workspace, &analysis, &describer, it));
    Some(if workspace.client.has_nested_symbols {
        Outline::Nested(symbols.collect())
    } else {
        Outline::Flat(symbols.flat_map(|symbol| flatten(symbol, None, uri)).collect())
    })
}

fn symbol(
    workspace: &Workspace,
    analysis: &Analysis,
    describer: &Describer,
    definition: &Definition,
) -> DocumentSymbol {
    let (client, is_record) = (&workspace.client, definition.kind == Kind::Record);
    let usage = matches!(definition.kind, Kind::Function | Kind::Variable)
        .then(|| analysis.mention_at(definition.name_range.start))
        .flatten()
        .map(|mention| describer.describe(mention.symbol))
        .filter(|description| description.is_function())
        .map(|description| description.usage);
    let kind = if usage.is_some() { Kind::Function } else { definition.kind };
    let fields = definition.fields.iter().map(|it| symbol(workspace, analysis, describer, it));
    #[expect(deprecated, reason = "the field cannot be left out")]
    DocumentSymbol {
        name: definition.name.clone(),
        detail: usage,
        kind: kind.for_editor(&client.document_symbol_kinds),
        tags: None,
        deprecated: None,
        range: client.units.range(analysis.file(), definition.form.clone()),
        selection_range: client.units.range(analysis.file(), definition.name_range.clone()),
        children: is_record.then(|| fields.collect()),
    }
}

/// A symbol and then its children, each of which names the symbol as its container.
fn flatten(symbol: DocumentSymbol, container: Option<&str>, uri: &Uri) -> Vec<SymbolInformation> {
    let mut flat = vec![SymbolInformation {
        name: symbol.name.clone(),
        kind: symbol.kind,
        location: Location { uri: uri.clone(), range: symbol.range },
        container_name: container.map(String::from),
    }];
    for child in symbol.children.into_iter().flatten() {
        flat.extend(flatten(child, Some(&symbol.name), uri));
    }
    flat
}
