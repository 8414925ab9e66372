//! Makes one text of a C file and those that it includes from beside itself, so that a bundle
//! and the generated C need no other file.

use std::fs::File;
use std::io;
use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use super::decode::decode;
use super::foreign::LocalHeader;
use super::path::normalised;
use super::source::{check_size, read_source};
use super::text::readable;

/// `named` is what messages are to call the file at `path`.
pub fn read(path: &Path, named: &Path) -> io::Result<LocalHeader> {
    let mut joiner = Joiner::default();
    joiner.add(path, named)?;
    Ok(LocalHeader { text: joiner.text.into(), paths: joiner.paths })
}

#[derive(Default)]
struct Joiner {
    text: String,
    paths: Vec<PathBuf>,
    in_progress: Vec<PathBuf>,
    /// The files with include guards that the C compiler has surely read by this point, and that
    /// need not be written out again.
    spent: Vec<PathBuf>,
}

struct Line<'t> {
    text: &'t str,
    /// The word after `#`, and what follows it.
    directive: Option<(&'t str, &'t str)>,
    has_code: bool,
}

impl Joiner {
    fn add(&mut self, path: &Path, named: &Path) -> io::Result<()> {
        let real = path.canonicalize()?;
        if self.spent.contains(&real) {
            return Ok(());
        }
        let text = source_text(&real)?;
        let lines = lines(&text);
        let name = named.to_string_lossy().replace(MAIN_SEPARATOR, "/");
        let name: String = name.chars().map(|c| if is_plain(c) { c } else { '_' }).collect();
        let is_once = lines.iter().any(is_pragma_once);
        if is_once {
            let guard: String = name.bytes().map(|byte| format!("{byte:02x}")).collect();
            self.text += &format!("#ifndef QS_ONCE_{guard}\n#define QS_ONCE_{guard}\n");
        }
        let has_guard = has_guard(&lines);
        self.spent.extend((is_once || has_guard).then(|| real.clone()));
        self.paths.push(real.clone());
        self.in_progress.push(real.clone());
        self.text += &format!("#line 1 \"{name}\"\n");
        // The length of `spent` at the start of each open `#if`. A branch may be skipped, so the
        // files that it includes are not spent once it ends.
        let mut open = Vec::new();
        for (line, number) in lines.iter().zip(1..) {
            match line.directive {
                Some(("if" | "ifdef" | "ifndef", _)) => open.push(self.spent.len()),
                Some(("endif", _)) if has_guard && open.len() == 1 => open.clear(),
                Some((word @ ("else" | "elif" | "endif"), _)) => {
                    self.spent.truncate(open.last().copied().unwrap_or(usize::MAX));
                    open.truncate(open.len().saturating_sub((word == "endif").into()));
                }
                Some(("include", rest)) if let Some((inner, after)) = self.beside(&real, rest) => {
                    let inner_name = normalised(&named.with_file_name("").join(inner));
                    self.add(&real.with_file_name("").join(inner), &inner_name)?;
                    self.text += &format!("#line {number} \"{name}\"\n{after}\n");
                    continue;
                }
                Some((_, rest)) if is_pragma_once(line) => {
                    self.text += &format!("{}\n", &rest["once".len()..]);
                    continue;
                }
                _ => {}
            }
            self.text += line.text;
            self.text.push('\n');
        }
        // The empty line is for a file that ends in a backslash.
        self.text += if is_once { "\n#endif\n" } else { "\n" };
        self.in_progress.pop();
        check_size(self.text.as_bytes())
    }

    /// The name in an `#include` and the rest of its line, if that file is to be written out.
    fn beside<'t>(&self, includer: &Path, operand: &'t str) -> Option<(&'t str, &'t str)> {
        let (name, after) = operand.strip_prefix('"')?.split_once('"')?;
        let path = includer.with_file_name("").join(name).canonicalize().ok()?;
        let is_endless = self.in_progress.contains(&path) && !self.spent.contains(&path);
        (path.is_file() && !is_endless).then_some((name, after))
    }
}

fn is_plain(character: char) -> bool {
    !character.is_control() && !"\"\\?".contains(character)
}

/// A byte that is not UTF-8 becomes an escape, which means the same in a literal.
fn source_text(path: &Path) -> io::Result<String> {
    let bytes = decode(read_source(File::open(path)?)?);
    if bytes.contains(&0) {
        return Err(io::Error::other("it is a binary file"));
    }
    let escaped = |chunk: std::str::Utf8Chunk| {
        let escapes = chunk.invalid().iter().map(|byte| format!("\\{byte:o}"));
        readable(chunk.valid().as_bytes()) + &escapes.collect::<String>()
    };
    Ok(bytes.utf8_chunks().map(escaped).collect())
}

fn lines(text: &str) -> Vec<Line<'_>> {
    let (mut is_in_comment, mut is_continued) = (false, false);
    let read = |text| {
        let may_direct = !is_continued;
        is_continued = str::ends_with(text, '\\');
        let code = first_code(text, &mut is_in_comment);
        let directive = code.filter(|_| may_direct).and_then(|code| code.strip_prefix('#'));
        let directive = directive.map(str::trim_start).map(|rest| {
            let end = rest.find(|next: char| !next.is_ascii_alphabetic()).unwrap_or(rest.len());
            (&rest[..end], rest[end..].trim_start())
        });
        Line { text, directive, has_code: code.is_some() }
    };
    text.lines().map(read).collect()
}

/// The line from its first byte that is neither blank nor in a comment.
fn first_code<'t>(line: &'t str, is_in_comment: &mut bool) -> Option<&'t str> {
    let (bytes, mut at, mut quote, mut first) = (line.as_bytes(), 0, None, None);
    while at < bytes.len() {
        match (&bytes[at..], *is_in_comment, quote) {
            ([b'*', b'/', ..], true, _) | ([b'/', b'*', ..], false, None) => {
                (*is_in_comment, at) = (!*is_in_comment, at + 1)
            }
            (_, true, _) => {}
            ([b'/', b'/', ..], _, None) => break,
            ([b'\\', ..], _, Some(_)) => at += 1,
            ([byte, ..], ..) if !byte.is_ascii_whitespace() => {
                first = first.or(line.get(at..));
                if matches!(byte, b'"' | b'\'') && quote.is_none_or(|open| open == *byte) {
                    quote = quote.xor(Some(*byte));
                }
            }
            _ => {}
        }
        at += 1;
    }
    first
}

fn is_pragma_once(line: &Line) -> bool {
    line.directive.is_some_and(|(word, rest)| word == "pragma" && rest.starts_with("once"))
}

/// Whether all of it is inside `#ifndef NAME`, `#define NAME` and `#endif`.
fn has_guard(lines: &[Line]) -> bool {
    let code: Vec<_> =
        lines.iter().filter(|line| line.has_code).map(|line| line.directive).collect();
    let [Some(("ifndef", tested)), Some(("define", defined)), inside @ .., Some(("endif", _))] =
        code.as_slice()
    else {
        return false;
    };
    let depth = inside.iter().flatten().try_fold(0_usize, |depth, (word, _)| match *word {
        "if" | "ifdef" | "ifndef" => Some(depth + 1),
        "endif" => depth.checked_sub(1),
        "else" | "elif" if depth == 0 => None,
        _ => Some(depth),
    });
    depth == Some(0) && tested.split_whitespace().next() == defined.split_whitespace().next()
}
