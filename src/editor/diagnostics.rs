//! Errors and warnings in the editor, and their quick fixes.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lsp_types::{
    CodeAction, CodeActionKind, CodeActionParams, DiagnosticRelatedInformation, DiagnosticSeverity,
    Location, PublishDiagnosticsParams, TextEdit, Uri, WorkspaceEdit,
};

use super::analysis::Analysis;
use super::workspace::Workspace;
use crate::syntax::diagnostic::{Diagnostic, Fix, Label};
use crate::syntax::token::Lexer;

/// What the editor is showing for each file.
#[derive(Default)]
pub struct Published(BTreeMap<PathBuf, (Uri, Vec<lsp_types::Diagnostic>)>);

impl Published {
    /// Gives what has changed, and in any case the news of the buffer that was just `checked`.
    pub fn update(
        &mut self,
        workspace: &Workspace,
        checked: Option<&Path>,
    ) -> Vec<PublishDiagnosticsParams> {
        let mut found: BTreeMap<PathBuf, Vec<_>> =
            self.0.keys().map(|path| (path.clone(), Vec::new())).collect();
        for (own, buffer) in &workspace.buffers {
            found.entry(own.clone()).or_default();
            let Some(analysis) = &buffer.analysis else { continue };
            for diagnostic in &analysis.diagnostics {
                let path = diagnostic
                    .labels
                    .first()
                    .and_then(|label| path_of(analysis, label))
                    .unwrap_or(own);
                // A buffer speaks for itself.
                if path == own || !workspace.buffers.contains_key(path) {
                    let (shown, all) = (
                        convert(workspace, analysis, diagnostic),
                        found.entry(path.into()).or_default(),
                    );
                    if !all.contains(&shown) {
                        all.push(shown);
                    }
                }
            }
        }
        let mut news = Vec::new();
        for (path, diagnostics) in found {
            let (old, buffer) = (self.0.remove(&path), workspace.buffers.get(&path));
            let is_same =
                old.as_ref().map_or(diagnostics.is_empty(), |(_, old)| *old == diagnostics);
            let uri = buffer.map(|it| it.uri.clone()).or(old.map(|(uri, _)| uri));
            let Some(uri) = uri.or_else(|| workspace.uri(&path)) else { continue };
            if checked == Some(&path) || !is_same && buffer.is_none() {
                let version = buffer.map(|buffer| buffer.version);
                news.push(PublishDiagnosticsParams::new(uri.clone(), diagnostics.clone(), version));
            }
            if !diagnostics.is_empty() {
                self.0.insert(path, (uri, diagnostics));
            }
        }
        news
    }
}

fn path_of<'a>(analysis: &'a Analysis, label: &Label) -> Option<&'a Path> {
    let file = analysis.program.files.iter().position(|file| Arc::ptr_eq(file, &label.file))?;
    Some(&analysis.paths[file])
}

fn convert(
    workspace: &Workspace,
    analysis: &Analysis,
    diagnostic: &Diagnostic,
) -> lsp_types::Diagnostic {
    let range = |label: &Label| workspace.units.range(&label.file, label.range.clone());
    let related = diagnostic.labels.iter().skip(1).filter_map(|label| {
        let location = Location::new(workspace.uri(path_of(analysis, label)?)?, range(label));
        Some(DiagnosticRelatedInformation { location, message: label.text.clone() })
    });
    let lines: Vec<_> = [diagnostic.message()].into_iter().chain(diagnostic.notes()).collect();
    lsp_types::Diagnostic {
        range: diagnostic.labels.first().map(range).unwrap_or_default(),
        severity: Some(if diagnostic.is_warning() {
            DiagnosticSeverity::WARNING
        } else {
            DiagnosticSeverity::ERROR
        }),
        source: Some("qscm".into()),
        message: lines.join("\n"),
        related_information: Some(related.collect::<Vec<_>>()).filter(|all| !all.is_empty()),
        ..Default::default()
    }
}

pub fn quick_fixes(workspace: &Workspace, asked: &CodeActionParams) -> Option<Vec<CodeAction>> {
    let (uri, mut actions) = (&asked.text_document.uri, Vec::<CodeAction>::new());
    let analysis = workspace.analysis(uri)?;
    for diagnostic in analysis.diagnostics.iter().filter(|it| !it.fixes.is_empty()) {
        let shown = convert(workspace, &analysis, diagnostic);
        let is_here = Arc::ptr_eq(&diagnostic.labels[0].file, &analysis.program.files[0])
            && shown.range.start <= asked.range.end
            && asked.range.start <= shown.range.end;
        for fix in diagnostic.fixes.iter().filter(|_| is_here) {
            let (title, edit) = match fix {
                Fix::Replace(text) => {
                    (format!("Change to `{text}`"), TextEdit::new(shown.range, text.clone()))
                }
                Fix::Import(module) => {
                    (format!("Import {module}"), import(workspace, &analysis, module))
                }
            };
            let action = CodeAction {
                title,
                kind: Some(CodeActionKind::QUICKFIX),
                diagnostics: Some(vec![shown.clone()]),
                edit: Some(WorkspaceEdit::new([(uri.clone(), vec![edit])].into())),
                ..Default::default()
            };
            if actions.iter().all(|earlier| earlier.edit != action.edit) {
                actions.push(action);
            }
        }
    }
    Some(actions)
}

/// Adds an import among the library's, in order, or else below the file's opening comment.
pub fn import(workspace: &Workspace, analysis: &Analysis, module: &str) -> TextEdit {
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
    let ending =
        workspace.buffers.get(&analysis.paths[0]).map_or("\n", |buffer| buffer.line_ending);
    TextEdit::new(workspace.units.range(file, offset..offset), text.replace('\n', ending))
}
