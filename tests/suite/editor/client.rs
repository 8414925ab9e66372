//! Plays an editor.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Stdio};

use serde_json::{Value, json};

use crate::support::{Folder, QSCM};

pub struct Editor {
    pub folder: Folder,
    pub server: Child,
    output: BufReader<ChildStdout>,
    /// The capabilities that the server has announced.
    pub announced: Value,
    buffers: BTreeMap<String, String>,
    /// The latest notification of diagnostics for each URI.
    pub diagnostics: BTreeMap<String, Value>,
}

impl Editor {
    /// Starts an editor that offers all that the server can use.
    pub fn start(files: &[(&str, &str)]) -> Self {
        Self::able(files, all_capabilities())
    }

    pub fn able(files: &[(&str, &str)], capabilities: Value) -> Self {
        Self::in_folder(Folder::with(files), "", capabilities)
    }

    /// `root` is the workspace's folder inside `folder`.
    pub fn in_folder(folder: Folder, root: &str, capabilities: Value) -> Self {
        let mut command = folder.command(QSCM);
        let mut server =
            command.arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let output = BufReader::new(server.stdout.take().unwrap());
        let mut editor = Self {
            folder,
            server,
            output,
            announced: Value::Null,
            buffers: [].into(),
            diagnostics: [].into(),
        };
        let params = json!({"rootUri": editor.uri(root), "capabilities": capabilities});
        editor.announced = editor.ask("initialize", params)["capabilities"].take();
        editor
    }

    /// Only spaces are escaped. A `name` with a `:` is a URI already.
    pub fn uri(&self, name: &str) -> String {
        if name.contains(':') {
            return name.into();
        }
        format!("file://{}", self.folder.path(name).display()).replace(' ', "%20")
    }

    fn name(&self, uri: &str) -> String {
        uri.strip_prefix(&self.uri("")).unwrap_or(uri).replace("%20", " ")
    }

