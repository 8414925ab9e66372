//! The `extern`, `link` and `export` forms. What C will see of them is checked here, so that no
//! name or spelling can be more than that.

use super::{Resolver, ZERO};
use crate::syntax::ast::{DeclarationId, Expr, ExprKind, GlobalId};
use crate::syntax::foreign::{
    Declaration, Export, Header, Library, MOST_PARAMETERS, Signature, Type, TypeKind,
};
use crate::syntax::mentions::Symbol;
use crate::syntax::reader::{Datum, DatumKind};
use crate::syntax::rejection::{Foreign, Form, Reason};
use crate::syntax::source::Span;
use crate::syntax::text::readable;

/// An extern cannot have these names, because C would read a call of one as a statement or an
/// operator.
const C_WORDS: &str = "asm break case continue else for goto return sizeof switch while";

/// An export cannot have these names, or start with `qscm_`, because every library or module
/// defines such names itself.
const TAKEN: [&str; 5] = ["error", "set_limits", "release_memory", "memory", "_initialize"];

#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// A parameter of a function of C's, which alone may be a `fun`.
    Argument,
    Result,
    Other,
}

fn is_made_of(text: &[u8], others: &[u8]) -> bool {
    text.iter().all(|byte| byte.is_ascii_alphanumeric() || others.contains(byte))
}

fn starts_name(text: &[u8]) -> bool {
    matches!(text, [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..])
}

