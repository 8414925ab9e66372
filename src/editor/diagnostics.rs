//! Errors and warnings in the editor, and their quick fixes.

use std::collections::BTreeMap;
use std::sync::Arc;

use lsp_types::{DiagnosticSeverity, TextEdit};

use super::analysis::Analysis;
use super::capabilities::Capabilities;
use super::files::View;
use super::protocol::{
    self, CodeAction, CodeActionParams, PublishDiagnosticsParams, RelatedInformation, WorkspaceEdit,
};
use super::uri::{Origin, Uri};
use super::workspace::Workspace;
use crate::syntax::diagnostic::{Diagnostic, Fix, Label};
use crate::syntax::source::Span;
use crate::syntax::token::Lexer;

const QUICK_FIX: &str = "quickfix";

/// The diagnostics that the editor is showing, for each document that has some.
#[derive(Default)]
pub struct Published(BTreeMap<Uri, Vec<protocol::Diagnostic>>);

impl Published {
    /// The notifications that bring the editor up to date. The buffer that was just `checked`
    /// always gets a notification, and any other buffer waits until it is checked itself.
    pub fn update(
        &mut self,
        workspace: &Workspace,
        checked: Option<&Uri>,
    ) -> Vec<PublishDiagnosticsParams> {
        let mut found = current(workspace);
        for uri in self.0.keys().chain(checked) {
            found.entry(uri.clone()).or_default();
        }
        let mut news = Vec::new();
        for (uri, diagnostics) in found {
            let old = self.0.remove(&uri).unwrap_or_default();
            let buffer = workspace.files.buffers.get(&uri);
            if checked == Some(&uri) || buffer.is_none() && old != diagnostics {
                let has_versions = workspace.client.has_diagnostic_versions;
                news.push(PublishDiagnosticsParams {
                    uri: uri.clone(),
                    diagnostics: diagnostics.clone(),
                    version: buffer.filter(|_| has_versions).map(|buffer| buffer.version),
                });
            }
            let shown = if buffer.is_none() || checked == Some(&uri) { diagnostics } else { old };
            if !shown.is_empty() {
                self.0.insert(uri, shown);
            }
        }
        // Opening or closing a file can move its diagnostics to another spelling of its URI. The
        // editor may take both spellings for one document, so the old spelling is cleared first.
        news.sort_by_key(|it| !it.diagnostics.is_empty());
        news
    }
}

/// The diagnostics of every checked buffer, and of the files that are imported but not open.
fn current(workspace: &Workspace) -> BTreeMap<Uri, Vec<protocol::Diagnostic>> {
    let mut found: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (own, analysis) in workspace.checked.iter().filter(|it| !it.1.diagnostics.is_empty()) {
        let view = workspace.files.view_from(own);
        for diagnostic in &analysis.diagnostics {
            let uri = match diagnostic.labels.first().and_then(|it| file_of(analysis, it)) {
                None | Some(0) => Some(own.clone()),
                // An open file gets its diagnostics from its own analysis.
                Some(file) if view.buffer(&analysis.ids[file]).is_some() => None,
                Some(file) => view.uri(&analysis.paths[file], &analysis.ids[file]),
            };
            let Some(uri) = uri else { continue };
            let shown = convert(&workspace.client, view, analysis, diagnostic);
            let all = found.entry(uri).or_default();
            if !all.contains(&shown) {
                all.push(shown);
            }
        }
    }
    found
}

fn file_of(analysis: &Analysis, label: &Label) -> Option<usize> {
    analysis.program.files.iter().position(|file| Arc::ptr_eq(file, &label.file))
}

