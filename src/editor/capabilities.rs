//! What the editor and the server tell each other that they can do. The server uses an optional
//! part of the protocol only if the editor has offered it.

use lsp_types::{CompletionItemKind, MarkupKind, SymbolKind};
use serde::Deserialize;
use serde_json::{Value, json};

use super::positions::Units;

const TOKEN_KINDS: [&str; 9] = [
    "keyword",
    "function",
    "variable",
    "parameter",
    "struct",
    "property",
    "string",
    "number",
    "comment",
];
const TOKEN_MODIFIERS: [&str; 2] = ["definition", "defaultLibrary"];

pub struct Capabilities {
    pub units: Units,
    pub hover_format: MarkupKind,
    pub completion_format: MarkupKind,
    pub signature_format: MarkupKind,
    /// Whether a parameter may be given by its offsets in the signature, instead of by its name.
    pub has_label_offsets: bool,
    pub has_nested_symbols: bool,
    pub document_symbol_kinds: Vec<SymbolKind>,
    pub workspace_symbol_kinds: Vec<SymbolKind>,
    pub completion_kinds: Vec<CompletionItemKind>,
    pub has_related_information: bool,
    pub has_diagnostic_versions: bool,
    /// Whether a code action may hold an edit, instead of naming a command.
    pub has_code_action_literals: bool,
    has_prepare_rename: bool,
    /// The legend of semantic tokens. A token gives its kind and modifiers as indexes into these.
    pub token_kinds: Vec<&'static str>,
    pub token_modifiers: Vec<&'static str>,
}

impl Capabilities {
    /// A capability that is missing from `offered`, or malformed, counts as not offered.
    pub fn new(offered: &Value) -> Self {
        let document = &offered["textDocument"];
        let signature = &document["signatureHelp"]["signatureInformation"];
        let (completion, symbols) = (&document["completion"], &document["documentSymbol"]);
        let (diagnostics, tokens) = (&document["publishDiagnostics"], &document["semanticTokens"]);
        let units = list::<String>(&offered["general"]["positionEncodings"])
            .iter()
            .find_map(|name| Units::ALL.into_iter().find(|units| name == units.name()));
        Self {
            units: units.unwrap_or(Units::Utf16),
            hover_format: format(&document["hover"]["contentFormat"]),
            completion_format: format(&completion["completionItem"]["documentationFormat"]),
            signature_format: format(&signature["documentationFormat"]),
            has_label_offsets: signature["parameterInformation"]["labelOffsetSupport"] == true,
            has_nested_symbols: symbols["hierarchicalDocumentSymbolSupport"] == true,
            document_symbol_kinds: list(&symbols["symbolKind"]["valueSet"]),
            workspace_symbol_kinds: list(&offered["workspace"]["symbol"]["symbolKind"]["valueSet"]),
            completion_kinds: list(&completion["completionItemKind"]["valueSet"]),
            has_related_information: diagnostics["relatedInformation"] == true,
            has_diagnostic_versions: diagnostics["versionSupport"] == true,
            has_code_action_literals: document["codeAction"]["codeActionLiteralSupport"]
                .is_object(),
            has_prepare_rename: document["rename"]["prepareSupport"] == true,
            token_kinds: legend(&TOKEN_KINDS, &tokens["tokenTypes"]),
            token_modifiers: legend(&TOKEN_MODIFIERS, &tokens["tokenModifiers"]),
        }
    }

    /// The server's answer to `initialize`.
    pub fn announcement(&self) -> Value {
        let legend =
            json!({"tokenTypes": self.token_kinds, "tokenModifiers": self.token_modifiers});
        let rename =
            if self.has_prepare_rename { json!({"prepareProvider": true}) } else { json!(true) };
        let code_actions = if self.has_code_action_literals {
            json!({"codeActionKinds": ["quickfix"]})
        } else {
            json!(false)
        };
        json!({
            "serverInfo": {"name": "qscm", "version": env!("CARGO_PKG_VERSION")},
            "capabilities": {
                "positionEncoding": self.units.name(),
                "textDocumentSync": {"openClose": true, "change": 2, "save": true},
                "workspace": {"workspaceFolders": {"supported": true, "changeNotifications": true}},
                "definitionProvider": true,
                "referencesProvider": true,
                "renameProvider": rename,
                "hoverProvider": true,
                "signatureHelpProvider": {"triggerCharacters": [" "]},
                "completionProvider": {"triggerCharacters": ["(", "/"]},
                "documentSymbolProvider": true,
                "workspaceSymbolProvider": true,
                "documentFormattingProvider": true,
                "semanticTokensProvider": {"legend": legend, "full": true},
                "codeActionProvider": code_actions,
            },
        })
    }
}

/// The items of a JSON array that are a `T`.
pub fn list<'v, T: Deserialize<'v>>(array: &'v Value) -> Vec<T> {
    array.as_array().into_iter().flatten().filter_map(|item| T::deserialize(item).ok()).collect()
}

/// The editor lists the formats of text that it shows, with its favourite first.
fn format(offered: &Value) -> MarkupKind {
    list(offered).into_iter().next().unwrap_or(MarkupKind::PlainText)
}

/// An editor that asks for semantic tokens without listing the names that it knows gets them all.
fn legend(names: &[&'static str], offered: &Value) -> Vec<&'static str> {
    let known = list::<&str>(offered);
    names.iter().copied().filter(|name| !offered.is_array() || known.contains(name)).collect()
}
