//! Colours that depend on what a name means.

use std::collections::HashSet;
use std::ops::Range;

use lsp_types::{SemanticToken, SemanticTokens, SemanticTokensParams};

use super::description::Describer;
use super::workspace::Workspace;
use crate::syntax::mentions::Symbol;
use crate::syntax::token::{self, Lexer, Token};
use crate::syntax::words;

pub const KINDS: [&str; 9] = [
    "keyword",
    "function",
    "variable",
    "parameter",
    "struct",
    "property",
    "string",
    "number",
    "comment",
];
pub const MODIFIERS: [&str; 2] = ["definition", "defaultLibrary"];

pub fn of_document(workspace: &Workspace, asked: &SemanticTokensParams) -> Option<SemanticTokens> {
    let analysis = workspace.analysis(&asked.text_document.uri)?;
    let (program, file, describer) =
        (&analysis.program, analysis.file(), Describer::new(&analysis));
    let parameters: HashSet<_> = program.functions.iter().flat_map(|it| &it.parameters).collect();
    let kind_of = |symbol| match symbol {
        Symbol::Record(_) => "struct",
        Symbol::Field(..) => "property",
        Symbol::Primitive(_) => "function",
        Symbol::Local(id) if parameters.contains(&id) => "parameter",
        _ if describer.describe(symbol).is_function() => "function",
        _ => "variable",
    };
    let (mut data, mut last_line, mut last_offset) = (Vec::new(), 0, 0);
    let mut add = |range: Range<usize>, kind: &str, token_modifiers_bitset| {
        let (mut start, kind) = (range.start, KINDS.iter().position(|it| *it == kind).unwrap_or(0));
        // A token may not span lines.
        for part in file.text[range].split(|byte| *byte == b'\n') {
            let (number, line) = file.line_at(start);
            if !part.is_empty() {
                let delta_start =
                    workspace.units.count(&file.text[line.start.max(last_offset)..start]);
                let (delta_line, length) =
                    (number as u32 - 1 - last_line, workspace.units.count(part));
                data.push(SemanticToken {
                    delta_line,
                    delta_start,
                    length,
                    token_type: kind as u32,
                    token_modifiers_bitset,
                });
                (last_line, last_offset) = (number as u32 - 1, start);
            }
            start += part.len() + 1;
        }
    };
    let (mut lexer, mut is_head) = (Lexer::new(&file.text), false);
    lexer.skip_preamble();
    add(0..lexer.offset, "comment", 0);
    loop {
        let mut gap = lexer.offset;
        lexer.skip_blanks();
        while let Some(start) =
            memchr::memchr(b';', &file.text[gap..lexer.offset]).map(|at| gap + at)
        {
            gap = file.line_at(start).1.end;
            add(start..gap, "comment", 0);
        }
        let Some((token, range)) = lexer.next_token() else { break };
        let text = &file.text[range.clone()];
        match token {
            Token::Name if let Some(mention) = analysis.mention_at(range.start) => {
                let is_library =
                    analysis.definition(mention.symbol).is_none_or(|it| program.is_in_std(it));
                add(
                    range,
                    kind_of(mention.symbol),
                    u32::from(mention.is_definition) | u32::from(is_library) << 1,
                );
            }
            Token::Name
                if is_head && (words::is_word(text) || matches!(text, b"mut" | b"faults")) =>
            {
                add(range, "keyword", 0)
            }
            Token::Name if token::float(text).is_some() => add(range, "number", 0),
            Token::Integer(_) | Token::Float(_) => add(range, "number", 0),
            Token::String(_) => add(range, "string", 0),
            _ => {}
        }
        is_head = matches!(token, Token::Open);
    }
    Some(SemanticTokens { result_id: None, data })
}
