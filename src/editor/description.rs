//! How a name is called and what its comment says, for hover and signature help.

use std::collections::HashMap;

use lsp_types::{
    Documentation, Hover, HoverContents, MarkupContent, MarkupKind, ParameterInformation,
    ParameterLabel, SignatureHelp, SignatureInformation,
};

use super::analysis::Analysis;
use super::built_ins;
use super::protocol::CursorParams;
use super::workspace::Workspace;
use crate::syntax::ast::Function;
use crate::syntax::comment::comment;
use crate::syntax::kinds::{self, Signature};
use crate::syntax::mentions::Symbol;
use crate::syntax::record::{Operation, Record};
use crate::syntax::source::Span;
use crate::syntax::text::readable;
use crate::syntax::token::{Lexer, Token};

pub struct Description {
    /// For a function, a call with a word for each parameter. For anything else, the name.
    pub usage: String,
    pub comment: String,
}

/// A function's `usage` with its kinds in place of its names, as in `(scale point factor) → point`.
/// It gives `None` if nothing has been inferred.
fn with_kinds(usage: &str, Signature { parameters, result }: Signature) -> Option<String> {
    let mut words = usage.strip_prefix('(')?.strip_suffix(')')?.split(' ').map(String::from);
    let name = words.next();
    let parameters = words.zip(parameters).map(|(word, kind)| kind.unwrap_or(word));
    let call = name.into_iter().chain(parameters).collect::<Vec<_>>().join(" ");
    let line = format!("({call}){}", result.map(|kind| format!(" → {kind}")).unwrap_or_default());
    Some(line).filter(|line| line != usage)
}

impl Description {
    pub fn built_in(name: &[u8]) -> Option<Self> {
        built_ins::find(name)
            .map(|(usage, comment)| Self { usage: usage.into(), comment: comment.into() })
    }

    pub fn is_function(&self) -> bool {
        self.usage.starts_with('(')
    }

    pub fn documentation(&self, format: &MarkupKind) -> Option<Documentation> {
        let value = Some(self.comment.clone()).filter(|comment| !comment.is_empty())?;
        Some(match format {
            MarkupKind::PlainText => Documentation::String(value),
            MarkupKind::Markdown => {
                Documentation::MarkupContent(MarkupContent { kind: MarkupKind::Markdown, value })
            }
        })
    }
}

pub struct Describer<'a> {
    analysis: &'a Analysis,
    functions: HashMap<(u32, &'a [u8]), Vec<&'a Function>>,
}

impl<'a> Describer<'a> {
    pub fn new(analysis: &'a Analysis) -> Self {
        let mut functions: HashMap<_, Vec<_>> = HashMap::new();
        for function in &analysis.program.functions {
            if let Some(name) = &function.name {
                functions.entry((function.span.file, &**name)).or_default().push(function);
            }
        }
        Self { analysis, functions }
    }

    pub fn describe(&self, symbol: Symbol) -> Description {
        let (program, name) = (&self.analysis.program, self.analysis.name(symbol));
        let Some(span) = self.analysis.definition(symbol) else {
            let internal = || Description { usage: readable(name), comment: String::new() };
            return Description::built_in(name).unwrap_or_else(internal);
        };
        let comment = comment(&program.files[span.file as usize], span);
        let parameters = self.parameters(symbol, span);
        // An alias has no parameters of its own, so the library starts its comment with a call.
        if parameters.is_none()
            && let Some(rest) = comment.strip_prefix(&format!("({}", readable(name)))
            && let Some(end) = comment.find(')').filter(|_| rest.starts_with([' ', ')']))
        {
            return Description {
                usage: comment[..=end].into(),
                comment: comment[end + 1..].trim().into(),
            };
        }
        let call =
            |words: Vec<String>| format!("({})", [vec![readable(name)], words].concat().join(" "));
        Description { usage: parameters.map_or_else(|| readable(name), call), comment }
    }

    /// Like `describe`, but a function's comment ends with its kinds, which take a while to infer.
    fn describe_with_kinds(&self, symbol: Symbol) -> Description {
        let Description { usage, comment } = self.describe(symbol);
        let kinds = self.signature(symbol).and_then(|signature| with_kinds(&usage, signature));
        let comment = format!("{comment}\n\n{}", kinds.unwrap_or_default()).trim().into();
        Description { usage, comment }
    }

    fn signature(&self, symbol: Symbol) -> Option<Signature> {
        let program = &self.analysis.program;
        let function = self.function(symbol, self.analysis.definition(symbol)?)?;
        kinds::signature(program, program.functions.element_offset(function)?)
    }

    fn parameters(&self, symbol: Symbol, span: Span) -> Option<Vec<String>> {
        let program = &self.analysis.program;
        let fields =
            |record: &Record| record.fields.iter().map(|field| readable(&field.name)).collect();
        match symbol {
            Symbol::Record(kind) => Some(fields(&program.records[kind])),
            Symbol::Global(id) if let Some(&(kind, operation)) = self.analysis.derived.get(&id) => {
                let record = &program.records[kind];
                Some(match operation {
                    Operation::Make => fields(record),
                    Operation::Test => vec!["value".into()],
                    Operation::Get(_) => vec![readable(&record.name)],
                    Operation::Set(_) => vec![readable(&record.name), "value".into()],
                })
            }
            Symbol::Global(id)
                if let Some(found) = program.declarations.iter().find(|it| it.global == id) =>
            {
                let types = found.signature.parameters.iter().map(|it| it.kind.word().into());
                (!found.is_constant).then(|| types.collect())
            }
            _ => {
                let names = self.function(symbol, span)?.parameters.iter();
                Some(names.map(|local| readable(program.text(program.locals[*local]))).collect())
            }
        }
    }

