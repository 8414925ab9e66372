//! Recognises Scheme in source that is rejected anyway, to give one error in place of many.

use super::{Resolver, binding_pairs};
use crate::syntax::reader::Datum;
use crate::syntax::rejection::{Reason, Rejection};
use crate::syntax::scope::Unresolved;
use crate::syntax::source::Span;
use crate::syntax::words;

impl<'s> Resolver<'_, 's> {
    fn is_unknown(&self, name: &[u8]) -> bool {
        !words::is_word(name)
            && !self.is_ordinary(name)
            && matches!(self.scope.lookup(name), Err(Unresolved::Undefined))
    }

    /// Whether a `let`'s value is really Scheme's list of bindings.
    pub(super) fn is_named_let(&self, value: &Datum<'s>) -> bool {
        let pairs = value.list().and_then(binding_pairs).unwrap_or_default();
        pairs.iter().filter_map(|(name, _)| name.name()).any(|name| self.is_unknown(name))
    }

    /// Whether these are the parts of `(do ((NAME START STEP)...) (TEST RESULT...) BODY)`.
    pub(super) fn is_do_loop(&self, parts: &[Datum<'s>]) -> bool {
        let [variables, ending, ..] = parts else { return false };
        let name_of = |variable: &Datum<'s>| match variable.list()? {
            [name, _] | [name, _, _] => name.name(),
            _ => None,
        };
        let names: Option<Vec<_>> =
            ending.list().and(variables.list()).unwrap_or_default().iter().map(name_of).collect();
        names.into_iter().flatten().any(|name| self.is_unknown(name) && !self.may_await(name))
    }

    /// Scheme's `'(a b)` reads here as two items. That spoils the form around it, and the list's
    /// items are taken for code. So among the rejections of `form`, which start at `first`, those
    /// that touch a quote are replaced by one rejection of the quote.
    pub(super) fn blame_quotes(&mut self, form: &Datum<'s>, first: usize) {
        if self.rejections.len() == first {
            return;
        }
        let mut quotes = Vec::new();
        self.find_quotes(form, &mut quotes);
        let mut is_blamed = vec![false; quotes.len()];
        for rejection in self.rejections.split_off(first) {
            let next = quotes.partition_point(|(_, end)| *end <= rejection.span.start);
            if quotes.get(next).is_some_and(|(quote, _)| quote.start < rejection.span.end) {
                is_blamed[next] = true;
            } else {
                self.rejections.push(rejection);
            }
        }
        for ((span, _), _) in quotes.into_iter().zip(is_blamed).filter(|(_, is_blamed)| *is_blamed)
        {
            self.rejections.push(Rejection { reason: Reason::Undefined { similar: None }, span });
        }
    }

    /// Adds each quote that has a list right after it, with the end of that list.
    fn find_quotes(&self, datum: &Datum<'s>, quotes: &mut Vec<(Span, u32)>) {
        let mut items = datum.list().unwrap_or_default().iter().peekable();
        while let Some(item) = items.next() {
            let is_quote = item
                .name()
                .is_some_and(|name| matches!(name, b"'" | b"`") && self.is_unknown(name));
            match items.next_if(|next| {
                is_quote && next.list().is_some() && next.span.start == item.span.end
            }) {
                Some(list) => quotes.push((item.span, list.span.end)),
                None => self.find_quotes(item, quotes),
            }
        }
    }
}
