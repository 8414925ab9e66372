//! Colours that depend on what a name means.

use std::collections::HashSet;
use std::ops::Range;

use lsp_types::{SemanticToken, SemanticTokens};

use super::description::Describer;
use super::protocol::DocumentParams;
use super::workspace::Workspace;
use crate::syntax::mentions::Symbol;
use crate::syntax::token::{self, Lexer, Token};
use crate::syntax::words;

pub fn of_document(workspace: &Workspace, asked: &DocumentParams) -> Option<SemanticTokens> {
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
    let client = &workspace.client;
    let modifier = |name: &str, applies: bool| {
        let index = client.token_modifiers.iter().position(|it| *it == name);
        index.map_or(0, |index| u32::from(applies) << index)
    };
    let (mut data, mut last_line, mut last_offset) = (Vec::new(), 0, 0);
    let mut add = |range: Range<usize>, kind: &str, token_modifiers_bitset| {
        let Some(kind) = client.token_kinds.iter().position(|it| *it == kind) else { return };
        let mut start = range.start;
        // Not every editor takes a token that spans lines, so each line gets its own token.
        for part in file.text[range].split(|byte| *byte == b'\n') {
            let (number, line) = file.line_at(start);
            if !part.is_empty() {
                let delta_start =
                    client.units.count(&file.text[line.start.max(last_offset)..start]);
                let (delta_line, length) =
                    (number as u32 - 1 - last_line, client.units.count(part));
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
                    modifier("definition", mention.is_definition)
                        | modifier("defaultLibrary", is_library),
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
