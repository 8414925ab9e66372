//! Checks the shape of each form and resolves each name.
//!
//! A form that is rejected stands for 0, so that one run finds every mistake.

mod assignment;
mod exits;
mod foreign;
mod habits;
mod letrec;
mod names;
mod patterns;
mod provide;
mod records;
mod testing;
mod yielding;

use std::collections::{HashMap, HashSet};
use std::mem::take;
use std::sync::Arc;

use crate::syntax::ast::{
    DeclarationId, Expr, ExprKind, Function, FunctionId, GlobalId, Literal, LocalId, Program,
    RecordId, Test,
};
use crate::syntax::foreign::Interface;
use crate::syntax::hint;
use crate::syntax::mentions::Symbol;
use crate::syntax::reader::{Datum, DatumKind};
use crate::syntax::rejection::{Form, Reason, Rejection};
use crate::syntax::scope::{FileScope, Locals};
use crate::syntax::source::Span;
use crate::syntax::tail::count_tail_calls;
use crate::syntax::words::{KEYWORDS, YIELDING_WORDS};

/// Looking for a similar name reads every name in scope, so only early mistakes get one.
const MOST_SUGGESTIONS: usize = 50;

const ZERO: ExprKind = ExprKind::Integer(0);

/// Calls `found` with the name in every `def` under `datum`.
pub fn find_definitions<'s>(datum: &Datum<'s>, found: &mut impl FnMut(&'s [u8], Span)) {
    if let Some([target, ..]) = datum.parts_after(b"def") {
        let target = target.list().and_then(<[Datum]>::first).unwrap_or(target);
        if let Some(name) = target.name() {
            found(name, target.span);
        }
    }
    for item in datum.list().unwrap_or_default() {
        find_definitions(item, found);
    }
}

pub struct Resolver<'a, 's> {
    program: &'a mut Program,
    scope: &'a mut FileScope,
    rejections: &'a mut Vec<Rejection>,
    locals: Locals<'s>,
    defined: HashSet<GlobalId>,
    /// The locals that cannot be changed, and what each is.
    fixed: HashMap<LocalId, &'static str>,
    /// How many bodies of `for` are around the form that is being resolved.
    enclosing_fors: usize,
    /// The kind that each `record` form makes, unless it is rejected.
    records: HashMap<Span, Option<RecordId>>,
    /// What each `extern` form declares.
    externs: HashMap<Span, Vec<DeclarationId>>,
    pub interface: Interface,
    pub tests: Vec<Test>,
    /// The words of the provisional forms around this one, and whether each is read as a form.
    assumed: Vec<(&'s [u8], bool)>,
}

impl<'a, 's> Resolver<'a, 's> {
    pub fn new(
        program: &'a mut Program,
        scope: &'a mut FileScope,
        rejections: &'a mut Vec<Rejection>,
    ) -> Self {
        Self {
            program,
            scope,
            rejections,
            locals: Locals::default(),
            defined: HashSet::new(),
            fixed: HashMap::new(),
            enclosing_fors: 0,
            records: HashMap::new(),
            externs: HashMap::new(),
            interface: Interface::default(),
            tests: Vec::new(),
            assumed: Vec::new(),
        }
    }

    /// The loader has already dealt with the imports. A test gives nothing.
    pub fn top_level(&mut self, datum: &Datum<'s>) -> Option<Expr> {
        let parts_after = |word| datum.parts_after(word).filter(|_| !self.scope.has_global(word));
        let (link, export) = (parts_after(b"link"), parts_after(b"export"));
        let is_provide = parts_after(b"provide").is_some();
        if let Some(parts) = parts_after(b"test") {
            self.test(parts, datum.span);
            return None;
        }
        let kind = match self.records.get(&datum.span) {
            Some(&record) => record.map_or(ZERO, |record| self.record(record, datum.span)),
            None if let Some(all) = self.externs.remove(&datum.span) => {
                self.externs(all, datum.span)
            }
            None if is_provide || self.convenience_parts(datum, b"import").is_some() => ZERO,
            None if let Some(parts) = link => self.link(parts, datum.span),
            None if let Some(parts) = export => self.exports(parts, datum.span),
            None => {
                let rejected_before = self.rejections.len();
                let form = self.expression(datum);
                self.blame_quotes(datum, rejected_before);
                return Some(form);
            }
        };
        Some(Expr { kind, span: datum.span })
    }

