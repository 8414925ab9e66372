//! The names that can be written at the cursor.

use std::collections::HashSet;
use std::ops::Range;

use lsp_types::{CompletionItem, CompletionItemKind as Kind, CompletionTextEdit, TextEdit};

use super::analysis::Analysis;
use super::capabilities::Capabilities;
use super::description::{Describer, Description, tokens_up_to};
use super::diagnostics;
use super::files::View;
use super::protocol::CursorParams;
use super::workspace::Workspace;
use crate::syntax::mentions::Symbol;
use crate::syntax::primitive::Primitive;
use crate::syntax::rejection::Reason;
use crate::syntax::text::readable;
use crate::syntax::token::Token;
use crate::syntax::{stdlib, words};

pub fn complete(workspace: &Workspace, asked: &CursorParams) -> Option<Vec<CompletionItem>> {
    let (analysis, offset) = workspace.cursor(asked)?;
    let view = workspace.files.view_from(&asked.text_document.uri);
    let text = &analysis.file().text;
    let mut tokens = tokens_up_to(text, offset);
    tokens.retain(|(_, range)| range.start < offset);
    let (start, mut items) = match tokens.as_slice() {
        [
            ..,
            (_, word),
            (Token::String(_) | Token::Malformed(Reason::UnendedString, _), string),
        ] if offset < string.end
            || string.end == text.len() && !text.ends_with(b"\"")
            || string.len() == 1 =>
        {
            (
                string.start + 1,
                if text[word.clone()] == *b"import" { modules(&analysis) } else { Vec::new() },
            )
        }
        [.., (Token::Name, name)] if offset <= name.end => {
            (name.start, names(workspace, view, &analysis, offset))
        }
        [.., (token, range)]
            if offset <= range.end && !matches!(token, Token::Open | Token::Close) =>
        {
            return None;
        }
        rest if is_in_comment(text, rest.last().map_or(0, |(_, it)| it.end)..offset) => {
            return None;
        }
        _ => (offset, names(workspace, view, &analysis, offset)),
    };
    // Each item says which text it replaces, because an editor would end the word at `-` or `?`.
    let range = workspace
        .client
        .units
        .range(analysis.file(), start.max(analysis.file().line_at(offset).1.start)..offset);
    for (item, rank) in items.iter_mut().zip(0..) {
        item.text_edit = Some(CompletionTextEdit::Edit(TextEdit::new(range, item.label.clone())));
        // The protocol's first version had no structs, so an editor must offer that kind.
        if item.kind == Some(Kind::STRUCT)
            && !workspace.client.completion_kinds.contains(&Kind::STRUCT)
        {
            item.kind = Some(Kind::CLASS);
        }
        item.sort_text = Some(format!("{rank:06}"));
    }
    Some(items)
}

fn is_in_comment(text: &[u8], gap: Range<usize>) -> bool {
    text[gap].iter().rev().take_while(|byte| **byte != b'\n').any(|byte| *byte == b';')
}

fn modules(analysis: &Analysis) -> Vec<CompletionItem> {
    let own = &analysis.paths[0];
    let beside =
        own.parent().and_then(|folder| folder.read_dir().ok()).into_iter().flatten().flatten();
    let beside = beside
        .filter(|entry| entry.path() != *own)
        .filter_map(|entry| Some(entry.file_name().to_str()?.strip_suffix(".qscm")?.to_owned()));
    let item = |label| CompletionItem { label, kind: Some(Kind::MODULE), ..Default::default() };
    stdlib::names().map(String::from).chain(beside).map(item).collect()
}

fn item(
    client: &Capabilities,
    name: &[u8],
    kind: Kind,
    description: &Description,
) -> CompletionItem {
    CompletionItem {
        label: readable(name),
        kind: Some(kind),
        detail: Some(description.usage.clone()),
        documentation: description.documentation(&client.completion_format),
        ..Default::default()
    }
}

fn items(
    client: &Capabilities,
    analysis: &Analysis,
    symbols: impl IntoIterator<Item = Symbol>,
) -> Vec<CompletionItem> {
    let describer = Describer::new(analysis);
    let item_for = |symbol| {
        let description = describer.describe(symbol);
        let kind = match symbol {
            Symbol::Record(_) => Kind::STRUCT,
            _ if description.is_function() => Kind::FUNCTION,
            _ => Kind::VARIABLE,
        };
        item(client, analysis.name(symbol), kind, &description)
    };
    symbols.into_iter().map(item_for).collect()
}

/// The locals in scope at `offset`. The resolver reports them for a name in a well-formed
/// expression, so this inserts a name there, with more parts if the form around it needs them.
fn locals(
    client: &Capabilities,
    view: View,
    analysis: &Analysis,
    offset: usize,
) -> Option<Vec<CompletionItem>> {
    let (path, (before, after)) = (&analysis.paths[0], analysis.file().text.split_at(offset));
    ["x", "x 0", "x) 0"].into_iter().find_map(|filler| {
        let texts = [(analysis.ids[0].clone(), [before, filler.as_bytes(), after].concat())].into();
        let filled = Analysis::edited(view, path, &texts, Some(offset));
        let mut visible = filled.visible.clone()?;
        visible.sort_unstable_by(|a, b| b.cmp(a));
        Some(items(client, &filled, visible.into_iter().map(Symbol::Local)))
    })
}

/// The names in the nearest scope come first. The library's other names come last, each with an
/// edit that adds its import.
fn names(
    workspace: &Workspace,
    view: View,
    analysis: &Analysis,
    offset: usize,
) -> Vec<CompletionItem> {
    let client = &workspace.client;
    let mut all = locals(client, view, analysis, offset).unwrap_or_default();
    let primitives = Primitive::ALL.iter().filter(|it| !stdlib::is_internal(it.name().as_bytes()));
    let (prefixes, symbols): (Vec<_>, Vec<_>) = analysis.in_scope().into_iter().unzip();
    all.extend(
        items(client, analysis, symbols)
            .into_iter()
            .zip(prefixes)
            .map(|(item, prefix)| CompletionItem { label: readable(prefix) + &item.label, ..item }),
    );
    all.extend(items(client, analysis, primitives.map(|it| Symbol::Primitive(*it))));
    all.extend(
        words::all().filter_map(|word| {
            Some(item(client, word, Kind::KEYWORD, &Description::built_in(word)?))
        }),
    );
    let library = workspace.library();
    for module in library
        .program
        .modules
        .iter()
        .filter(|it| it.is_std() && !stdlib::is_part(it.name.as_bytes()))
    {
        let public = module
            .public_globals()
            .map(Symbol::Global)
            .filter(|it| !stdlib::is_internal(library.name(*it)));
        let import = diagnostics::import(view, analysis, &module.name);
        all.extend(items(client, library, public).into_iter().map(|item| CompletionItem {
            detail: item.detail.map(|usage| format!("{usage}, from {}", module.name)),
            additional_text_edits: Some(vec![import.clone()]),
            ..item
        }));
    }
    let mut seen = HashSet::new();
    all.retain(|item| seen.insert((item.label.clone(), item.kind == Some(Kind::STRUCT))));
    all
}
