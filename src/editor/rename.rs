//! Renames a symbol, but only if every name then still means what it did.

use std::collections::{BTreeSet, HashMap};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::PathBuf;
use std::sync::Arc;

use lsp_types::TextEdit;

use super::analysis::{Analysis, Identity};
use super::cancellation::Cancellation;
use super::file_id::FileId;
use super::files::View;
use super::protocol::{CursorParams, RenameParams, WorkspaceEdit};
use super::uri::{Origin, Uri};
use super::workspace::Workspace;
use crate::syntax::mentions::{Mention, Symbol};
use crate::syntax::packages::fetched_package_of;
use crate::syntax::source::{SourceFile, Span};
use crate::syntax::text::{quoted, readable};
use crate::syntax::token::{Lexer, Token};
use crate::syntax::words::KEYWORDS;

/// The text that a rename would replace. In a name such as `point-x`, which a `record` defines,
/// this is the part that the cursor is on.
pub fn prepare(
    workspace: &Workspace,
    asked: &CursorParams,
) -> Result<Option<lsp_types::Range>, String> {
    check_is_editable(&asked.text_document.uri)?;
    let Some((analysis, offset)) = workspace.cursor(asked) else { return Ok(None) };
    let Some(mention) = analysis.mention_at(offset) else { return Ok(None) };
    let (symbol, start) = part_at(&analysis, mention, offset);
    check_is_own(&analysis, symbol)?;
    let start = mention.span.range().start + start;
    Ok(Some(
        workspace.client.units.range(analysis.file(), start..start + analysis.name(symbol).len()),
    ))
}

fn part_at(analysis: &Analysis, mention: Mention, offset: usize) -> (Symbol, usize) {
    let parts = analysis.parts(mention.symbol);
    let is_reached = |part: &&(Symbol, usize)| mention.span.range().start + part.1 <= offset;
    *parts[1..].iter().rfind(is_reached).or(parts.get(1)).unwrap_or(&parts[0])
}

fn check_is_editable(uri: &Uri) -> Result<(), String> {
    if uri.origin() == Origin::Foreign {
        return Err("this document is not a file on this machine: rename in the file itself".into());
    }
    Ok(())
}

fn is_fetched(file: &SourceFile) -> bool {
    file.path.as_deref().and_then(fetched_package_of).is_some()
}

fn check_is_own(analysis: &Analysis, symbol: Symbol) -> Result<(), String> {
    let (program, original) = (&analysis.program, analysis.original(symbol));
    let why = match analysis.definition(original) {
        None => "is a primitive",
        Some(span) if program.is_in_std(span) => "belongs to the standard library",
        Some(span) if is_fetched(&program.files[span.file as usize]) => {
            "belongs to a fetched package"
        }
        _ if program.declarations.iter().any(|it| Symbol::Global(it.global) == original) => {
            "is an extern, whose name is not the program's to choose"
        }
        _ => return Ok(()),
    };
    Err(format!("{} {why}", quoted(analysis.name(symbol))))
}

/// The symbol to rename, and its new name. On `point-x`, the user may type just the new part, or
/// a whole name with one part changed, such as `point-across`.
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

