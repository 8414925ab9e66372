//! What a name means where it is written.

use super::{MOST_SUGGESTIONS, Resolver, ZERO};
use crate::syntax::ast::{Expr, ExprKind, GlobalId, Meaning};
use crate::syntax::mentions::{Mention, Symbol};
use crate::syntax::primitive::Primitive;
use crate::syntax::rejection::Reason;
use crate::syntax::scope::Unresolved;
use crate::syntax::source::Span;
use crate::syntax::text::readable;
use crate::syntax::words::{CONVENIENCE_WORDS, KEYWORDS, NEVER_AWAITED};
use crate::syntax::{hint, token};

impl Resolver<'_, '_> {
    pub(super) fn variable(&mut self, name: &[u8], span: Span) -> ExprKind {
        let kind = self.look_up(name, span);
        let Some(mentions) = &mut self.program.mentions else { return kind };
        if span.file == 0 && mentions.cursor.is_some_and(|at| (span.start..span.end).contains(&at))
        {
            mentions.visible = Some(self.locals.visible());
        }
        match kind {
            ExprKind::Local(id) => self.mention(span, Symbol::Local(id), false),
            ExprKind::Global(id) => self.mention(span, Symbol::Global(id), false),
            ExprKind::Primitive(it) => self.mention(span, Symbol::Primitive(it), false),
            _ => {}
        }
        kind
    }

    /// The mention leaves out an import's prefix, so that the name can be changed like any other.
    pub(super) fn mention(&mut self, mut span: Span, symbol: Symbol, is_definition: bool) {
        if let Some(mentions) = &mut self.program.mentions {
            let name = match symbol {
                Symbol::Global(id) => Some(&self.program.globals[id].name),
                Symbol::Record(id) => Some(&self.program.records[id].name),
                _ => None,
            };
            span.start = name.map_or(span.start, |name| {
                span.start.max(span.end.saturating_sub(name.len() as u32))
            });
            let is_in_function = self.locals.in_function();
            mentions.all.push(Mention { span, symbol, is_definition, is_in_function });
        }
    }

    fn look_up(&mut self, name: &[u8], span: Span) -> ExprKind {
        if KEYWORDS.contains(&name) {
            return self.reject(Reason::KeywordAsValue, span);
        }
        if let Some(local) = self.locals.refer(name) {
            return ExprKind::Local(local);
        }
        match self.scope.lookup(name) {
            Ok(Meaning::Global(global)) => ExprKind::Global(global),
            // `not` is no part of the core, so a later entry of a session may define it. Until
            // then, the global holds the primitive.
            Ok(Meaning::Primitive(Primitive::Not)) if self.may_await(name) => {
                ExprKind::Global(self.awaited(name))
            }
            Ok(Meaning::Primitive(primitive)) => ExprKind::Primitive(primitive),
            Err(Unresolved::Ambiguous(first, second)) => {
                self.reject(Reason::Ambiguous(first, second), span)
            }
            Err(Unresolved::Undefined) if let Some(Some(value)) = token::float(name) => {
                self.negative_float(name, value, span)
            }
            Err(Unresolved::Undefined) if self.scope.is_incomplete => ZERO,
            Err(Unresolved::Undefined) if self.may_await(name) => {
                ExprKind::Global(self.awaited(name))
            }
            Err(Unresolved::Undefined) => self.reject(self.why_undefined(name, span), span),
        }
    }

    /// A negative float such as `-0.5` is also a name, which a later entry of a session may define.
    fn negative_float(&mut self, name: &[u8], value: f64, span: Span) -> ExprKind {
        if !self.may_await(name) {
            return ExprKind::Float(value);
        }
        let global = self.awaited(name);
        let readings = [ExprKind::Float(value), ExprKind::Global(global)];
        ExprKind::Provisional(global, readings.map(|kind| Expr { kind, span }).into())
    }

    fn why_undefined(&self, name: &[u8], span: Span) -> Reason {
        if self.rejections.len() >= MOST_SUGGESTIONS {
            return Reason::Undefined { similar: None };
        }
        if name == b"define" && self.locals.is_in_body() {
            return Reason::InnerDefine;
        }
        if let Some(definition) = self.scope.private_global(self.program, name) {
            return Reason::Private(definition);
        }
        self.missing_setter(name).unwrap_or_else(|| {
            let known = self.locals.names().chain(self.scope.names());
            let is_head =
                self.program.text(Span { start: 0, end: span.start, ..span }).ends_with(b"(");
            let prefixed = self.scope.with_prefix(name).map(|name| readable(&name));
            Reason::Undefined {
                similar: prefixed.or_else(|| hint::similar_name(name, is_head, known)),
            }
        })
    }

    pub(super) fn awaited(&mut self, name: &[u8]) -> GlobalId {
        *self.scope.awaited.entry(name.into()).or_insert_with(|| self.program.add_global(name))
    }

    /// In a session, a function may use a name that will be defined before it is called.
    pub(super) fn may_await(&self, name: &[u8]) -> bool {
        self.scope.is_open
            && self.locals.in_function()
            && !CONVENIENCE_WORDS.contains(&name)
            && !NEVER_AWAITED.contains(&name)
    }
}
