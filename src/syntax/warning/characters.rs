//! Scheme's `#t`, `#f` and `#\a`, which are all characters here.
//!
//! `#t` is often just a letter. So the values that flow into each other are put in one
//! class, and what is done with the whole class tells which was meant.

use std::collections::HashMap;

use super::{Callee, Search};
use crate::syntax::ast::{
    Expr, ExprKind, FunctionId, GlobalId, LocalId, Pattern, PatternKind, RecordId,
};
use crate::syntax::hint;
use crate::syntax::kinds::template_fields;
use crate::syntax::primitive::Primitive::{self, *};
use crate::syntax::record::Operation;
use crate::syntax::source::Span;
use crate::syntax::text::quoted;

// These flags say what is known of a class of values.
/// The class is read or written as a byte, or holds some other character.
const TEXT: u8 = 1;
const TESTED: u8 = 2;
/// The class holds the result of a comparison or a predicate.
const TRUTH: u8 = 4;
const GIVES_T: u8 = 8;
const GIVES_F: u8 = 16;

/// Something that holds values. An expression is told by its address, since some share a span.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Holder {
    Expr(*const Expr),
    Local(LocalId),
    Global(GlobalId),
    Field(RecordId, usize),
}

impl From<&Expr> for Holder {
    fn from(expr: &Expr) -> Self {
        Self::Expr(expr)
    }
}

struct Classes<'s, 'p> {
    search: &'s Search<'p>,
    numbers: HashMap<Holder, usize>,
    parents: Vec<usize>,
    facts: Vec<u8>,
    /// Each `#t` and `#f`, and whether it is only compared with.
    letters: HashMap<Holder, (Span, bool)>,
}

impl<'p> Search<'p> {
    pub(super) fn mistaken_characters(&mut self) {
        for span in Classes::truth_values(self) {
            let (message, help) = match self.program.text(span) {
                b"#f" => ("`#f` is the letter f, which is true", "false is `0`"),
                _ => ("`#t` is the letter t, which is 116", "true is `1`"),
            };
            self.warn(span, message.into(), |warning| warning.help(help));
        }
        for Expr { kind, span } in self.exprs.clone() {
            if matches!(kind, ExprKind::Integer(_)) && self.program.text(*span) == b"#\\" {
                self.backslash(*span);
            }
        }
    }

    /// The fields and the values, if `call` formats with a template and a list that are written out.
    fn formatting(&self, call: &'p Expr) -> Option<(Vec<u8>, &'p [Expr])> {
        let ExprKind::Call(_, arguments) = &call.kind else { return None };
        let [.., template, values] = &arguments[..] else { return None };
        match (&self.value(template).kind, &self.value(values).kind) {
            (ExprKind::Literal(id), ExprKind::List(items)) => {
                Some((template_fields(&self.program.literals[*id].bytes), items))
            }
            _ => None,
        }
    }

    fn backslash(&mut self, span: Span) {
        let after = &self.program.files[span.file as usize].text[span.end as usize..];
        let name = after.split(|byte| !byte.is_ascii_alphanumeric()).next().unwrap_or_default();
        if !name.is_empty() {
            let message = format!("this is a backslash, and then {}", quoted(name));
            self.warn(span, message, |warning| warning.help(hint::scheme_character(name)));
        }
    }
}

impl<'s, 'p> Classes<'s, 'p> {
    fn truth_values(search: &'s Search<'p>) -> Vec<Span> {
        let mut classes = Self {
            search,
            numbers: HashMap::new(),
            parents: Vec::new(),
            facts: Vec::new(),
            letters: HashMap::new(),
        };
        search.exprs.iter().rev().for_each(|expr| classes.learn(expr));
        let letters = std::mem::take(&mut classes.letters);
        for (holder, (span, _)) in letters.iter().filter(|(_, (_, is_compared))| !is_compared) {
            classes
                .note(*holder, if search.program.text(*span) == b"#t" { GIVES_T } else { GIVES_F });
        }
        let mut spans = Vec::new();
        for (holder, (span, _)) in letters {
            let class = classes.class(holder);
            let has = |facts: u8| classes.facts[class] & facts == facts;
            let signs = [TRUTH, GIVES_T | GIVES_F, GIVES_T | TESTED, GIVES_F | TESTED];
            if !has(TEXT) && signs.into_iter().any(has) {
                spans.push(span);
            }
        }
        spans.sort();
        spans
    }

    fn class(&mut self, holder: Holder) -> usize {
        let mut class = *self.numbers.entry(holder).or_insert_with(|| {
            self.parents.push(self.facts.len());
            self.facts.push(0);
            self.facts.len() - 1
        });
        while self.parents[class] != class {
            self.parents[class] = self.parents[self.parents[class]];
            class = self.parents[class];
        }
        class
    }

    fn note(&mut self, holder: impl Into<Holder>, fact: u8) {
        let class = self.class(holder.into());
        self.facts[class] |= fact;
    }

    fn join(&mut self, a: impl Into<Holder>, b: impl Into<Holder>) {
        let (a, b) = (self.class(a.into()), self.class(b.into()));
        self.parents[a] = b;
        self.facts[b] |= self.facts[a];
    }

    fn compare(&mut self, holder: impl Into<Holder>, value: &Expr) {
        self.letters.entry(value.into()).and_modify(|(_, is_compared)| *is_compared = true);
        self.join(holder, value);
    }

