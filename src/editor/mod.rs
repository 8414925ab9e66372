//! The language server. It only ever reads source: it runs no program and no C compiler.
//!
//! One thread reads messages into a queue, and the caller's thread answers them in order. The
//! modules form layers: `files` has the text of each file, `analysis` resolves one program from
//! those texts, `workspace` keeps the analyses, and each feature has a module on top of that.

mod analysis;
mod buffer;
mod built_ins;
mod cancellation;
mod capabilities;
mod completion;
mod definitions;
mod description;
mod diagnostics;
mod discovery;
mod file_id;
mod files;
mod formatting;
mod manual;
mod navigation;
mod outline;
mod positions;
mod protocol;
mod rename;
mod semantic_tokens;
mod shebang;
mod symbol_index;
mod transport;
mod uri;
mod workspace;

use std::io::{self, BufReader, Read, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};
use std::time::Duration;

use lsp_server::{ErrorCode, Message, Notification, Response};
use lsp_types::notification::{self, Notification as _};
use lsp_types::request::{self, Request};
use serde_json::{Value, json};

use crate::Error;
use crate::syntax::kinds::Effort;
use cancellation::{Cancellation, PendingRequests};
use diagnostics::Published;
pub(crate) use manual::describe;
use protocol::{DocumentParams, FoldersParams, OpenParams};
use symbol_index::SymbolIndex;
use uri::Uri;
use workspace::Workspace;

/// A full check cannot be interrupted at its start, so it waits for a pause in the typing.
const PAUSE_BEFORE_FULL_CHECK: Duration = Duration::from_millis(200);

type Refusal = (ErrorCode, String);

/// A message with its cancellation flag, or the error to send back for a bad message.
type Received = Result<(Message, Cancellation), Value>;

/// Speaks the Language Server Protocol until `exit` or the end of `input`. Gives whether the editor
/// had asked for `shutdown` by then.
pub fn serve_editor(input: impl Read + Send + 'static, output: impl Write) -> Result<bool, Error> {
    let (sender, messages) = mpsc::channel();
    let has_mail = Arc::new(AtomicBool::new(false));
    let doorbell = has_mail.clone();
    let reader = std::thread::Builder::new().spawn(move || {
        let (mut input, mut pending) = (BufReader::new(input), PendingRequests::default());
        while let Some(message) = transport::read(&mut input) {
            let received = message.map(|message| {
                let cancellation = pending.receive(&message);
                (message, cancellation)
            });
            if sender.send(received).is_err() {
                break;
            }
            doorbell.store(true, Ordering::SeqCst);
        }
    });
    reader.map_err(|error| Error::io("start a thread", &error))?;
    let mut server = Server {
        output,
        workspace: None,
        published: Published::default(),
        symbols: SymbolIndex::default(),
        is_shut_down: false,
    };
    server.serve(&messages, &has_mail).map_err(|error| Error::io("write to the editor", &error))?;
    Ok(server.is_shut_down)
}

struct Server<W> {
    output: W,
    workspace: Option<Workspace>,
    published: Published,
    symbols: SymbolIndex,
    is_shut_down: bool,
}

impl<W: Write> Server<W> {
    /// `has_mail` is set whenever a message joins the queue.
    fn serve(
        &mut self,
        messages: &mpsc::Receiver<Received>,
        has_mail: &AtomicBool,
    ) -> io::Result<()> {
        loop {
            has_mail.store(false, Ordering::SeqCst);
            // Checking waits for an empty queue, so that a run of edits is checked only once.
            let mut waiting = messages.try_recv().ok();
            if waiting.is_none() {
                self.refresh(&Cancellation::default())?;
                waiting = messages.recv_timeout(PAUSE_BEFORE_FULL_CHECK).ok();
            }
            if waiting.is_none() && self.finish_a_check(Effort::Until(has_mail))? {
                continue;
            }
            match waiting.or_else(|| messages.recv().ok()) {
                None => {
                    self.refresh(&Cancellation::default())?;
                    while self.finish_a_check(Effort::Full)? {}
                    return Ok(());
                }
                Some(Ok((Message::Notification(it), _))) if it.method == "exit" => return Ok(()),
                Some(Ok((Message::Notification(it), _))) => self.notice(it)?,
                Some(Ok((Message::Request(it), cancellation))) => {
                    self.respond(it, &cancellation)?
                }
                Some(Ok((Message::Response(_), _))) => {}
                Some(Err(complaint)) => transport::write(&complaint.to_string(), &mut self.output)?,
            }
        }
    }

