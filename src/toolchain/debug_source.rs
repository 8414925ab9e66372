//! The C that stays beside an executable with debug information, for a debugger to show.

use std::fs;
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

use super::output::{self, Mode};
use crate::Error;

/// Writes `c` beside `executable`, and gives `build` its path. A failure leaves things as they were.
pub fn keep(
    c: &[u8],
    executable: &Path,
    build: impl FnOnce(&Path) -> Result<(), Error>,
) -> Result<(), Error> {
    let (path, earlier) = choose_path(executable);
    output::write(&path, &[c, seal(c).as_bytes()].concat(), Mode::Text)?;
    // The leading dot keeps a name that starts with a dash from being an option.
    build(&Path::new(".").join(&path)).inspect_err(|_| match earlier {
        Some(text) => _ = output::write(&path, &text, Mode::Text),
        None => _ = fs::remove_file(&path),
    })
}

/// Chooses the first path that is free or holds an earlier build's C. Also gives that earlier C.
fn choose_path(executable: &Path) -> (PathBuf, Option<Vec<u8>>) {
    let mut path = executable.with_added_extension("debug.c");
    for number in 2.. {
        let Ok(metadata) = path.symlink_metadata() else { break };
        let text = metadata.is_file().then(|| fs::read(&path).ok()).flatten();
        if text.as_deref().is_some_and(is_sealed) {
            return (path, text);
        }
        path = executable.with_added_extension(format!("debug-{number}.c"));
    }
    (path, None)
}

/// A last line that tells our file from the user's, and from one that the user has edited.
fn seal(c: &[u8]) -> String {
    format!("/* Kept by `qscm build -g`. {} */\n", sha256(c))
}

fn is_sealed(text: &[u8]) -> bool {
    let (c, last_line) = text.split_at(text.len().saturating_sub(seal(b"").len()));
    last_line == seal(c).as_bytes()
}

pub fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}