    pub fn send_bytes(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn send(&mut self, body: &str) {
        self.send_bytes(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub fn tell(&mut self, method: &str, params: Value) {
        self.send(&json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string());
    }

    pub fn response(&mut self) -> Value {
        std::iter::repeat_with(|| self.receive()).find(|it| it["method"].is_null()).unwrap()
    }

    pub fn receive(&mut self) -> Value {
        let mut header = String::new();
        while !header.ends_with("\r\n\r\n") {
            assert_ne!(self.output.read_line(&mut header).unwrap(), 0, "the server has ended");
        }
        let mut body = vec![0; header.split_once(':').unwrap().1.trim().parse().unwrap()];
        self.output.read_exact(&mut body).unwrap();
        let message: Value = serde_json::from_slice(&body).unwrap();
        if let Some(uri) = message["params"]["uri"].as_str() {
            self.diagnostics.insert(uri.into(), message["params"].clone());
        }
        message
    }

    /// The result, or else the error.
    pub fn ask(&mut self, method: &str, params: Value) -> Value {
        self.send(
            &json!({"jsonrpc": "2.0", "id": 1, "method": method, "params": params}).to_string(),
        );
        let response = self.response();
        response.get("result").unwrap_or(&response["error"]).clone()
    }

    /// Puts `text` in the buffer, and gives the parameters for a request at its `|`.
    pub fn edit(&mut self, name: &str, marked: &str) -> Value {
        let (before, text) = (marked.split('|').next().unwrap(), marked.replacen('|', "", 1));
        let document =
            json!({"uri": self.uri(name), "version": 1, "languageId": "qscm", "text": text});
        match self.buffers.insert(name.into(), text.clone()) {
            None => self.tell("textDocument/didOpen", json!({"textDocument": document})),
            Some(_) => self.tell(
                "textDocument/didChange",
                json!({"textDocument": document, "contentChanges": [{"text": text}]}),
            ),
        }
        let character = before.rsplit('\n').next().unwrap().encode_utf16().count();
        let position = json!({"line": before.matches('\n').count(), "character": character});
        json!({
            "textDocument": {"uri": self.uri(name)}, "position": position,
            "range": {"start": position, "end": position},
            "context": {"includeDeclaration": true, "diagnostics": [], "triggerKind": 1, "isRetrigger": false},
            "options": {"tabSize": 8, "insertSpaces": true}, "newName": "fresh",
        })
    }

    pub fn close(&mut self, name: &str) {
        self.buffers.remove(name);
        self.tell("textDocument/didClose", json!({"textDocument": {"uri": self.uri(name)}}));
    }

    pub fn at(&mut self, request: &str, marked: &str) -> Value {
        self.at_in("main.qscm", request, marked)
    }

    pub fn at_in(&mut self, name: &str, request: &str, marked: &str) -> Value {
        let params = self.edit(name, marked);
        self.ask(&format!("textDocument/{request}"), params)
    }

    /// Each is `line:column message`, from 0.
    pub fn messages(&mut self, name: &str) -> Vec<String> {
        self.ask("wait", json!({}));
        let latest = self.diagnostics.get(&self.uri(name));
        let all = latest.and_then(|it| it["diagnostics"].as_array()).into_iter().flatten();
        all.map(|it| {
            format!(
                "{} {}",
                start(&it["range"]),
                it["message"].as_str().unwrap().lines().next().unwrap()
            )
        })
        .collect()
    }

    pub fn place(&self, location: &Value) -> String {
        format!("{}:{}", self.name(location["uri"].as_str().unwrap()), start(&location["range"]))
    }

    pub fn places(&self, locations: &Value) -> Vec<String> {
        locations.as_array().unwrap().iter().map(|location| self.place(location)).collect()
    }

    /// The name and the place of each symbol that `workspace/symbol` finds.
    pub fn symbols(&mut self, query: &str) -> Vec<String> {
        let found = self.ask("workspace/symbol", json!({"query": query}));
        let describe = |it: &Value| {
            format!("{} {}", it["name"].as_str().unwrap(), self.place(&it["location"]))
        };
        found.as_array().unwrap().iter().map(describe).collect()
    }

    /// The names of the documents that `edit` changes.
    pub fn changed_names(&self, edit: &Value) -> Vec<String> {
        let changes = edit["changes"].as_object().unwrap_or_else(|| panic!("{edit}"));
        changes.keys().map(|uri| self.name(uri)).collect()
    }

    pub fn applied(&self, name: &str, edits: &Value) -> String {
        let text = self.buffers.get(name).cloned().unwrap_or_else(|| self.folder.read(name));
        let mut units: Vec<_> = text.encode_utf16().collect();
        let offset = |at: &Value| {
            let lines = text.split_inclusive('\n').take(at["line"].as_u64().unwrap() as usize);
            lines.flat_map(str::encode_utf16).count() + at["character"].as_u64().unwrap() as usize
        };
        for edit in edits.as_array().unwrap().iter().rev() {
            let range = offset(&edit["range"]["start"])..offset(&edit["range"]["end"]);
            units.splice(range, edit["newText"].as_str().unwrap().encode_utf16());
        }
        String::from_utf16(&units).unwrap()
    }

    /// The new text of each file that `edit` changes, in the order of their names.
    pub fn changed(&self, edit: &Value) -> Vec<String> {
        let changes = edit["changes"].as_object().unwrap_or_else(|| panic!("{edit}"));
        changes.iter().map(|(uri, edits)| self.applied(&self.name(uri), edits)).collect()
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        self.server.wait().unwrap();
    }
}

pub fn all_capabilities() -> Value {
    let (formats, kinds) = (["markdown", "plaintext"], json!({"valueSet": Vec::from_iter(1..=26)}));
    json!({
        "workspace": {"symbol": {"symbolKind": kinds}},
        "textDocument": {
            "hover": {"contentFormat": formats},
            "completion": {
                "completionItem": {"documentationFormat": formats},
                "completionItemKind": kinds,
            },
            "signatureHelp": {"signatureInformation": {
                "documentationFormat": formats,
                "parameterInformation": {"labelOffsetSupport": true},
            }},
            "documentSymbol": {"hierarchicalDocumentSymbolSupport": true, "symbolKind": kinds},
            "publishDiagnostics": {"relatedInformation": true, "versionSupport": true},
            "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": [""]}}},
            "rename": {"prepareSupport": true},
        },
    })
}

fn start(range: &Value) -> String {
    format!("{}:{}", range["start"]["line"], range["start"]["character"])
}