    /// The function that the name at `span` is bound to, as in `(def (NAME ...) ...)`,
    /// `(def NAME (fun ...))` or `(loop NAME ...)`.
    pub fn function(&self, symbol: Symbol, span: Span) -> Option<&'a Function> {
        let text = &self.analysis.program.files[span.file as usize].text;
        let is_named_there = |function: &&&Function| match symbol {
            Symbol::Local(id) if function.itself == Some(id) => true,
            Symbol::Global(_) if function.span.range().contains(&span.range().start) => true,
            _ => {
                let mut lexer = Lexer::new(text);
                lexer.offset = span.range().end;
                lexer.skip_blanks();
                lexer.offset == function.span.range().start
            }
        };
        self.functions
            .get(&(span.file, self.analysis.name(symbol)))?
            .iter()
            .find(is_named_there)
            .copied()
    }
}

/// The tokens from the start of the top-level form around `offset` to the token at `offset`.
pub fn tokens_up_to(text: &[u8], offset: usize) -> Vec<(Token, std::ops::Range<usize>)> {
    let mut lexer = Lexer::new(text);
    lexer.skip_preamble();
    let form = memchr::memmem::rfind(&text[..text.len().min(offset + 1)], b"\n(");
    lexer.offset = form.map_or(lexer.offset, |start| start + 1);
    std::iter::from_fn(|| lexer.next_token())
        .take_while(|(_, range)| range.start <= offset)
        .collect()
}

pub fn hover(workspace: &Workspace, asked: &CursorParams) -> Option<Hover> {
    let (analysis, offset) = workspace.cursor(asked)?;
    let (Description { usage, comment }, range) = match analysis.mention_at(offset) {
        Some(mention) => {
            (Describer::new(&analysis).describe_with_kinds(mention.symbol), mention.span.range())
        }
        None => {
            let text = &analysis.file().text;
            let (_, range) =
                tokens_up_to(text, offset).pop().filter(|(_, range)| offset <= range.end)?;
            (Description::built_in(&text[range.clone()])?, range)
        }
    };
    let kind = workspace.client.hover_format.clone();
    let value = match kind {
        MarkupKind::Markdown => format!("```qscm\n{usage}\n```\n{comment}"),
        MarkupKind::PlainText => format!("{usage}\n\n{comment}").trim_end().into(),
    };
    Some(Hover {
        contents: HoverContents::Markup(MarkupContent { kind, value }),
        range: Some(workspace.client.units.range(analysis.file(), range)),
    })
}

pub fn signature_help(workspace: &Workspace, asked: &CursorParams) -> Option<SignatureHelp> {
    let (analysis, offset) = workspace.cursor(asked)?;
    let text = &analysis.file().text;
    // For each open list: its first item, and how many of its items end before the cursor.
    let mut open: Vec<(Option<std::ops::Range<usize>>, usize)> = Vec::new();
    for (token, range) in tokens_up_to(text, offset).into_iter().filter(|(_, it)| it.start < offset)
    {
        match token {
            Token::Open => {
                open.push((None, 0));
                continue;
            }
            Token::Close => _ = open.pop(),
            Token::Name if let Some((head, 0)) = open.last_mut() => *head = Some(range.clone()),
            _ => {}
        }
        if let Some((_, finished)) = open.last_mut() {
            *finished += usize::from(range.end < offset);
        }
    }
    let describer = Describer::new(&analysis);
    let (description, finished) = open.into_iter().rev().find_map(|(head, finished)| {
        let (head, named) = (head?, |name| analysis.symbol_named(name));
        let symbol = analysis
            .mention_at(head.start)
            .map(|it| it.symbol)
            .or_else(|| named(&text[head.clone()]));
        let described = symbol
            .map(|it| describer.describe_with_kinds(it))
            .or_else(|| Description::built_in(&text[head]));
        Some((described.filter(Description::is_function)?, finished))
    })?;
    let (usage, mut parameters) = (&description.usage, Vec::new());
    let mut start = 1;
    for word in usage[1..usage.len() - 1].split(' ') {
        let ends = [start, start + word.len()]
            .map(|end| workspace.client.units.count(&usage.as_bytes()[..end]));
        let label = if workspace.client.has_label_offsets {
            ParameterLabel::LabelOffsets(ends)
        } else {
            ParameterLabel::Simple(word.into())
        };
        parameters.push(ParameterInformation { label, documentation: None });
        start += word.len() + 1;
    }
    parameters.remove(0);
    let last =
        if usage.ends_with("...)") { parameters.len().saturating_sub(1) } else { usize::MAX };
    let active_parameter = Some(finished.saturating_sub(1).min(last) as u32);
    let signature = SignatureInformation {
        label: usage.clone(),
        documentation: description.documentation(&workspace.client.signature_format),
        parameters: Some(parameters),
        active_parameter: None,
    };
    Some(SignatureHelp { signatures: vec![signature], active_signature: Some(0), active_parameter })
}
