//! The parts of the protocol that hold a URI. They replace those of `lsp_types`, whose URIs are too
//! strict (see [`super::uri`]), and have only the fields that the server uses.

use std::collections::BTreeMap;

use lsp_types::{
    DiagnosticSeverity, Position, Range, ReferenceContext, SymbolKind,
    TextDocumentContentChangeEvent, TextEdit,
};
use serde::{Deserialize, Serialize};

use super::uri::Uri;

/// A document or a folder.
#[derive(Deserialize)]
pub struct Named {
    pub uri: Uri,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct DocumentParams {
    pub text_document: Named,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct CursorParams {
    pub text_document: Named,
    pub position: Position,
}

#[derive(Deserialize)]
pub struct ReferenceParams {
    #[serde(flatten)]
    pub cursor: CursorParams,
    pub context: ReferenceContext,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct RenameParams {
    #[serde(flatten)]
    pub cursor: CursorParams,
    pub new_name: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct CodeActionParams {
    pub text_document: Named,
    pub range: Range,
    pub context: CodeActionContext,
}

#[derive(Deserialize)]
pub struct CodeActionContext {
    /// The kinds of action that the editor wants, if it does not want all of them.
    pub only: Option<Vec<String>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct OpenParams {
    pub text_document: OpenedDocument,
}

#[derive(Deserialize)]
pub struct OpenedDocument {
    pub uri: Uri,
    pub version: i32,
    pub text: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct ChangeParams {
    pub text_document: ChangedDocument,
    pub content_changes: Vec<TextDocumentContentChangeEvent>,
}

#[derive(Deserialize)]
pub struct ChangedDocument {
    pub uri: Uri,
    pub version: i32,
}

#[derive(Deserialize)]
pub struct FoldersParams {
    pub event: FoldersChange,
}

#[derive(Deserialize)]
pub struct FoldersChange {
    pub added: Vec<Named>,
    pub removed: Vec<Named>,
}

#[derive(Clone, PartialEq, Serialize)]
pub struct Location {
    pub uri: Uri,
    pub range: Range,
}

#[derive(Default, PartialEq, Serialize)]
pub struct WorkspaceEdit {
    pub changes: BTreeMap<Uri, Vec<TextEdit>>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct SymbolInformation {
    pub name: String,
    pub kind: SymbolKind,
    pub location: Location,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub container_name: Option<String>,
}

#[derive(Clone, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Diagnostic {
    pub range: Range,
    pub severity: DiagnosticSeverity,
    pub source: &'static str,
    pub message: String,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub related_information: Vec<RelatedInformation>,
}

#[derive(Clone, PartialEq, Serialize)]
pub struct RelatedInformation {
    pub location: Location,
    pub message: String,
}

#[derive(Serialize)]
pub struct PublishDiagnosticsParams {
    pub uri: Uri,
    pub diagnostics: Vec<Diagnostic>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub version: Option<i32>,
}

#[derive(Serialize)]
pub struct CodeAction {
    pub title: String,
    pub kind: &'static str,
    pub diagnostics: [Diagnostic; 1],
    pub edit: WorkspaceEdit,
}