impl<'s> Resolver<'_, 's> {
    /// Adds the globals of a file's `extern` forms to `exports`.
    pub fn declare_externs(&mut self, forms: &[Datum<'s>], exports: &mut Vec<GlobalId>) {
        if self.scope.has_global(b"extern") {
            return;
        }
        for form in forms {
            let declarations = match form.parts_after(b"extern") {
                None => continue,
                Some([]) => self.refuse(Reason::Malformed(Form::Extern), form.span),
                Some([header, declarations @ ..]) => {
                    let is_from_host = self.header(header);
                    let declare = |datum| self.declaration(datum, is_from_host, exports);
                    Some(declarations.iter().filter_map(declare).collect())
                }
            };
            self.externs.insert(form.span, declarations.unwrap_or_default());
        }
    }

    fn refuse<T>(&mut self, reason: Reason, span: Span) -> Option<T> {
        self.reject(reason, span);
        None
    }

    fn string(
        &mut self,
        datum: &Datum,
        is_fit: fn(&[u8]) -> bool,
        why: Foreign,
    ) -> Option<Vec<u8>> {
        match &datum.kind {
            DatumKind::String(text) if is_fit(text) => Some(text.clone()),
            DatumKind::Malformed => None,
            _ => self.refuse(Reason::Foreign(why), datum.span),
        }
    }

    /// Records the header of an `extern`. Gives whether it is `""`, which stands for the host.
    fn header(&mut self, datum: &Datum) -> bool {
        let is_fit =
            |text: &[u8]| text.iter().all(|byte| *byte >= 32 && !b"<>\"'\\*?\x7f".contains(byte));
        let Some(spelling) = self.string(datum, is_fit, Foreign::Header) else { return true };
        if spelling.is_empty() {
            return true;
        }
        self.interface.headers.push(Header { spelling, span: datum.span, local: None });
        false
    }

    fn declaration(
        &mut self,
        datum: &Datum<'s>,
        is_from_host: bool,
        exports: &mut Vec<GlobalId>,
    ) -> Option<DeclarationId> {
        let Some([head, parts @ ..]) = datum.list() else {
            return self.refuse(Reason::Malformed(Form::Declaration), datum.span);
        };
        let name = self.bindable(head)?;
        if !self.scope.own.contains_key(name) {
            exports.push(self.scope.declare(self.program, name, Some(head.span)));
        }
        self.mention(head.span, Symbol::Global(self.scope.own[name]), true);
        let c_name = name.strip_prefix(b"%").filter(|_| self.scope.is_std).unwrap_or(name);
        let is_word = C_WORDS.split(' ').any(|word| word.as_bytes() == c_name);
        if !is_from_host && (is_word || !starts_name(c_name) || !is_made_of(c_name, b"_")) {
            self.reject(Reason::Foreign(Foreign::Name), head.span);
        }
        let signature = match parts {
            [only] => Signature { parameters: Vec::new(), result: self.c_type(only, Role::Other)? },
            _ => self.signature(parts, Role::Argument, Form::Declaration, datum.span)?,
        };
        self.program.declarations.push(Declaration {
            name: readable(c_name),
            global: self.scope.own[name],
            span: datum.span,
            is_from_host,
            is_constant: parts.len() == 1,
            signature,
        });
        self.interface.declarations.push(self.program.declarations.len() - 1);
        self.interface.declarations.last().copied()
    }

    fn signature(
        &mut self,
        parts: &[Datum],
        role: Role,
        form: Form,
        span: Span,
    ) -> Option<Signature> {
        let [Datum { kind: DatumKind::List(parameters), .. }, result] = parts else {
            return self.refuse(Reason::Malformed(form), span);
        };
        if parameters.len() > MOST_PARAMETERS {
            return self.refuse(Reason::Foreign(Foreign::ParameterCount), span);
        }
        let parameters: Vec<_> = parameters.iter().map(|datum| self.c_type(datum, role)).collect();
        let result = self.c_type(result, Role::Result)?;
        Some(Signature { parameters: parameters.into_iter().collect::<Option<_>>()?, result })
    }

    fn c_type(&mut self, datum: &Datum, role: Role) -> Option<Type> {
        let (word, parts) = match datum.list() {
            Some([head, parts @ ..]) => (head.name(), Some(parts)),
            _ => (datum.name(), None),
        };
        let kind = match (word.unwrap_or_default(), parts) {
            (b"int", None | Some([_])) => TypeKind::Int,
            (b"float", None | Some([_])) => TypeKind::Float,
            (b"string", None | Some([_])) => TypeKind::String,
            (b"bytes", None | Some([_])) => TypeKind::Bytes,
            (b"handle", None | Some([_])) => TypeKind::Handle,
            (b"void", None) if role == Role::Result => TypeKind::Void,
            (b"void", None) => return self.refuse(Reason::Foreign(Foreign::Void), datum.span),
            (b"fun", Some(parts)) if role == Role::Argument => {
                let signature = self.signature(parts, Role::Other, Form::Callback, datum.span)?;
                return Some(Type { kind: TypeKind::Fun(signature.into()), spelling: None });
            }
            (b"fun", Some(_)) => return self.refuse(Reason::Foreign(Foreign::Fun), datum.span),
            _ => return self.refuse(Reason::Foreign(Foreign::Type), datum.span),
        };
        let is_fit = |text: &[u8]| starts_name(text) && is_made_of(text, b"_ *");
        let spelling = match parts {
            Some([spelling]) => {
                Some(readable(&self.string(spelling, is_fit, Foreign::Spelling)?))
            }
            _ => None,
        };
        Some(Type { kind, spelling })
    }

    /// An `extern` form is a `def` of each name that it declares.
    pub(super) fn externs(&mut self, declarations: Vec<DeclarationId>, span: Span) -> ExprKind {
        let mut definitions = Vec::new();
        for id in declarations {
            let Declaration { global, span, is_constant, ref signature, .. } =
                self.program.declarations[id];
            let kind = match is_constant {
                true => ExprKind::Foreign(id),
                false => {
                    self.made_function(signature.parameters.len(), span, |_| ExprKind::Foreign(id))
                }
            };
            let name = self.program.globals[global].name.clone();
            definitions.push(Expr { kind: self.define(&name, Expr { kind, span }), span });
        }
        ExprKind::Do(definitions, Expr { kind: ZERO, span }.into())
    }

    pub(super) fn link(&mut self, parts: &[Datum], span: Span) -> ExprKind {
        let is_fit = |text: &[u8]| !matches!(text, [] | [b'-', ..]) && is_made_of(text, b"_.+-");
        for datum in parts {
            if let Some(name) = self.string(datum, is_fit, Foreign::Library) {
                self.interface.libraries.push(Library { name: readable(&name), span: datum.span });
            }
        }
        if parts.is_empty() { self.reject(Reason::Malformed(Form::Link), span) } else { ZERO }
    }

    /// Gives an expression that names each function, and so uses it, but never runs.
    pub(super) fn exports(&mut self, parts: &[Datum<'s>], span: Span) -> ExprKind {
        let mut names = vec![Expr { kind: ZERO, span }];
        names.extend(parts.iter().filter_map(|datum| self.export(datum)));
        ExprKind::And(names, Expr { kind: ZERO, span }.into())
    }

    fn export(&mut self, datum: &Datum<'s>) -> Option<Expr> {
        let Some([head, parts @ ..]) = datum.list() else {
            return self.refuse(Reason::Malformed(Form::Export), datum.span);
        };
        let public = |byte: &u8| if byte.is_ascii_alphanumeric() { *byte as char } else { '_' };
        let public_name: String = self.bindable(head)?.iter().map(public).collect();
        let earlier = self.program.modules.iter().flat_map(|module| &module.interface.exports);
        let rival = earlier.chain(&self.interface.exports).find(|it| it.public_name == public_name);
        // A session's exports are never built, and a file may be read into it again.
        let rival = rival.map(|export| export.span).filter(|_| !self.program.is_session);
        if rival.is_some() || TAKEN.contains(&&*public_name) || public_name.starts_with("qscm_") {
            return self.refuse(Reason::Foreign(Foreign::Taken(public_name, rival)), head.span);
        }
        let parameter_count =
            self.signature(parts, Role::Other, Form::Export, datum.span)?.parameters.len();
        let callee = self.expression(head);
        let global = if let ExprKind::Global(global) = callee.kind { Some(global) } else { None };
        self.interface.exports.push(Export {
            public_name,
            span: head.span,
            global,
            parameter_count,
        });
        Some(callee)
    }

    /// Rejects the exports that a `def` at top level gives another number of parameters.
    pub fn check_exports(&mut self, own_forms: &[Expr]) {
        let mut mistakes = Vec::new();
        for export in &self.interface.exports {
            let earlier = self.program.modules.iter().flat_map(|module| &module.forms);
            let mut forms = earlier.chain(own_forms).flat_map(Expr::definitions);
            mistakes.extend(forms.find_map(|form| match &form.kind {
                ExprKind::Def(global, value) if Some(*global) == export.global => {
                    let ExprKind::Fun(id) = value.kind else { return None };
                    let takes = self.program.functions[id].parameters.len();
                    let why =
                        Foreign::Arity { takes, given: export.parameter_count, at: form.span };
                    (takes != export.parameter_count).then_some((why, export.span))
                }
                _ => None,
            }));
        }
        for (why, span) in mistakes {
            self.reject(Reason::Foreign(why), span);
        }
    }
}