fn convert(
    client: &Capabilities,
    view: View,
    analysis: &Analysis,
    diagnostic: &Diagnostic,
) -> protocol::Diagnostic {
    let lines = [diagnostic.message()].into_iter().chain(diagnostic.notes());
    let mut lines: Vec<_> = lines.map(String::from).collect();
    let mut related_information = Vec::new();
    for label in diagnostic.labels.iter().skip(1) {
        if !client.has_related_information {
            lines.push(format!("{}: {}", label.file.describe(label.range.start), label.text));
        } else if let Some(file) = file_of(analysis, label)
            && let Some(location) =
                analysis.location(view, Span::new(file as u32, label.range.clone()))
        {
            related_information.push(RelatedInformation { location, message: label.text.clone() });
        }
    }
    let range = |label: &Label| client.units.range(&label.file, label.range.clone());
    protocol::Diagnostic {
        range: diagnostic.labels.first().map(range).unwrap_or_default(),
        severity: if diagnostic.is_warning() {
            DiagnosticSeverity::WARNING
        } else {
            DiagnosticSeverity::ERROR
        },
        source: "qscm",
        message: lines.join("\n"),
        related_information,
    }
}

pub fn quick_fixes(workspace: &Workspace, asked: &CodeActionParams) -> Option<Vec<CodeAction>> {
    let (uri, mut actions) = (&asked.text_document.uri, Vec::<CodeAction>::new());
    let is_wanted = |kinds: &Vec<String>| kinds.iter().any(|it| it == QUICK_FIX || it.is_empty());
    if !workspace.client.has_code_action_literals
        || !asked.context.only.as_ref().is_none_or(is_wanted)
        || uri.origin() == Origin::Foreign
    {
        return Some(actions);
    }
    let (view, analysis) = (workspace.files.view_from(uri), workspace.analysis(uri)?);
    for diagnostic in analysis.diagnostics.iter().filter(|it| !it.fixes.is_empty()) {
        let shown = convert(&workspace.client, view, &analysis, diagnostic);
        let is_here = file_of(&analysis, &diagnostic.labels[0]) == Some(0)
            && shown.range.start <= asked.range.end
            && asked.range.start <= shown.range.end;
        for fix in diagnostic.fixes.iter().filter(|_| is_here) {
            let (title, edit) = match fix {
                Fix::Replace(text) => {
                    (format!("Change to `{text}`"), TextEdit::new(shown.range, text.clone()))
                }
                Fix::Import(module) => {
                    (format!("Import {module}"), import(view, &analysis, module))
                }
            };
            let edit = WorkspaceEdit { changes: [(uri.clone(), vec![edit])].into() };
            if actions.iter().all(|earlier| earlier.edit != edit) {
                actions.push(CodeAction {
                    title,
                    kind: QUICK_FIX,
                    diagnostics: [shown.clone()],
                    edit,
                });
            }
        }
    }
    Some(actions)
}

/// The edit that imports `module`. The import goes among the file's imports of the library, in
/// alphabetical order. In a file with no imports, it goes below the opening comment.
pub fn import(view: View, analysis: &Analysis, module: &str) -> TextEdit {
    let (file, form) = (analysis.file(), format!("(import \"{module}\")"));
    let imports = analysis.module().map_or(&[][..], |own| &own.imports);
    let earlier = imports
        .iter()
        .rfind(|it| it.spelling.starts_with(b"std/") && *it.spelling < *module.as_bytes());
    let (offset, text) = match (earlier, imports.first()) {
        (Some(earlier), _) => {
            let end = earlier.span.range().end;
            let rest = &file.text[end..file.line_at(end).1.end];
            let has_comment = rest.trim_ascii_start().starts_with(b";");
            (if has_comment { end + rest.len() } else { end }, format!("\n{form}"))
        }
        (None, Some(first)) => (first.span.range().start, format!("{form}\n")),
        (None, None) => {
            let mut lexer = Lexer::new(&file.text);
            lexer.skip_preamble();
            let start = lexer.offset;
            lexer.skip_blanks();
            let gap = memchr::memmem::find(&file.text[start..lexer.offset], b"\n\n");
            (gap.map_or(start, |gap| start + gap + 2), format!("{form}\n\n"))
        }
    };
    let range = view.files.units.range(file, offset..offset);
    TextEdit::new(range, text.replace('\n', view.line_ending()))
}