    fn respond(
        &mut self,
        request: lsp_server::Request,
        cancellation: &Cancellation,
    ) -> io::Result<()> {
        let lsp_server::Request { id, method, params } = request;
        if !cancellation.is_requested() {
            self.refresh(cancellation)?;
        }
        let answer =
            (!cancellation.is_requested()).then(|| self.answer(&method, params, cancellation));
        // Work that was cancelled may have stopped early, so its result is not to be trusted.
        let cancelled = || Err((ErrorCode::RequestCanceled, "the request was cancelled".into()));
        match answer.filter(|_| !cancellation.is_requested()).unwrap_or_else(cancelled) {
            Ok(result) => {
                let body = format!(r#"{{"jsonrpc":"2.0","id":{},"result":{result}}}"#, json!(id));
                transport::write(&body, &mut self.output)
            }
            Err((code, why)) => {
                Message::from(Response::new_err(id, code as i32, why)).write(&mut self.output)
            }
        }
    }

    fn tell(&mut self, method: &str, parameters: impl serde::Serialize) -> io::Result<()> {
        Message::from(Notification::new(method.into(), parameters)).write(&mut self.output)
    }

    /// Checks each buffer whose program has changed, and publishes the diagnostics.
    fn refresh(&mut self, cancellation: &Cancellation) -> io::Result<()> {
        let stale = self.workspace.as_mut().map(Workspace::stale_buffers).unwrap_or_default();
        for uri in stale.iter().take_while(|_| !cancellation.is_requested()) {
            self.workspace.iter_mut().for_each(|workspace| workspace.check(uri));
            self.publish(Some(uri))?;
        }
        // Closing a buffer leaves diagnostics to clear, even if there is nothing to check.
        self.publish(None)
    }

    /// Looks for the warnings that a quick check has left out. Gives whether there was such a check.
    fn finish_a_check(&mut self, effort: Effort) -> io::Result<bool> {
        let Some(workspace) = &mut self.workspace else { return Ok(false) };
        let Some(uri) = workspace.unfinished_buffer() else { return Ok(false) };
        if !effort.is_interrupted() && workspace.finish_checking(&uri, effort) {
            self.publish(Some(&uri))?;
        }
        Ok(true)
    }

    fn publish(&mut self, checked: Option<&Uri>) -> io::Result<()> {
        let Some(workspace) = &self.workspace else { return Ok(()) };
        for news in self.published.update(workspace, checked) {
            self.tell(notification::PublishDiagnostics::METHOD, news)?;
        }
        Ok(())
    }

    fn notice(&mut self, Notification { method, params }: Notification) -> io::Result<()> {
        let Some(workspace) = &mut self.workspace else { return Ok(()) };
        let files = &mut workspace.files;
        let noticed = match &*method {
            "textDocument/didOpen" => {
                parse(params).map(|it: OpenParams| files.open(it.text_document))
            }
            "textDocument/didChange" => parse(params).map(|it| files.change(&it)),
            "textDocument/didClose" => {
                parse(params).map(|it: DocumentParams| workspace.close(&it.text_document.uri))
            }
            "workspace/didChangeWorkspaceFolders" => {
                parse(params).map(|it: FoldersParams| files.change_roots(it.event))
            }
            _ => Ok(()),
        };
        let Err((_, why)) = noticed else { return Ok(()) };
        self.tell("window/logMessage", json!({"type": 1, "message": format!("{method}: {why}")}))
    }

    /// Gives the JSON of the result.
    fn answer(
        &mut self,
        method: &str,
        parameters: Value,
        cancellation: &Cancellation,
    ) -> Result<String, Refusal> {
        let refuse = |code, why: &str| Err((code, why.into()));
        match (&self.workspace, method) {
            _ if self.is_shut_down => refuse(ErrorCode::InvalidRequest, "the server is shut down"),
            (None, "initialize") => {
                to_json(self.workspace.insert(Workspace::new(&parameters)).client.announcement())
            }
            (None, _) => refuse(ErrorCode::ServerNotInitialized, "`initialize` comes first"),
            (Some(_), "initialize") => {
                refuse(ErrorCode::InvalidRequest, "`initialize` comes only once")
            }
            (Some(_), "shutdown") => {
                self.is_shut_down = true;
                to_json(Value::Null)
            }
            (Some(workspace), request::WorkspaceSymbolRequest::METHOD) => {
                to_json(self.symbols.search(workspace, &parse(parameters)?, cancellation))
            }
            (Some(workspace), _) => query(workspace, method, parameters, cancellation),
        }
    }
}

fn parse<T: serde::de::DeserializeOwned>(parameters: Value) -> Result<T, Refusal> {
    serde_json::from_value(parameters)
        .map_err(|error| (ErrorCode::InvalidParams, error.to_string()))
}

/// A result goes straight to text, since a long list takes many times the memory as a `Value`.
fn to_json(result: impl serde::Serialize) -> Result<String, Refusal> {
    serde_json::to_string(&result).map_err(|error| (ErrorCode::InternalError, error.to_string()))
}

fn query(
    workspace: &Workspace,
    method: &str,
    parameters: Value,
    cancellation: &Cancellation,
) -> Result<String, Refusal> {
    macro_rules! ask {
        ($handler:path $(, $argument:expr)?) => {
            $handler(workspace, &parse(parameters)? $(, $argument)?)
        };
    }
    let refused = |why| (ErrorCode::RequestFailed, why);
    match method {
        request::GotoDefinition::METHOD => to_json(ask!(navigation::definition)),
        request::References::METHOD => to_json(ask!(navigation::references, cancellation)),
        request::PrepareRenameRequest::METHOD => to_json(ask!(rename::prepare).map_err(refused)?),
        request::Rename::METHOD => to_json(ask!(rename::rename, cancellation).map_err(refused)?),
        request::HoverRequest::METHOD => to_json(ask!(description::hover)),
        request::SignatureHelpRequest::METHOD => to_json(ask!(description::signature_help)),
        request::Completion::METHOD => to_json(ask!(completion::complete)),
        request::DocumentSymbolRequest::METHOD => to_json(ask!(outline::of_document)),
        request::Formatting::METHOD => to_json(ask!(formatting::edits)),
        request::SemanticTokensFullRequest::METHOD => to_json(ask!(semantic_tokens::of_document)),
        request::CodeActionRequest::METHOD => to_json(ask!(diagnostics::quick_fixes)),
        _ => Err((ErrorCode::MethodNotFound, format!("there is no request `{method}`"))),
    }
}
