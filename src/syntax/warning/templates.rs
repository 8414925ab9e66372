//! Calls of `printf` and its kin whose values do not fit the template.

use super::Search;
use crate::syntax::ast::{Expr, ExprKind};
use crate::syntax::primitive::Primitive::Cons;
use crate::syntax::text::counted;

/// The letter of each field, as `format` in `std/io` reads them.
fn fields(template: &[u8]) -> Vec<u8> {
    let mut rest = template.split(|byte| *byte == 0).next().unwrap_or_default();
    let mut letters = Vec::new();
    while let Some(percent) = rest.iter().position(|byte| *byte == b'%') {
        rest = &rest[percent + 1..];
        let mut field = rest.strip_prefix(b"-").unwrap_or(rest).iter();
        letters.extend(
            field.find(|byte| !byte.is_ascii_digit()).filter(|letter| b"dxcs".contains(letter)),
        );
        rest = rest.strip_prefix(b"%").unwrap_or(rest);
    }
    letters
}

impl<'p> Search<'p> {
    pub(super) fn wrong_templates(&mut self) {
        for expr in self.exprs.clone() {
            let Some((letters, values)) = self.formatting(expr) else { continue };
            let Some(items) = self.items(values) else {
                if let Some(kind) = self.evident_kind(values).filter(|kind| *kind != "a list") {
                    let message = format!("a template's values go in a list, and this is {kind}");
                    self.warn(values.span, message, |warning| warning.help("write `(list E...)`"));
                }
                continue;
            };
            if letters.len() != items.len() {
                let (has, given) = (counted(letters.len(), "field"), counted(items.len(), "value"));
                self.warn(
                    expr.span,
                    format!("this template has {has}, but is given {given}"),
                    |warning| {
                        warning.help("the fields are `%d`, `%x`, `%c` and `%s`, and `%%` is `%`")
                    },
                );
                continue;
            }
            for (letter, item) in letters.into_iter().map(char::from).zip(items) {
                let wanted = if letter == 's' { "a string" } else { "an integer" };
                if let Some(kind) = self.evident_kind(item).filter(|kind| *kind != wanted) {
                    let message = format!("`%{letter}` needs {wanted}, but is given {kind}");
                    self.warn(item.span, message, |warning| warning);
                }
            }
        }
    }

    /// The fields and the values, if `expr` formats with a literal template.
    pub(super) fn formatting(&self, expr: &'p Expr) -> Option<(Vec<u8>, &'p Expr)> {
        let ExprKind::Call(callee, arguments) = &expr.kind else { return None };
        let ((b"printf" | b"eprintf" | b"format", [template, values])
        | (b"buffer-add-format!", [_, template, values])) =
            (self.library_name(callee)?, arguments.as_slice())
        else {
            return None;
        };
        let ExprKind::Literal(literal) = self.value(template).kind else { return None };
        Some((fields(&self.program.literals[literal].bytes), values))
    }

    /// The items of `list`, if they are all written out.
    pub(super) fn items(&self, mut list: &'p Expr) -> Option<Vec<&'p Expr>> {
        let mut items = Vec::new();
        // Only the first name is followed, since a global's value may mention itself.
        list = self.value(list);
        loop {
            let rest: &[Expr] = match &list.kind {
                ExprKind::Integer(0) => &[],
                ExprKind::List(rest) => rest,
                ExprKind::Call(callee, arguments) => match (self.primitive(callee), &arguments[..])
                {
                    (Some(Cons), [first, rest]) => {
                        items.push(first);
                        list = rest;
                        continue;
                    }
                    _ => match self.library_name(callee)?.strip_prefix(b"list")? {
                        [b'1'..=b'5'] => arguments,
                        _ => return None,
                    },
                },
                _ => return None,
            };
            items.extend(rest);
            return Some(items);
        }
    }
}
