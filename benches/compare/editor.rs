//! How long `qscm lsp` takes to answer an edit to the C compiler's source, and to search a large
//! workspace for symbols.

use std::fs;
use std::io::BufReader;
use std::process::{Command, Stdio};
use std::time::Instant;

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

use crate::Result;
use crate::measure::{Job, best_of};
use crate::peers::QSCM;
use crate::programs::project;

const EDITS: usize = 41;
const FILES: usize = 1000;
const DEFINITIONS_PER_FILE: usize = 20;

pub fn report() -> Result<()> {
    // The searches come first, because the edits grow this process, and so each child's peak.
    report_searches()?;
    report_edits()
}

/// Each row is a whole run of the server, which reads its messages from a file.
fn report_searches() -> Result<()> {
    let folder = tempfile::tempdir()?;
    for file in 0..FILES {
        let definition = |n| format!("(def (f{file}-{n} l) (print-integer (fold + {n} l)))\n");
        let definitions: String = (0..DEFINITIONS_PER_FILE).map(definition).collect();
        let text = format!("(import \"std/io\")\n(import \"std/list\")\n{definitions}");
        fs::write(folder.path().join(format!("{file}.qscm")), text)?;
    }
    let rows = [
        ("one that finds 20", "f500-", 1),
        ("ten of those", "f500-", 10),
        ("one that finds all", "", 1),
    ];
    let mut jobs = Vec::new();
    for (row, (_, query, count)) in rows.into_iter().enumerate() {
        let root = json!({"rootUri": format!("file://{}", folder.path().display())});
        let searches = vec![("workspace/symbol", json!({"query": query})); count];
        let requests = [vec![("initialize", root)], searches, vec![("shutdown", Value::Null)]];
        let input = folder.path().join(format!("{row}.messages"));
        let mut messages = fs::File::create(&input)?;
        for ((method, params), id) in requests.concat().into_iter().zip(1..) {
            Message::from(Request::new(id.into(), method.into(), params)).write(&mut messages)?;
        }
        jobs.push(Job { command: vec![QSCM.into(), "lsp".into()], input });
    }
    let usages = best_of(3, &jobs)?;
    println!("\n`workspace/symbol` in {FILES} files of {DEFINITIONS_PER_FILE} definitions.\n");
    println!("| searches | milliseconds | over the first row | MiB |\n|---|--:|--:|--:|");
    for ((name, ..), usage) in rows.into_iter().zip(&usages) {
        let (seconds, peak) = (usage.wall_seconds, usage.peak_mib);
        let ratio = seconds / usages[0].wall_seconds;
        println!("| {name} | {:.1} | {ratio:.2} | {peak:.0} |", seconds * 1e3);
    }
    Ok(())
}

fn report_edits() -> Result<()> {
    println!("\nThe language server, from an edit to its answer: the median of {EDITS}.\n");
    println!(
        "| file, with all that it imports | answer | milliseconds | over `qscm check` |\n|---|---|--:|--:|"
    );
    for file in ["qscm/cc/main.qscm", "qscm/cc/parser/expressions.qscm"] {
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
