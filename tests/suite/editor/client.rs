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
    buffers: BTreeMap<String, String>,
    diagnostics: BTreeMap<String, Value>,
}

impl Editor {
    pub fn start(files: &[(&str, &str)]) -> Self {
        Self::able(files, json!({}))
    }

    pub fn able(files: &[(&str, &str)], capabilities: Value) -> Self {
        let folder = Folder::with(files);
        let mut command = folder.command(QSCM);
        let mut server =
            command.arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let output = BufReader::new(server.stdout.take().unwrap());
        let mut editor =
            Self { folder, server, output, buffers: [].into(), diagnostics: [].into() };
        editor.ask("initialize", json!({"rootUri": editor.uri(""), "capabilities": capabilities}));
        editor
    }

    pub fn uri(&self, name: &str) -> String {
        format!("file://{}", self.folder.path(name).display()).replace(' ', "%20")
    }

    fn name(&self, uri: &str) -> String {
        uri.strip_prefix(&self.uri("")).unwrap().replace("%20", " ")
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
        loop {
            let mut header = String::new();
            while !header.ends_with("\r\n\r\n") {
                assert_ne!(self.output.read_line(&mut header).unwrap(), 0, "the server has ended");
            }
            let mut body = vec![0; header.split_once(':').unwrap().1.trim().parse().unwrap()];
            self.output.read_exact(&mut body).unwrap();
            let message: Value = serde_json::from_slice(&body).unwrap();
            if message["method"].is_null() {
                return message;
            } else if let Some(uri) = message["params"]["uri"].as_str() {
                self.diagnostics.insert(uri.into(), message["params"]["diagnostics"].clone());
            }
        }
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

    pub fn at(&mut self, request: &str, marked: &str) -> Value {
        let params = self.edit("main.qscm", marked);
        self.ask(&format!("textDocument/{request}"), params)
    }

    /// Each is `line:column message`, from 0.
    pub fn messages(&mut self, name: &str) -> Vec<String> {
        self.ask("wait", json!({}));
        let all =
            self.diagnostics.get(&self.uri(name)).and_then(Value::as_array).into_iter().flatten();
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

fn start(range: &Value) -> String {
    format!("{}:{}", range["start"]["line"], range["start"]["character"])
}
