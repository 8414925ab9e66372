//! The environment in which the build script compiles the linked compilers.
//!
//! A user's C flags are meant for other programs. Here `-flto` would make objects that Rust's
//! linker cannot read, and `-DQS_HEAP_MIB=8` a compiler with no room to work.

use std::ffi::OsString;
use std::path::Path;

/// Flags that say which machine the code is for, and whose value may be the next word.
const TARGET_OPTIONS: [&str; 8] =
    ["--target", "-target", "-arch", "--sysroot", "-isysroot", "-isystem", "--gcc-toolchain", "-B"];

/// The starts of flags that change the runtime, or that need the C compiler to do the linking.
const HARMFUL: [&str; 7] =
    ["-DQS_", "-flto", "-fsanitize", "-fprofile", "-ftest-coverage", "--coverage", "-pg"];

/// What the variable `name` should be, if it is to be set at all.
pub fn filter(name: &str, value: OsString, is_cross: bool) -> Option<OsString> {
    let name = name.strip_prefix("HOST_").or(name.strip_prefix("TARGET_")).unwrap_or(name);
    match name.split('_').next() {
        Some("CFLAGS" | "CPPFLAGS") => is_cross.then(|| target_flags(&value.to_string_lossy())),
        Some("CC") if !Path::new(&value).is_file() => {
            Some(value.to_str().map(harmless_words).unwrap_or(value))
        }
        _ => Some(value),
    }
}

fn target_flags(flags: &str) -> OsString {
    let (mut words, mut kept) = (flags.split_whitespace(), Vec::new());
    while let Some(word) = words.next() {
        if TARGET_OPTIONS.contains(&word) || word == "-mllvm" {
            kept.push(word);
            kept.extend(words.next());
        } else if TARGET_OPTIONS.iter().chain(&["-m"]).any(|start| word.starts_with(start)) {
            kept.push(word);
        }
    }
    kept.join(" ").into()
}

/// Removes only the harmful flags from a compiler's command. The command may be a wrapper with
/// options of its own, so all other words must stay.
fn harmless_words(command: &str) -> OsString {
    let command = command.split_whitespace().collect::<Vec<_>>().join(" ").replace(" -D ", " -D");
    let is_harmless = |word: &&str| !HARMFUL.iter().any(|start| word.starts_with(start));
    command.split(' ').filter(is_harmless).collect::<Vec<_>>().join(" ").into()
}