    /// The parts of `expr` have been learnt from already.
    fn learn(&mut self, expr: &'p Expr) {
        let program = self.search.program;
        match &expr.kind {
            ExprKind::Integer(_) => match program.text(expr.span) {
                b"#t" | b"#f" => _ = self.letters.insert(expr.into(), (expr.span, false)),
                [b'#', _] => self.note(expr, TEXT),
                _ => {}
            },
            ExprKind::Local(local) => self.join(expr, Holder::Local(*local)),
            ExprKind::Global(global) => self.join(expr, Holder::Global(*global)),
            ExprKind::Def(global, value) => self.join(&**value, Holder::Global(*global)),
            ExprKind::Assign(parts) => self.join(&parts[0], &parts[1]),
            ExprKind::Do(_, last) => self.join(expr, &**last),
            ExprKind::Fun(id) if is_predicate(program.functions[*id].name.as_deref()) => {
                self.note(&program.functions[*id].body, TESTED);
            }
            ExprKind::Let(bindings, body) | ExprKind::Letrec(bindings, body) => {
                bindings.iter().for_each(|(local, value)| self.join(value, Holder::Local(*local)));
                self.join(expr, &**body);
            }
            ExprKind::Cond(clauses, otherwise) => {
                for (condition, result) in clauses {
                    self.note(condition, TESTED);
                    self.join(expr, result);
                }
                self.join(expr, &**otherwise);
            }
            ExprKind::And(leading, last) | ExprKind::Or(leading, last) => {
                for condition in leading {
                    self.note(condition, TESTED);
                    if matches!(expr.kind, ExprKind::Or(..)) {
                        self.join(expr, condition);
                    }
                }
                self.join(expr, &**last);
            }
            ExprKind::Match(subject, clauses) => {
                for (pattern, result) in clauses {
                    self.pattern(pattern, Some((&**subject).into()));
                    self.join(expr, result);
                }
            }
            ExprKind::Loop(id, arguments) => self.call(expr, *id, arguments),
            ExprKind::Call(callee, arguments) => match self.search.callee(callee) {
                Some(Callee::Function(id)) => self.call(expr, id, arguments),
                Some(Callee::Primitive(primitive)) => self.primitive(expr, primitive, arguments),
                None => {}
            },
            _ => {}
        }
    }

    fn pattern(&mut self, pattern: &Pattern, subject: Option<Holder>) {
        match (&pattern.kind, subject) {
            (PatternKind::Bind(local), Some(subject)) => self.join(subject, Holder::Local(*local)),
            (PatternKind::Equal(value), Some(subject)) => self.compare(subject, value),
            (PatternKind::Or(choices), _) => {
                choices.iter().for_each(|part| self.pattern(part, subject))
            }
            (PatternKind::Cons(parts), _) => parts.iter().for_each(|part| self.pattern(part, None)),
            (PatternKind::List(parts), _) => parts.iter().for_each(|part| self.pattern(part, None)),
            (PatternKind::Record(record, parts), _) => {
                for (field, part) in parts.iter().enumerate() {
                    self.pattern(part, Some(Holder::Field(*record, field)));
                }
            }
            _ => {}
        }
    }

    fn primitive(&mut self, call: &Expr, primitive: Primitive, arguments: &[Expr]) {
        match (primitive, arguments) {
            (Not, [condition]) => self.note(condition, TESTED),
            (Putc | ErrorPutc | Set, [.., byte]) => self.note(byte, TEXT),
            (Get | Getc, _) => self.note(call, TEXT),
            (Equal, [a, b]) => {
                self.compare(a, b);
                self.compare(b, a);
            }
            _ => {}
        }
        if primitive == Not || primitive.is_comparison() {
            self.note(call, TRUTH);
        }
    }

    fn call(&mut self, call: &'p Expr, id: FunctionId, arguments: &'p [Expr]) {
        let function = &self.search.program.functions[id];
        if let ExprKind::Operate(record, operation, _) = function.body.kind {
            let field = |index| Holder::Field(record, index);
            match (operation, arguments) {
                (Operation::Make, _) => {
                    (0..).zip(arguments).for_each(|(at, value)| self.join(value, field(at)))
                }
                (Operation::Get(index), _) => self.join(call, field(index)),
                (Operation::Set(index), [_, value]) => self.join(value, field(index)),
                _ => self.note(call, TRUTH),
            }
        } else if self.search.program.is_in_std(function.span) {
            self.library_call(call, id, arguments);
        } else {
            for (parameter, argument) in function.parameters.iter().zip(arguments) {
                self.join(argument, Holder::Local(*parameter));
            }
            self.join(call, &function.body);
        }
    }

    /// Learns from the names of a library function and its parameters. Following values through a
    /// function such as `fold` would merge the classes of all its callers.
    fn library_call(&mut self, call: &'p Expr, id: FunctionId, arguments: &'p [Expr]) {
        let (search, functions) = (self.search, &self.search.program.functions);
        if is_predicate(functions[id].name.as_deref()) {
            self.note(call, TRUTH);
        }
        for (parameter, argument) in functions[id].parameters.iter().zip(arguments) {
            match (search.local_name(*parameter), search.callee(argument)) {
                (b"byte", _) => self.note(argument, TEXT),
                ([.., b'?'], Some(Callee::Function(test))) => {
                    self.note(&functions[test].body, TESTED)
                }
                _ => {}
            }
        }
        if let Some((letters, items)) = search.formatting(call) {
            let fields = letters.into_iter().zip(items);
            fields
                .filter(|(letter, _)| *letter == b'c')
                .for_each(|(_, item)| self.note(item, TEXT));
        }
    }
}

fn is_predicate(name: Option<&[u8]>) -> bool {
    name.is_some_and(|name| name.ends_with(b"?"))
}
