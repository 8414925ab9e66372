//! The language server. It only ever reads source: it runs no program and no C compiler.

mod analysis;
mod built_ins;
mod completion;
mod description;
mod diagnostics;
mod formatting;
mod navigation;
mod outline;
mod positions;
mod rename;
mod semantic_tokens;
mod transport;
mod workspace;

use std::io::{self, BufReader, Read, Write};
use std::sync::mpsc;

use lsp_server::{ErrorCode, Message, Notification, Response};
use lsp_types::notification::{self, Notification as _};
use lsp_types::request::{self, Request};
use serde_json::{Value, json};

use crate::Error;
use diagnostics::Published;
use workspace::Workspace;

type Refusal = (ErrorCode, String);

/// Speaks the Language Server Protocol until `exit` or the end of `input`. Gives whether the editor
/// had asked for `shutdown` by then.
pub fn serve_editor(input: impl Read + Send + 'static, output: impl Write) -> Result<bool, Error> {
    let (sender, messages) = mpsc::channel();
    let reader = std::thread::Builder::new().spawn(move || {
        let mut input = BufReader::new(input);
        while transport::read(&mut input).is_some_and(|message| sender.send(message).is_ok()) {}
    });
    reader.map_err(|error| Error::io("start a thread", &error))?;
    let mut server =
        Server { output, workspace: None, published: Published::default(), is_shut_down: false };
    server.serve(&messages).map_err(|error| Error::io("write to the editor", &error))?;
    Ok(server.is_shut_down)
}

struct Server<W> {
    output: W,
    workspace: Option<Workspace>,
    published: Published,
    is_shut_down: bool,
}

impl<W: Write> Server<W> {
    fn serve(&mut self, messages: &mpsc::Receiver<Result<Message, Value>>) -> io::Result<()> {
        loop {
            // Edits that have queued up are checked only once.
            let waiting = messages.try_recv().ok();
            if waiting.is_none() {
                self.refresh()?;
            }
            match waiting.or_else(|| messages.recv().ok()) {
                None => return self.refresh(),
                Some(Ok(Message::Notification(it))) if it.method == "exit" => return Ok(()),
                Some(Ok(Message::Notification(it))) => self.notice(it)?,
                Some(Ok(Message::Request(request))) => {
                    self.refresh()?;
                    let response = match self.answer(&request.method, request.params) {
                        Ok(result) => Response::new_ok(request.id, result),
                        Err((code, why)) => Response::new_err(request.id, code as i32, why),
                    };
                    Message::from(response).write(&mut self.output)?;
                }
                Some(Ok(Message::Response(_))) => {}
                Some(Err(complaint)) => transport::write(&complaint, &mut self.output)?,
            }
        }
    }

    fn tell(&mut self, method: &str, parameters: impl serde::Serialize) -> io::Result<()> {
        Message::from(Notification::new(method.into(), parameters)).write(&mut self.output)
    }

    fn refresh(&mut self) -> io::Result<()> {
        while let Some(workspace) = &mut self.workspace {
            let checked = workspace.check_next();
            for news in self.published.update(workspace, checked.as_deref()) {
                self.tell(notification::PublishDiagnostics::METHOD, news)?;
            }
            if checked.is_none() {
                break;
            }
        }
        Ok(())
    }

    fn notice(&mut self, Notification { method, params }: Notification) -> io::Result<()> {
        let Some(workspace) = &mut self.workspace else { return Ok(()) };
        let noticed = match &*method {
            "textDocument/didOpen" => parse(params).map(|it| workspace.open(it)),
            "textDocument/didChange" => parse(params).map(|it| workspace.change(it)),
            "textDocument/didClose" => parse(params).map(|it| workspace.close(&it)),
            "workspace/didChangeWorkspaceFolders" => {
                parse(params).map(|it| workspace.change_roots(&it))
            }
            _ => Ok(()),
        };
        let Err((_, why)) = noticed else { return Ok(()) };
        self.tell("window/logMessage", json!({"type": 1, "message": format!("{method}: {why}")}))
    }

    fn answer(&mut self, method: &str, parameters: Value) -> Result<Value, Refusal> {
        let refuse = |code, why: &str| Err((code, why.into()));
        match (&self.workspace, method) {
            _ if self.is_shut_down => refuse(ErrorCode::InvalidRequest, "the server is shut down"),
            (None, "initialize") => {
                Ok(capabilities(self.workspace.insert(Workspace::new(&parameters))))
            }
            (None, _) => refuse(ErrorCode::ServerNotInitialized, "`initialize` comes first"),
            (Some(_), "initialize") => {
                refuse(ErrorCode::InvalidRequest, "`initialize` comes only once")
            }
            (Some(_), "shutdown") => {
                self.is_shut_down = true;
                Ok(Value::Null)
            }
            (Some(workspace), _) => query(workspace, method, parameters),
        }
    }
}

fn parse<T: serde::de::DeserializeOwned>(parameters: Value) -> Result<T, Refusal> {
    serde_json::from_value(parameters)
        .map_err(|error| (ErrorCode::InvalidParams, error.to_string()))
}

fn query(workspace: &Workspace, method: &str, parameters: Value) -> Result<Value, Refusal> {
    macro_rules! ask {
        ($handler:path) => {
            $handler(workspace, &parse(parameters)?)
        };
    }
    let refused = |why| (ErrorCode::RequestFailed, why);
    Ok(match method {
        request::GotoDefinition::METHOD => json!(ask!(navigation::definition)),
        request::References::METHOD => json!(ask!(navigation::references)),
        request::PrepareRenameRequest::METHOD => json!(ask!(rename::prepare).map_err(refused)?),
        request::Rename::METHOD => json!(ask!(rename::rename).map_err(refused)?),
        request::HoverRequest::METHOD => json!(ask!(description::hover)),
        request::SignatureHelpRequest::METHOD => json!(ask!(description::signature_help)),
        request::Completion::METHOD => json!(ask!(completion::complete)),
        request::DocumentSymbolRequest::METHOD => json!(ask!(outline::of_document)),
        request::WorkspaceSymbolRequest::METHOD => json!(ask!(outline::of_workspace)),
        request::Formatting::METHOD => json!(ask!(formatting::edits)),
        request::SemanticTokensFullRequest::METHOD => json!(ask!(semantic_tokens::of_document)),
        request::CodeActionRequest::METHOD => json!(ask!(diagnostics::quick_fixes)),
        _ => return Err((ErrorCode::MethodNotFound, format!("there is no request `{method}`"))),
    })
}

fn capabilities(workspace: &Workspace) -> Value {
    let legend =
        json!({"tokenTypes": semantic_tokens::KINDS, "tokenModifiers": semantic_tokens::MODIFIERS});
    json!({
        "serverInfo": {"name": "qscm", "version": env!("CARGO_PKG_VERSION")},
        "capabilities": {
            "positionEncoding": workspace.units.name(),
            "textDocumentSync": {"openClose": true, "change": 2, "save": true},
            "workspace": {"workspaceFolders": {"supported": true, "changeNotifications": true}},
            "definitionProvider": true,
            "referencesProvider": true,
            "renameProvider": {"prepareProvider": true},
            "hoverProvider": true,
            "signatureHelpProvider": {"triggerCharacters": [" "]},
            "completionProvider": {"triggerCharacters": ["(", "/"]},
            "documentSymbolProvider": true,
            "workspaceSymbolProvider": true,
            "documentFormattingProvider": true,
            "semanticTokensProvider": {"legend": legend, "full": true},
            "codeActionProvider": {"codeActionKinds": ["quickfix"]},
        },
    })
}
