//! A program of several files as one stream: each file's text under a marker line.
//!
//! A marker starts with stray parentheses, which no accepted file has between its
//! forms. So no string or comment can be taken for one, and nothing needs escaping.

use std::collections::HashMap;

use super::ast::{ModuleId, Program};
use super::text::string_literal;
use super::token::{Lexer, Token};

pub const MARKER: &[u8] = b"))) ";
pub const HEADER: &[u8] = b"))) qscm bundle 1\n";

pub enum Marker {
    /// The text of the file with this name follows.
    File(Vec<u8>),
    /// From here on, an import spelt `path` means the file `name`.
    Import { path: Vec<u8>, name: Vec<u8> },
}

/// Reads the marker that `lexer` is at, and the rest of its line.
pub fn read_marker(lexer: &mut Lexer) -> Option<Marker> {
    let line = lexer.rest().strip_prefix(MARKER)?;
    let is_file = line.starts_with(b"file ");
    let word: &[u8] = if is_file { b"file " } else { b"import " };
    lexer.offset += MARKER.len() + line.starts_with(word).then_some(word.len())?;
    let mut string = || match lexer.next_token()? {
        (Token::String(bytes), _) if !bytes.contains(&0) => Some(bytes),
        _ => None,
    };
    let marker = if is_file {
        Marker::File(string()?)
    } else {
        Marker::Import { path: string()?, name: string()? }
    };
    lexer.skip_line();
    Some(marker)
}

pub fn write(program: &Program) -> Vec<u8> {
    let mut bundle = HEADER.to_vec();
    let mut meanings: HashMap<&[u8], ModuleId> = HashMap::new();
    let name_of = |id: ModuleId| string_literal(program.modules[id].name.as_bytes());
    for (id, module) in program.modules.iter().enumerate() {
        for import in &module.imports {
            let is_own_name = import.spelling == program.modules[import.module].name.as_bytes();
            let is_known = meanings
                .get(&*import.spelling)
                .map_or(is_own_name, |meant| *meant == import.module);
            if !is_known {
                meanings.insert(&import.spelling, import.module);
                let path = string_literal(&import.spelling);
                bundle.extend(format!("))) import {path} {}\n", name_of(import.module)).bytes());
            }
        }
        bundle.extend(format!("))) file {}\n", name_of(id)).bytes());
        bundle.extend(program.text(module.text));
        if !bundle.ends_with(b"\n") {
            bundle.push(b'\n');
        }
    }
    bundle
}
