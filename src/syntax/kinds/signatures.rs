//! What a function needs and gives, in a few words, for an editor to show.

use super::context::Frame;
use super::members::{Kinds, Need, Object};
use super::solver::Solver;
use crate::syntax::ast::{ExprKind, FunctionId};
use crate::syntax::text::readable;

/// A word is `None` where too much is possible for a word to help.
pub struct Signature {
    pub parameters: Vec<Option<String>>,
    pub result: Option<String>,
}

/// A word that covers several kinds comes before those that cover one.
const WORDS: [(Kinds, &str); 12] = [
    (Kinds::INTEGER, "integer"),
    (Kinds::NONZERO, "integer"),
    (Kinds::PAIR.union(Kinds::ZERO), "list"),
    (Kinds::PAIR, "pair"),
    (Kinds::FLOAT, "float"),
    (Kinds::POINTER, "pointer"),
    (Kinds::VECTOR, "vector"),
    (Kinds::RECORD, "record"),
    (Kinds::FUNCTION, "function"),
    (Kinds::FILE, "file"),
    (Kinds::HANDLE, "handle"),
    (Kinds::ZERO, "0"),
];

impl Solver<'_> {
    pub fn signature(&mut self, id: FunctionId) -> Option<Signature> {
        let function = &self.program.functions[id];
        if matches!(function.body.kind, ExprKind::Operate(..) | ExprKind::Foreign(_)) {
            return None;
        }
        self.solve_all().then_some(())?;
        let captures = match &self.sets.members(self.closures[id]).objects[..] {
            [Object::Closure(_, captures)] => captures.clone(),
            _ => return None,
        };
        self.frame = Frame::default();
        let context = self.generic_context(id, &captures);
        self.solve().then_some(())?;
        let summary = &self.contexts[context].summary;
        let need = |index| summary.needs.get(index).and_then(|need| self.word_for(*need));
        Some(Signature {
            parameters: (0..function.parameters.len()).map(need).collect(),
            result: self.word_for(self.sets.as_need(summary.result)),
        })
    }

    fn word_for(&self, Need { mut kinds, record }: Need) -> Option<String> {
        let mut words = Vec::new();
        for (covered, word) in WORDS {
            if kinds.contains(covered) {
                kinds.remove(covered);
                let name = record
                    .filter(|_| covered == Kinds::RECORD)
                    .map(|id| &self.program.records[id].name);
                words.push(name.map_or(word.into(), |name| readable(name).replace('%', "")));
            }
        }
        (1..=2).contains(&words.len()).then(|| words.join("/"))
    }
}
