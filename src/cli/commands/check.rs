//! `qscm check`.

use std::collections::HashSet;
use std::path::Path;

use qscm::{Diagnostic, Error, Place};
use serde_json::{Value, json};

use crate::arguments::{Check, Format};
use crate::files::load;
use crate::terminal::{self, DONE, FAILED};

pub fn run(options: &Check) -> Result<u8, Error> {
    let (mut found, mut status) = (Vec::new(), DONE);
    for file in &options.files {
        let diagnostics = match load(file) {
            Ok(program) => program.warnings(),
            Err(Error::Rejected(diagnostics)) => {
                status = FAILED;
                diagnostics
            }
            Err(error) => return Err(error),
        };
        found.extend(diagnostics.into_iter().map(|diagnostic| (diagnostic, &**file)));
    }
    // Several of the files may import the same one.
    let mut seen = HashSet::new();
    found.retain(|(diagnostic, _)| seen.insert(diagnostic.to_string()));
    let text = match options.format {
        Format::Full => {
            terminal::show(&found.into_iter().map(|(it, _)| it).collect::<Vec<_>>());
            return Ok(status);
        }
        Format::Short => found.iter().map(|(it, file)| short(it, file)).collect(),
        Format::Json => {
            format!("{}\n", found.iter().map(|(it, file)| as_json(it, file)).collect::<Value>())
        }
    };
    Ok(terminal::print(text).map_or_else(|error| terminal::report(&error).max(status), |()| status))
}

/// One about a whole file is put at its start, so that every line has a place.
fn place(diagnostic: &Diagnostic, file: &Path) -> (String, usize, usize) {
    let whole = || (file.display().to_string(), 1, 1);
    diagnostic.place().map_or_else(whole, |place| (place.file, place.line, place.column))
}

fn short(diagnostic: &Diagnostic, file: &Path) -> String {
    let (file, line, column) = place(diagnostic, file);
    let level = if diagnostic.is_warning() { "warning: " } else { "" };
    format!("{file}:{line}:{column}: {level}{}", diagnostic.message()).replace('\n', "\\n") + "\n"
}

fn as_json(diagnostic: &Diagnostic, file: &Path) -> Value {
    let (file, line, column) = place(diagnostic, file);
    let label = |(start, end, text): (Place, Place, &str)| {
        json!({"file": start.file, "line": start.line, "column": start.column,
               "end_line": end.line, "end_column": end.column, "text": text})
    };
    json!({
        "severity": if diagnostic.is_warning() { "warning" } else { "error" },
        "message": diagnostic.message(),
        "file": file,
        "line": line,
        "column": column,
        "labels": diagnostic.labels().map(label).collect::<Value>(),
        "notes": diagnostic.notes().collect::<Value>(),
        "rendered": diagnostic.to_string(),
    })
}
