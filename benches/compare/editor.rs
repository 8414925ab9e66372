//! How long `qscm lsp` takes to answer an edit to the C compiler's source.

use std::fs;
use std::io::BufReader;
use std::process::{Command, Stdio};
use std::time::Instant;

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

use crate::Result;
use crate::peers::QSCM;
use crate::programs::project;

const EDITS: usize = 41;

pub fn report() -> Result<()> {
    println!("\nThe language server, from an edit to its answer: the median of {EDITS}.\n");
    println!(
        "| file, with all that it imports | answer | milliseconds | over `qscm check` |\n|---|---|--:|--:|"
    );
    for file in ["qscm/cc/main.qscm", "qscm/cc/expressions.qscm"] {
        let check = median(|_| {
            Command::new(QSCM).arg("check").arg(project(file)).output()?;
            Ok(())
        })?;
        for (answer, seconds) in ["messages", "and completions"].into_iter().zip(edit(file)?) {
            println!("| `{file}` | {answer} | {:.1} | {:.2} |", seconds * 1e3, seconds / check);
        }
    }
    Ok(())
}

fn median(mut work: impl FnMut(usize) -> Result<()>) -> Result<f64> {
    let mut times = Vec::new();
    for turn in 0..EDITS {
        let start = Instant::now();
        work(turn)?;
        times.push(start.elapsed().as_secs_f64());
    }
    times.sort_by(f64::total_cmp);
    Ok(times[EDITS / 2])
}

/// Each edit leaves a valid program, since that is searched for warnings as well.
fn edit(file: &str) -> Result<[f64; 2]> {
    let mut server =
        Command::new(QSCM).arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    let mut input = server.stdin.take().ok_or("no input")?;
    let mut output = BufReader::new(server.stdout.take().ok_or("no output")?);
    let mut exchange = |message: Message| -> Result<Value> {
        message.write(&mut input)?;
        match Message::read(&mut output)?.ok_or("the server has ended")? {
            Message::Notification(news) if news.params["diagnostics"] == json!([]) => {
                Ok(Value::Null)
            }
            Message::Response(response) => Ok(response.response_result.map_err(|it| it.message)?),
            other => Err(format!("the server says {other:?}").into()),
        }
    };
    let (text, uri) =
        (fs::read_to_string(project(file))?, format!("file://{}", project(file).display()));
    let document =
        json!({"uri": uri.replace(' ', "%20"), "version": 1, "languageId": "qscm", "text": text});
    let tell = |method: &str, params: Value| {
        Notification::new(format!("textDocument/{method}"), params).into()
    };
    exchange(Request::new(1.into(), "initialize".into(), json!({"capabilities": {}})).into())?;
    exchange(tell("didOpen", json!({"textDocument": document})))?;
    let mut time = |completes: bool| {
        median(|turn| {
            let changes = json!([{"text": format!("{text}(def (added n) (+ n {turn}))")}]);
            exchange(tell(
                "didChange",
                json!({"textDocument": document, "contentChanges": changes}),
            ))?;
            if completes {
                let position = json!({"line": text.lines().count(), "character": 19});
                let params = json!({"textDocument": document, "position": position});
                exchange(Request::new(2.into(), "textDocument/completion".into(), params).into())?;
            }
            Ok(())
        })
    };
    let times = [time(false)?, time(true)?];
    drop(input);
    server.wait()?;
    Ok(times)
}
