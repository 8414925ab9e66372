//! Groups tokens into lists.

use super::bundle;
use super::rejection::{Reason, Rejection};
use super::source::{MAX_NESTING, Span};
use super::token::{Lexer, Token};

pub struct Datum<'s> {
    pub kind: DatumKind<'s>,
    pub span: Span,
}

pub enum DatumKind<'s> {
    Integer(i64),
    Float(f64),
    String(Vec<u8>),
    Name(&'s [u8]),
    List(Vec<Datum<'s>>),
    /// A token that has already been rejected.
    Malformed,
}

impl Drop for Datum<'_> {
    /// Drops nested lists without recursion, because source is read before enough stack has been
    /// set aside for its depth.
    fn drop(&mut self) {
        let DatumKind::List(pending) = &mut self.kind else { return };
        while let Some(mut item) = pending.pop() {
            if let DatumKind::List(items) = &mut item.kind {
                pending.append(items);
            }
        }
    }
}

/// How many lists deep `forms` go. A pattern in a `let` counts as a list around all that follows it.
pub fn nesting(forms: &[Datum]) -> usize {
    let (mut open, mut deepest) = (vec![(forms.iter(), 0)], 0);
    while let Some((items, depth)) = open.last_mut() {
        match items.find_map(Datum::list) {
            Some(inner) => {
                let depth = *depth + 1 + patterns_bound_by(inner);
                deepest = deepest.max(depth);
                open.push((inner.iter(), depth));
            }
            None => _ = open.pop(),
        }
    }
    deepest
}

fn patterns_bound_by(form: &[Datum]) -> usize {
    let [word, bindings, ..] = form else { return 0 };
    let bindings = bindings.list().filter(|_| word.name() == Some(b"let")).unwrap_or_default();
    bindings.iter().filter_map(|binding| binding.list()?.first()?.list()).count()
}

impl<'s> Datum<'s> {
    pub fn name(&self) -> Option<&'s [u8]> {
        match self.kind {
            DatumKind::Name(name) => Some(name),
            _ => None,
        }
    }

    pub fn list(&self) -> Option<&[Datum<'s>]> {
        match &self.kind {
            DatumKind::List(items) => Some(items),
            _ => None,
        }
    }

    /// The rest of a list that starts with the name `word`.
    pub fn parts_after(&self, word: &[u8]) -> Option<&[Datum<'s>]> {
        let (head, parts) = self.list()?.split_first()?;
        (head.name() == Some(word)).then_some(parts)
    }
}

pub struct Reader<'s> {
    pub lexer: Lexer<'s>,
    text: &'s [u8],
    file: u32,
    /// In a bundle, the text that starts a marker, and so ends the current file.
    stop_at: Option<&'static [u8]>,
}

impl<'s> Reader<'s> {
    pub fn new(text: &'s [u8], file: u32, stop_at: Option<&'static [u8]>) -> Self {
        Self { lexer: Lexer::new(text), text, file, stop_at }
    }

    /// A file's forms, or `None` if its structure is too broken to say more about them.
    pub fn read_file(&mut self, rejections: &mut Vec<Rejection>) -> Option<Vec<Datum<'s>>> {
        let mut reject = |reason: Reason, span: Span| rejections.push(Rejection { reason, span });
        let mut items = Vec::new();
        // Each open parenthesis, and where its list starts in `items`.
        let mut open: Vec<(Span, usize)> = Vec::new();
        let mut next_form = None;
        // The `#(` in the latest form that most looks like the start of Scheme's vector.
        let mut vector = None;
        self.lexer.skip_preamble();
        while !(open.is_empty() && self.at_marker()) {
            let Some((token, range)) = self.lexer.next_token() else { break };
            let mut span = Span::new(self.file, range.clone());
            let kind = match token {
                Token::Open if open.len() == MAX_NESTING => {
                    reject(Reason::TooDeep, span);
                    return None;
                }
                Token::Open => {
                    if open.is_empty() {
                        next_form = None;
                        vector = vector.filter(|_| !self.text[..range.start].ends_with(b"\n"));
                    } else if self.text[range.start - 1] == b'\n' {
                        next_form.get_or_insert(span);
                    }
                    open.push((span, items.len()));
                    continue;
                }
                Token::Close if range.start == 0 && self.text.starts_with(bundle::HEADER) => {
                    reject(Reason::Bundle, span);
                    return None;
                }
                Token::Close => {
                    let Some((opening, first_item)) = open.pop() else {
                        reject(Reason::StrayClose { vector }, span);
                        if vector.is_some() {
                            return None;
                        }
                        continue;
                    };
                    span.start = opening.start;
                    DatumKind::List(items.drain(first_item..).collect())
                }
                Token::Integer(value) => {
                    if &self.text[range] == b"#(" {
                        let is_tight = !matches!(self.lexer.rest(), [b' ' | b'\n' | b')', ..]);
                        vector = vector.filter(|_| !is_tight).or(Some(span));
                    }
                    DatumKind::Integer(value)
                }
                Token::Float(value) => DatumKind::Float(value),
                Token::String(bytes) => DatumKind::String(bytes),
                Token::Name => DatumKind::Name(&self.text[range]),
                Token::Malformed(reason, range) => {
                    let is_fatal = matches!(reason, Reason::UnendedString | Reason::NotText);
                    reject(reason, Span::new(self.file, range));
                    if is_fatal {
                        return None;
                    }
                    DatumKind::Malformed
                }
            };
            items.push(Datum { kind, span });
        }
        if let Some(&(opening, _)) = open.last() {
            let next_form = next_form.filter(|next| next.start > opening.start);
            reject(Reason::Unclosed { next_form }, opening);
            return None;
        }
        Some(items)
    }

    fn at_marker(&mut self) -> bool {
        self.lexer.skip_blanks();
        self.stop_at.is_some_and(|marker| self.lexer.rest().starts_with(marker))
    }
}

/// The likely forms of `text`, however broken. A parenthesis that starts a line starts a form.
pub fn salvage(text: &[u8], file: u32) -> Vec<Datum<'_>> {
    let (mut items, mut start) = (Vec::new(), 0);
    for end in memchr::memmem::find_iter(text, b"\n(").map(|at| at + 1).chain([text.len()]) {
        let (mut lexer, mut open) = (Lexer::new(&text[..end]), Vec::new());
        lexer.skip_preamble();
        lexer.offset = lexer.offset.max(start);
        let mut reached = start;
        loop {
            let (token, mut range) = match lexer.next_token() {
                Some(next) => next,
                None if open.is_empty() => break,
                None => (Token::Close, reached..reached),
            };
            let kind = match token {
                Token::Open if open.len() == MAX_NESTING => return Vec::new(),
                Token::Open => {
                    open.push((range.start, items.len()));
                    reached = range.end;
                    continue;
                }
                Token::Close => {
                    let Some((opening, first_item)) = open.pop() else { continue };
                    range.start = opening;
                    DatumKind::List(items.split_off(first_item))
                }
                Token::Integer(value) => DatumKind::Integer(value),
                Token::Float(value) => DatumKind::Float(value),
                Token::String(bytes) => DatumKind::String(bytes),
                Token::Name => DatumKind::Name(&text[range.clone()]),
                Token::Malformed(Reason::UnendedString, quote) => {
                    lexer.offset = quote.end;
                    lexer.skip_line();
                    range = quote;
                    DatumKind::Malformed
                }
                Token::Malformed(..) => DatumKind::Malformed,
            };
            reached = range.end;
            items.push(Datum { kind, span: Span::new(file, range) });
        }
        start = end;
    }
    items
}
