//! Renames a symbol, but only if every name then still means what it did.

use std::collections::{BTreeSet, HashMap};
use std::path::PathBuf;
use std::sync::Arc;

use lsp_types::{RenameParams, TextDocumentPositionParams, TextEdit, WorkspaceEdit};

use super::analysis::{Analysis, Identity};
use super::workspace::Workspace;
use crate::syntax::mentions::{Mention, Symbol};
use crate::syntax::source::{SourceFile, Span};
use crate::syntax::text::{quoted, readable};
use crate::syntax::token::{Lexer, Token};
use crate::syntax::words::KEYWORDS;

/// In a name that a record gives, this is the part that the cursor is on.
pub fn prepare(
    workspace: &Workspace,
    asked: &TextDocumentPositionParams,
) -> Result<Option<lsp_types::Range>, String> {
    let Some((analysis, offset)) = workspace.cursor(asked) else { return Ok(None) };
    let Some(mention) = analysis.mention_at(offset) else { return Ok(None) };
    let (symbol, start) = part_at(&analysis, mention, offset);
    check_is_own(&analysis, symbol)?;
    let start = mention.span.range().start + start;
    Ok(Some(workspace.units.range(analysis.file(), start..start + analysis.name(symbol).len())))
}

fn part_at(analysis: &Analysis, mention: Mention, offset: usize) -> (Symbol, usize) {
    let parts = analysis.parts(mention.symbol);
    let is_reached = |part: &&(Symbol, usize)| mention.span.range().start + part.1 <= offset;
    *parts[1..].iter().rfind(is_reached).or(parts.get(1)).unwrap_or(&parts[0])
}

fn check_is_own(analysis: &Analysis, symbol: Symbol) -> Result<(), String> {
    let (program, original) = (&analysis.program, analysis.original(symbol));
    let why = match analysis.definition(original) {
        None => "is a primitive",
        Some(span) if program.is_in_std(span) => "belongs to the standard library",
        _ if program.declarations.iter().any(|it| Symbol::Global(it.global) == original) => {
            "is an extern, whose name is not the program's to choose"
        }
        _ => return Ok(()),
    };
    Err(format!("{} {why}", quoted(analysis.name(symbol))))
}

/// The new name for a name that a record gives may be all of it, with one part changed.
fn target<'n>(
    analysis: &Analysis,
    mention: Mention,
    offset: usize,
    new: &'n [u8],
) -> (Symbol, &'n [u8]) {
    let (whole, chosen) = (analysis.program.text(mention.span), part_at(analysis, mention, offset));
    let mut parts = [chosen].into_iter().chain(analysis.parts(mention.symbol).into_iter().skip(1));
    let changed = parts.find_map(|(symbol, start)| {
        let rest = &whole[start + analysis.name(symbol).len()..];
        let inner = new.strip_prefix(&whole[..start])?.strip_suffix(rest)?;
        (!inner.is_empty()).then_some((symbol, inner))
    });
    changed.unwrap_or((chosen.0, new))
}

pub fn rename(workspace: &Workspace, asked: &RenameParams) -> Result<WorkspaceEdit, String> {
    let nothing = || "there is no name here to change".to_owned();
    let (analysis, offset) = workspace.cursor(&asked.text_document_position).ok_or_else(nothing)?;
    let mention = analysis.mention_at(offset).ok_or_else(nothing)?;
    let (symbol, new) = target(&analysis, mention, offset, asked.new_name.as_bytes());
    check_is_own(&analysis, symbol)?;
    let is_name =
        matches!(Lexer::new(new).next_token(), Some((Token::Name, all)) if all.len() == new.len());
    if !is_name || KEYWORDS.contains(&new) {
        return Err(format!("{} cannot be a name", quoted(new)));
    }
    let (wanted, old) = (analysis.identity(symbol), analysis.name(symbol));
    let Identity::Written { path: home, .. } = wanted else { return Err(nothing()) };
    let mut programs = workspace.programs(Some(&analysis), &[old, new]);
    programs.retain(|program| program.paths.iter().any(|path| path == home));

    let mut places: HashMap<PathBuf, (Arc<SourceFile>, BTreeSet<usize>)> = HashMap::new();
    for program in &programs {
        for (_, span) in program.uses(&wanted) {
            let (path, file) =
                (&program.paths[span.file as usize], &program.program.files[span.file as usize]);
            places
                .entry(path.clone())
                .or_insert((file.clone(), BTreeSet::new()))
                .1
                .insert(span.range().start);
        }
    }
    let edited = places.iter().map(|(path, (file, starts))| {
        let mut text = file.text.clone();
        for start in starts.iter().rev() {
            text.splice(*start..start + old.len(), new.iter().copied());
        }
        (path.clone(), text)
    });
    let edited = edited.collect();
    for program in &programs {
        check_is_all_read(program, old)?;
        check_same_meaning(
            program,
            &Analysis::edited(workspace, &program.paths[0], &edited, None),
            new,
        )?;
    }
    let changes = places.into_iter().filter_map(|(path, (file, starts))| {
        let edit = |start| {
            TextEdit::new(workspace.units.range(&file, start..start + old.len()), readable(new))
        };
        Some((workspace.uri(&path)?, starts.into_iter().map(edit).collect()))
    });
    Ok(WorkspaceEdit::new(changes.collect()))
}

fn describe(analysis: &Analysis, span: Span) -> String {
    analysis.program.files[span.file as usize].describe(span.range().start)
}

/// The front end skips the parts of a malformed form, and a use there would be left behind.
fn check_is_all_read(analysis: &Analysis, name: &[u8]) -> Result<(), String> {
    let errors =
        analysis.diagnostics.iter().filter(|it| !it.is_warning()).flat_map(|it| it.labels.first());
    let broken: Vec<_> = errors.map(|label| Arc::as_ptr(&label.file)).collect();
    for (file, id) in analysis
        .program
        .files
        .iter()
        .zip(0..)
        .filter(|(file, _)| broken.contains(&Arc::as_ptr(file)))
    {
        let mut lexer = Lexer::new(&file.text);
        while let Some((_, range)) = lexer.next_token() {
            let span = Span::new(id, range.clone());
            if file.text[range] == *name
                && analysis.mentions.binary_search_by_key(&span, |it| it.span).is_err()
            {
                return Err(format!(
                    "an error hides what {} means at {}",
                    quoted(name),
                    describe(analysis, span)
                ));
            }
        }
    }
    Ok(())
}

/// Symbols are numbered as they are met, so a harmless change leaves every number as it was.
fn check_same_meaning(before: &Analysis, after: &Analysis, new: &[u8]) -> Result<(), String> {
    let meanings =
        |analysis: &Analysis| -> Vec<_> { analysis.mentions.iter().map(|it| it.symbol).collect() };
    let errors =
        |analysis: &Analysis| analysis.diagnostics.iter().filter(|it| !it.is_warning()).count();
    if meanings(before) == meanings(after) && errors(after) <= errors(before) {
        return Ok(());
    }
    let clash = before
        .mentions
        .iter()
        .find(|it| before.name(it.symbol) == new && !before.program.is_in_std(it.span));
    let place = clash.map_or_else(
        || format!("in {}", before.file().name),
        |it| format!("at {}", describe(before, it.span)),
    );
    Err(format!("{} would clash with a name that is used {place}", quoted(new)))
}
