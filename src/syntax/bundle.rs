//! A program of several files as one stream: each file's text under a marker line.
//!
//! A marker starts with stray parentheses, which no accepted file has between its
//! forms. So no string or comment can be taken for one, and nothing needs escaping.

use std::collections::HashMap;

use super::ast::{ModuleId, Program};
use super::foreign::Header;
use super::text::string_literal;
use super::token::{Lexer, Token};

pub const MARKER: &[u8] = b"))) ";
pub const HEADER: &[u8] = b"))) qscm bundle 1\n";

pub enum Marker {
    /// The text of the file with this name follows.
    File(Vec<u8>),
    /// From here on, an import spelt `path` means the file `name`.
    Import { path: Vec<u8>, name: Vec<u8> },
    /// In the next file, the header `spelling` is this C.
    Header { spelling: Vec<u8>, text: Vec<u8> },
}

/// Reads the marker that `lexer` is at, and the rest of its line.
pub fn read_marker(lexer: &mut Lexer) -> Option<Marker> {
    let line = lexer.rest().strip_prefix(MARKER)?;
    let word = ["file ", "import ", "header "]
        .into_iter()
        .find(|word| line.starts_with(word.as_bytes()))?;
    lexer.offset += MARKER.len() + word.len();
    let mut string = || match lexer.next_token()? {
        (Token::String(bytes), _) if !bytes.contains(&0) => Some(bytes),
        _ => None,
    };
    let marker = match word {
        "file " => Marker::File(string()?),
        "import " => Marker::Import { path: string()?, name: string()? },
        _ => Marker::Header { spelling: string()?, text: string()? },
    };
    lexer.skip_line();
    Some(marker)
}

/// The marker that carries a local header's text, or nothing for a system header. Newlines are not
/// escaped, so the header stays readable in the bundle.
pub fn header_marker(header: &Header) -> Vec<u8> {
    let Some(local) = &header.local else { return Vec::new() };
    let lines = local.text.split(|byte| *byte == b'\n').map(string_literal);
    let lines: Vec<_> = lines.map(|line| line[1..line.len() - 1].to_owned()).collect();
    format!("))) header {} \"{}\"\n", string_literal(&header.spelling), lines.join("\n")).into()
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
        bundle.extend(module.interface.headers.iter().flat_map(header_marker));
        bundle.extend(format!("))) file {}\n", name_of(id)).bytes());
        bundle.extend(program.text(module.text));
        if !bundle.ends_with(b"\n") {
            bundle.push(b'\n');
        }
    }
    bundle
}
