//! Reads and writes the protocol's messages. The reader in `lsp_server` gives up at the first bad
//! message, whereas this reader answers the message with an error and goes on.

use std::io::{self, BufRead, Read, Write};

use lsp_server::{ErrorCode, Message};
use serde_json::{Value, json};

const LONGEST_MESSAGE: u64 = 1 << 30;

/// The next message, or the error to send back if the message is bad. `None` is the end of input.
pub fn read(input: &mut impl BufRead) -> Option<Result<Message, Value>> {
    let mut length = None;
    let length = loop {
        let mut line = Vec::new();
        input.take(LONGEST_MESSAGE).read_until(b'\n', &mut line).ok().filter(|count| *count > 0)?;
        // The body after a bad header is not skipped, so the next header can start in mid-line.
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        match (line.rsplit_once("content-length:"), length) {
            (Some((_, number)), _) => {
                length = number.trim().parse().ok().filter(|length| *length <= LONGEST_MESSAGE)
            }
            (None, Some(length)) if line.trim().is_empty() => break length,
            _ => {}
        }
    };
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok()?;
    Some(match serde_json::from_str::<Value>(&without_lone_surrogates(&body)) {
        Err(error) => Err(complaint(&Value::Null, ErrorCode::ParseError, &error.to_string())),
        Ok(value) => {
            let id = value["id"].clone();
            let why = "this is no request, response or notification";
            serde_json::from_value(value)
                .map_err(|_| complaint(&id, ErrorCode::InvalidRequest, why))
        }
    })
}

fn complaint(id: &Value, code: ErrorCode, why: &str) -> Value {
    json!({"jsonrpc": "2.0", "id": id, "error": {"code": code as i32, "message": why}})
}

/// An editor's text can hold half a surrogate pair, but a Rust string cannot. The half becomes
/// U+FFFD, which takes as many columns.
fn without_lone_surrogates(body: &[u8]) -> String {
    let mut text = String::from_utf8_lossy(body).into_owned();
    let unit = |text: &str, at: usize| {
        u16::from_str_radix(text.get(at..at + 6)?.strip_prefix("\\u")?, 16).ok()
    };
    let mut next = 0;
    while let Some(at) = text.as_bytes().get(next..).and_then(|rest| memchr::memchr(b'\\', rest)) {
        let at = next + at;
        next = at + 2;
        match (unit(&text, at), unit(&text, at + 6)) {
            (Some(0xd800..0xdc00), Some(0xdc00..0xe000)) => next = at + 12,
            (Some(0xd800..0xe000), _) => text.replace_range(at + 2..at + 6, "fffd"),
            _ => {}
        }
    }
    text
}

/// Writes a message whose JSON is `body`.
pub fn write(body: &str, output: &mut impl Write) -> io::Result<()> {
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
    output.flush()
}