    fn expression(&mut self, datum: &Datum<'s>) -> Expr {
        let kind = match &datum.kind {
            DatumKind::Integer(value) => ExprKind::Integer(*value),
            DatumKind::Float(value) => ExprKind::Float(*value),
            DatumKind::String(bytes) => self.literal(bytes, datum.span),
            DatumKind::Name(name) => self.variable(name, datum.span),
            DatumKind::List(items) => match self.sole_part(items) {
                Some(only) => return self.expression(only),
                None => self.form(items, datum.span),
            },
            DatumKind::Malformed => ZERO,
        };
        Expr { kind, span: datum.span }
    }

    /// A `do`, `and` or `or` of one part is that part, with that part's place.
    fn sole_part<'d>(&self, items: &'d [Datum<'s>]) -> Option<&'d Datum<'s>> {
        let [head, only] = items else { return None };
        let word = head.name()?;
        (word == b"do" || (matches!(word, b"and" | b"or") && !self.is_ordinary(word)))
            .then_some(only)
    }

    fn expressions(&mut self, data: &[Datum<'s>]) -> Vec<Expr> {
        data.iter().map(|datum| self.expression(datum)).collect()
    }

    fn reject(&mut self, reason: Reason, span: Span) -> ExprKind {
        self.rejections.push(Rejection { reason, span });
        ZERO
    }

    fn literal(&mut self, bytes: &[u8], span: Span) -> ExprKind {
        let Program { literals, literal_ids, .. } = self.program;
        ExprKind::Literal(*literal_ids.entry(bytes.into()).or_insert_with_key(|bytes| {
            literals.push(Literal { bytes: bytes.clone(), span });
            literals.len() - 1
        }))
    }

    fn is_ordinary(&self, word: &[u8]) -> bool {
        self.locals.is_bound_since(0, word) || self.scope.own.contains_key(word)
    }

    fn convenience_parts<'d>(&self, datum: &'d Datum<'s>, word: &[u8]) -> Option<&'d [Datum<'s>]> {
        datum.parts_after(word).filter(|_| !self.is_ordinary(word))
    }

    fn form(&mut self, items: &[Datum<'s>], span: Span) -> ExprKind {
        let Some((head, parts)) = items.split_first() else {
            return self.reject(Reason::EmptyCall, span);
        };
        let word = head.name().filter(|word| KEYWORDS.contains(word) || !self.is_ordinary(word));
        let (form, resolved) = match word.unwrap_or_default() {
            b"def" => (Form::Def, self.definition(parts, span)),
            b"do" if self.is_do_loop(parts) => return self.reject(Reason::DoLoop, span),
            b"do" => (Form::Do, self.body(parts).map(|body| body.kind)),
            b"fun" => (Form::Fun, self.lambda(parts, span)),
            b"if" => (Form::If, self.conditional(parts)),
            b"let" => (Form::Let, self.binding(parts)),
            b"cond" => return self.cond(parts, span),
            b"loop" => (Form::Loop, self.named_loop(parts, span)),
            b"and" => return self.chain(parts, ExprKind::And).unwrap_or(ExprKind::Integer(1)),
            b"or" => return self.chain(parts, ExprKind::Or).unwrap_or(ZERO),
            b"import" => return self.reject(Reason::Nested("import".into()), span),
            word if YIELDING_WORDS.contains(&word) && !self.scope.has_global(word) => {
                return self.yielding(word, head, parts, span);
            }
            _ => return self.call(head, parts, span),
        };
        resolved.unwrap_or_else(|| self.reject(Reason::Malformed(form), span))
    }

    // Each of the forms below gives `None` if its shape is wrong.

    fn chain(
        &mut self,
        parts: &[Datum<'s>],
        make: fn(Vec<Expr>, Box<Expr>) -> ExprKind,
    ) -> Option<ExprKind> {
        let mut leading = self.expressions(parts);
        let last = leading.pop()?;
        Some(make(leading, Box::new(last)))
    }

    fn body(&mut self, parts: &[Datum<'s>]) -> Option<Expr> {
        match parts {
            [only] => Some(self.expression(only)),
            _ => {
                let span = Span { end: parts.last()?.span.end, ..parts[0].span };
                Some(Expr { kind: self.chain(parts, ExprKind::Do)?, span })
            }
        }
    }

    fn definition(&mut self, parts: &[Datum<'s>], span: Span) -> Option<ExprKind> {
        let (target, rest) = parts.split_first()?;
        let (name, value) = match (target.list(), rest) {
            (Some([name, parameters @ ..]), [_, ..]) => {
                let function = self.function(None, parameters.iter(), rest, span)?;
                (name, Expr { kind: ExprKind::Fun(function), span })
            }
            (None, [value]) => (target, self.expression(value)),
            _ => return None,
        };
        let Some(text) = self.bindable(name) else { return Some(ZERO) };
        self.mention(name.span, Symbol::Global(self.scope.own[text]), true);
        Some(self.define(text, value))
    }

    fn define(&mut self, name: &[u8], value: Expr) -> ExprKind {
        self.name_function(&value, name);
        let global = self.scope.own[name];
        let may_run_again = self.locals.in_function() || self.enclosing_fors > 0;
        if !self.defined.insert(global) || may_run_again {
            self.program.globals[global].is_set_once = false;
        }
        ExprKind::Def(global, Box::new(value))
    }

    fn name_function(&mut self, value: &Expr, name: &[u8]) {
        if let ExprKind::Fun(function) = value.kind {
            self.program.functions[function].name = Some(name.into());
        }
    }

    fn lambda(&mut self, parts: &[Datum<'s>], span: Span) -> Option<ExprKind> {
        let (parameters, body) = parts.split_first()?;
        self.function(None, parameters.list()?.iter(), body, span).map(ExprKind::Fun)
    }

    fn function<'d>(
        &mut self,
        own_name: Option<&Datum<'s>>,
        parameters: impl Iterator<Item = &'d Datum<'s>>,
        body: &[Datum<'s>],
        span: Span,
    ) -> Option<FunctionId>
    where
        's: 'd,
    {
        self.locals.enter_function();
        let outside = self.locals.mark();
        let itself = own_name.and_then(|name| self.bind_fixed(name, "the name of a `loop`"));
        let first_parameter = self.locals.mark();
        let mut bound = Vec::new();
        for parameter in parameters {
            if parameter
                .name()
                .is_some_and(|name| self.locals.is_bound_since(first_parameter, name))
            {
                self.reject(Reason::Repeated("parameter"), parameter.span);
            }
            bound.extend(self.bind(parameter));
        }
        let body = self.body(body);
        let only_jumps = itself.zip(body.as_ref()).is_some_and(|(itself, body)| {
            count_tail_calls(body, itself, bound.len(), &self.program.functions)
                == self.locals.uses_at(outside)
        });
        self.locals.unbind_to(outside);
        let captures = self.locals.leave_function();
        let name = own_name.and_then(Datum::name).map(Arc::from);
        Some(self.program.add_function(Function {
            name,
            span,
            itself,
            siblings: Vec::new(),
            leader: None,
            only_jumps,
            parameters: bound,
            captures,
            body: body?,
        }))
    }

    fn bindable(&mut self, datum: &Datum<'s>) -> Option<&'s [u8]> {
        match datum.kind {
            DatumKind::Name(name) if !KEYWORDS.contains(&name) => return Some(name),
            DatumKind::Name(_) => self.reject(Reason::KeywordBound, datum.span),
            DatumKind::Malformed => ZERO,
            _ => self.reject(Reason::NameExpected, datum.span),
        };
        None
    }

    fn bind(&mut self, datum: &Datum<'s>) -> Option<LocalId> {
        let name = self.bindable(datum)?;
        let id = self.program.add_local(datum.span);
        self.locals.bind(name, id);
        self.mention(datum.span, Symbol::Local(id), true);
        Some(id)
    }

    fn conditional(&mut self, parts: &[Datum<'s>]) -> Option<ExprKind> {
        let [condition, then, otherwise] = <[Expr; 3]>::try_from(self.expressions(parts)).ok()?;
        Some(ExprKind::Cond(vec![(condition, then)], Box::new(otherwise)))
    }

    fn binding(&mut self, parts: &[Datum<'s>]) -> Option<ExprKind> {
        let (first, rest) = parts.split_first()?;
        let (pairs, body) = match first.list() {
            Some(list) => (binding_pairs(list)?, rest),
            None if self.is_named_let(rest.first()?) => return None,
            None => (vec![(first, rest.first()?)], &rest[1..]),
        };
        let outside = self.locals.mark();
        // A pattern ends a run of names, and all that follows it becomes the clause of a `match`.
        let (mut runs, mut bindings) = (Vec::new(), Vec::new());
        for (name, value) in pairs {
            let value = self.expression(value);
            if name.list().is_some() {
                runs.push((take(&mut bindings), value, self.whole_pattern(name)));
                continue;
            }
            self.name_function(&value, name.name().unwrap_or_default());
            bindings.extend(self.bind(name).map(|local| (local, value)));
        }
        let body = self.body(body);
        self.locals.unbind_to(outside);
        let last = ExprKind::Let(bindings, Box::new(body?));
        Some(runs.into_iter().rfold(last, |rest, (bindings, value, pattern)| {
            let span = pattern.span;
            let kind = ExprKind::Match(value.into(), vec![(pattern, Expr { kind: rest, span })]);
            ExprKind::Let(bindings, Expr { kind, span }.into())
        }))
    }

    fn named_loop(&mut self, parts: &[Datum<'s>], span: Span) -> Option<ExprKind> {
        let [name, bindings, body @ ..] = parts else { return None };
        let pairs = binding_pairs(bindings.list().filter(|_| name.list().is_none())?)?;
        let arguments = pairs.iter().map(|(_, value)| self.expression(value)).collect();
        let function =
            self.function(Some(name), pairs.iter().map(|(name, _)| *name), body, span)?;
        Some(ExprKind::Loop(function, arguments))
    }

    fn cond(&mut self, parts: &[Datum<'s>], span: Span) -> ExprKind {
        let mut clauses = Vec::new();
        let mut otherwise = Expr { kind: ZERO, span };
        for (index, clause) in parts.iter().enumerate() {
            let Some([condition, body @ ..]) = clause.list().filter(|items| items.len() > 1) else {
                self.reject(Reason::Malformed(Form::Clause), clause.span);
                continue;
            };
            if self.convenience_parts(clause, b"else").is_none() {
                let condition = self.expression(condition);
                clauses.extend(self.body(body).map(|result| (condition, result)));
            } else if index + 1 < parts.len() {
                self.reject(Reason::ElseNotLast, clause.span);
            } else if let Some(body) = self.body(body) {
                otherwise = body;
            }
        }
        ExprKind::Cond(clauses, Box::new(otherwise))
    }

    fn call(&mut self, head: &Datum<'s>, parts: &[Datum<'s>], span: Span) -> ExprKind {
        let rejected_before = self.rejections.len();
        let callee = self.expression(head);
        // The parts of a `define` or a `lambda` would only bring follow-on errors.
        if self.rejections.len() > rejected_before
            && head.name().is_some_and(hint::is_scheme_syntax)
        {
            return ZERO;
        }
        let arguments = self.expressions(parts);
        match callee.kind {
            ExprKind::Primitive(primitive)
                if !primitive.accepts_by_name(parts.len())
                    && self.rejections.len() == rejected_before
                    && !self.scope.is_incomplete =>
            {
                self.reject(Reason::PrimitiveArity(primitive, parts.len()), span)
            }
            _ => ExprKind::Call(Box::new(callee), arguments),
        }
    }
}

/// The parts of `((NAME E)...)`.
fn binding_pairs<'d, 's>(list: &'d [Datum<'s>]) -> Option<Vec<(&'d Datum<'s>, &'d Datum<'s>)>> {
    list.iter()
        .map(|pair| match pair.list()? {
            [name, value] => Some((name, value)),
            _ => None,
        })
        .collect()
}
