//! A message about a place in the source, and how it is drawn.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use super::source::{SourceFile, Span};
use super::text::readable;

/// Only this many bytes of a longer line are drawn.
const LONGEST_LINE: usize = 400;

/// What went wrong and where. `Display` draws it with its source lines.
#[derive(Clone)]
pub struct Diagnostic {
    is_warning: bool,
    message: Box<str>,
    /// The first label is the place of the error itself.
    pub(crate) labels: Vec<Label>,
    footers: Vec<(Level<'static>, String)>,
    pub(crate) fixes: Box<[Fix]>,
}

/// A change that an editor can offer.
#[derive(Clone)]
pub(crate) enum Fix {
    /// Other text for what the first label underlines.
    Replace(String),
    Import(&'static str),
}

/// A position in a source file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The file's name, as messages give it.
    pub file: String,
    /// The line, from 1.
    pub line: usize,
    /// The column, in characters from 1.
    pub column: usize,
}

#[derive(Clone)]
pub(crate) struct Label {
    pub file: Arc<SourceFile>,
    pub range: Range<usize>,
    pub text: String,
}

impl Diagnostic {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self {
            is_warning: false,
            message: message.into().into(),
            labels: Vec::new(),
            footers: Vec::new(),
            fixes: Box::default(),
        }
    }

    pub(crate) fn warning(message: impl Into<String>) -> Self {
        Self { is_warning: true, ..Self::new(message) }
    }

    /// Underlines the part of `span` that is on its first line.
    pub(crate) fn label(
        mut self,
        files: &[Arc<SourceFile>],
        span: Span,
        text: impl Into<String>,
    ) -> Self {
        let file = files[span.file as usize].clone();
        let Range { start, end } = span.range();
        let range = start..end.min(file.line_at(start).1.end);
        self.labels.push(Label { file, range, text: text.into() });
        self
    }

    pub(crate) fn label_if_any(
        self,
        files: &[Arc<SourceFile>],
        span: Option<Span>,
        text: &str,
    ) -> Self {
        span.into_iter().fold(self, |diagnostic, span| diagnostic.label(files, span, text))
    }

    pub(crate) fn help(mut self, text: impl Into<String>) -> Self {
        self.footers.push((Level::HELP, text.into()));
        self
    }

    pub(crate) fn fixes(self, fixes: impl IntoIterator<Item = Fix>) -> Self {
        Self { fixes: fixes.into_iter().collect(), ..self }
    }

    pub(crate) fn note(mut self, text: impl Into<String>) -> Self {
        self.footers.push((Level::NOTE, text.into()));
        self
    }

    /// The cause, in one line.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Where it happened, unless it concerns a file as a whole.
    pub fn place(&self) -> Option<Place> {
        self.labels().next().map(|(start, ..)| start)
    }

    /// Whether the program is accepted in spite of it.
    pub fn is_warning(&self) -> bool {
        self.is_warning
    }

    /// The start of each underlined part, the place just after it, and its text. The first is the
    /// place of the error itself.
    pub fn labels(&self) -> impl Iterator<Item = (Place, Place, &str)> {
        self.labels.iter().map(|label| {
            let place = |offset| {
                let (line, column) = label.file.position(offset);
                Place { file: label.file.name.clone(), line, column }
            };
            (place(label.range.start), place(label.range.end), &*label.text)
        })
    }

    /// The help and the notes that follow the source's lines.
    pub fn notes(&self) -> impl Iterator<Item = &str> {
        self.footers.iter().map(|(_, text)| &**text)
    }

    /// The same text as `Display` gives, in a terminal's colours.
    pub fn to_coloured_string(&self) -> String {
        self.draw(&Renderer::styled())
    }

    fn draw(&self, renderer: &Renderer) -> String {
        let level = if self.is_warning { Level::WARNING } else { Level::ERROR };
        let mut group = Group::with_title(level.primary_title(&*self.message));
        let mut rest: Vec<(AnnotationKind, &Label)> = Vec::new();
        for label in &self.labels {
            let is_first = rest.is_empty();
            rest.push((
                if is_first { AnnotationKind::Primary } else { AnnotationKind::Context },
                label,
            ));
        }
        while let Some(&(kind, first)) = rest.first() {
            if first.is_on_long_line() {
                let (line, column) = first.file.position(first.range.start);
                let origin = Origin::path(&first.file.name).line(line).char_column(column);
                group = group.element(origin).element(clipped_snippet(kind, first));
                rest.remove(0);
            } else {
                let together = rest.extract_if(.., |(_, label)| {
                    Arc::ptr_eq(&label.file, &first.file) && !label.is_on_long_line()
                });
                group = group.element(snippet(&first.file, &together.collect::<Vec<_>>()));
            }
        }
        let footers = self.footers.iter().map(|(level, text)| level.clone().message(text));
        renderer.render(&[group.elements(footers)])
    }
}

impl Label {
    fn line(&self) -> Range<usize> {
        self.file.line_at(self.range.start).1
    }

    fn is_on_long_line(&self) -> bool {
        self.line().len() > LONGEST_LINE
    }

    /// The annotation for a snippet that shows `window` of the file.
    fn annotation(&self, kind: AnnotationKind, window: &Range<usize>) -> Annotation<'_> {
        let shown = |offset: usize| {
            let whole = character_start(&self.file.text, offset.min(window.end));
            readable(&self.file.text[window.start..whole]).len()
        };
        let text = Some(self.text.as_str()).filter(|text| !text.is_empty());
        kind.span(shown(self.range.start)..shown(self.range.end)).label(text)
    }
}

/// Moves back from `offset` if it is in the middle of a UTF-8 character.
fn character_start(text: &[u8], offset: usize) -> usize {
    let spans_offset = |start: &usize| {
        let chunk = text[*start..text.len().min(start + 4)].utf8_chunks().next();
        let first = chunk.and_then(|chunk| chunk.valid().chars().next());
        first.is_some_and(|character| start + character.len_utf8() > offset)
    };
    (offset.saturating_sub(3)..offset).find(spans_offset).unwrap_or(offset)
}

fn snippet<'a>(
    file: &'a SourceFile,
    labels: &[(AnnotationKind, &'a Label)],
) -> Snippet<'a, Annotation<'a>> {
    let lines = labels.iter().map(|(_, label)| label.line());
    let window = lines.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or(0..0);
    Snippet::source(readable(&file.text[window.clone()]))
        .path(&file.name)
        .line_start(file.line_at(window.start).0)
        .annotations(labels.iter().map(|(kind, label)| label.annotation(*kind, &window)))
}

fn clipped_snippet(kind: AnnotationKind, label: &Label) -> Snippet<'_, Annotation<'_>> {
    let text = &label.file.text;
    let (number, line) = label.file.line_at(label.range.start);
    let start = character_start(text, label.range.start.saturating_sub(30).max(line.start));
    let window = start..character_start(text, (start + 100).min(line.end));
    Snippet::source(readable(&text[window.clone()]))
        .line_start(number)
        .annotation(label.annotation(kind, &window))
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.draw(&Renderer::plain()))
    }
}

impl fmt::Debug for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}