pub fn rename(
    workspace: &Workspace,
    asked: &RenameParams,
    cancellation: &Cancellation,
) -> Result<WorkspaceEdit, String> {
    check_is_editable(&asked.cursor.text_document.uri)?;
    let view = workspace.files.view_from(&asked.cursor.text_document.uri);
    let nothing = || "there is no name here to change".to_owned();
    let (analysis, offset) = workspace.cursor(&asked.cursor).ok_or_else(nothing)?;
    let mention = analysis.mention_at(offset).ok_or_else(nothing)?;
    let (symbol, new) = target(&analysis, mention, offset, asked.new_name.as_bytes());
    check_is_own(&analysis, symbol)?;
    let is_name =
        matches!(Lexer::new(new).next_token(), Some((Token::Name, all)) if all.len() == new.len());
    if !is_name || KEYWORDS.contains(&new) {
        return Err(format!("{} cannot be a name", quoted(new)));
    }
    let (wanted, old) = (analysis.identity(symbol), analysis.name(symbol));
    let Identity::Written { file: home, .. } = wanted else { return Err(nothing()) };
    let (words, mut summaries) = ([old, new], Vec::new());
    let mut files: HashMap<FileId, ChangedFile> = HashMap::new();
    let programs = workspace.programs_using(view, (&analysis, symbol), &words, cancellation);
    for program in programs.filter(|program| program.ids.contains(home)) {
        check_is_all_read(&program, old)?;
        summaries.push((program.paths[0].clone(), Meanings::of(&program), clash(&program, new)));
        for (_, span) in program.uses(&wanted) {
            let index = span.file as usize;
            let changed = files.entry(program.ids[index].clone()).or_insert_with(|| ChangedFile {
                path: program.paths[index].clone(),
                file: program.program.files[index].clone(),
                starts: BTreeSet::new(),
            });
            changed.starts.insert(span.range().start);
        }
    }
    let texts = files.iter().map(|(id, file)| (id.clone(), file.new_text(old, new))).collect();
    for (path, before, clash) in summaries.into_iter().take_while(|_| !cancellation.is_requested())
    {
        let after = Meanings::of(&Analysis::edited(view, &path, &texts, None));
        if after.hash != before.hash || after.error_count > before.error_count {
            return Err(clash);
        }
    }
    let mut edit = WorkspaceEdit::default();
    for (id, changed) in &files {
        let range =
            |start: &usize| view.files.units.range(&changed.file, *start..start + old.len());
        let edits: Vec<_> =
            changed.starts.iter().map(|it| TextEdit::new(range(it), readable(new))).collect();
        edit.changes.extend(changed.uris(view, id).into_iter().map(|uri| (uri, edits.clone())));
    }
    Ok(edit)
}

struct ChangedFile {
    path: PathBuf,
    file: Arc<SourceFile>,
    /// The offset of each use of the old name.
    starts: BTreeSet<usize>,
}

impl ChangedFile {
    fn new_text(&self, old: &[u8], new: &[u8]) -> Vec<u8> {
        let mut text = self.file.text.clone();
        for start in self.starts.iter().rev() {
            text.splice(*start..start + old.len(), new.iter().copied());
        }
        text
    }

    /// The documents to edit. The edits fit every buffer of the file that has the analysed text.
    /// A file that is not open is edited under only one of its names, or it would be edited twice.
    fn uris(&self, view: View, id: &FileId) -> Vec<Uri> {
        let buffers = view.files.buffers_of(id).filter(|it| it.file.text == self.file.text);
        let open: Vec<_> = buffers.map(|buffer| buffer.uri.clone()).collect();
        if open.is_empty() { view.uri(&self.path, id).into_iter().collect() } else { open }
    }
}

fn describe(analysis: &Analysis, span: Span) -> String {
    analysis.program.files[span.file as usize].describe(span.range().start)
}

/// The front end skips the parts of a malformed form, so a rename would miss a use of `name` there.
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

/// What the names in a program mean, in a form that is small enough to keep for every program.
struct Meanings {
    /// A hash of the symbol of each mention. The front end numbers symbols as it meets them, so a
    /// harmless rename leaves every number as it was.
    hash: u64,
    error_count: usize,
}

impl Meanings {
    fn of(analysis: &Analysis) -> Self {
        let mut hasher = DefaultHasher::new();
        for mention in &analysis.mentions {
            std::mem::discriminant(&mention.symbol).hash(&mut hasher);
            match mention.symbol {
                Symbol::Local(id) | Symbol::Global(id) | Symbol::Record(id) => id.hash(&mut hasher),
                Symbol::Field(record, index) => (record, index).hash(&mut hasher),
                Symbol::Primitive(primitive) => primitive.name().hash(&mut hasher),
            }
        }
        let errors = analysis.diagnostics.iter().filter(|it| !it.is_warning());
        Self { hash: hasher.finish(), error_count: errors.count() }
    }
}

/// The refusal to give if the `new` name turns out to change what a name in this program means.
fn clash(analysis: &Analysis, new: &[u8]) -> String {
    let clash = analysis
        .mentions
        .iter()
        .find(|it| analysis.name(it.symbol) == new && !analysis.program.is_in_std(it.span));
    let place = clash.map_or_else(
        || format!("in {}", analysis.file().name),
        |it| format!("at {}", describe(analysis, it.span)),
    );
    format!("{} would clash with a name that is used {place}", quoted(new))
}
