//! String literals get their blocks when code that has them is about to run. In a session
//! they lose them again once no value and no function that can still be called has them.

use std::collections::HashSet;

use super::heap::ENTRY_BYTES;
use super::machine::{Machine, State};
use super::value::{POINTER, Value};
use crate::syntax::ast::{Expr, ExprKind, LiteralId, Program};

/// Finding the unused literals takes a walk of the heap, so they may fill this part of the limit.
const TOLERATED_SHARE: usize = 64;

impl Machine<'_> {
    /// Gives whether there was memory for all the literals in `forms`.
    pub(super) fn add_literals(&mut self, forms: &[&Expr]) -> bool {
        for id in literals_in(self.program, forms.to_vec()) {
            if self.state.literals[id] != Value::UNSET {
                continue;
            }
            let literal = &self.program.literals[id];
            let Some(block) = self.state.heap.add_string(&literal.bytes, true, Some(literal.span))
            else {
                self.out_of_memory(literal.span);
                return false;
            };
            self.state.literals[id] = block;
            self.state.literal_bytes += literal.bytes.len() + ENTRY_BYTES;
        }
        true
    }
}

impl State {
    /// Only between runs, since a function that is running need not be in any value.
    pub fn release_literals(&mut self, program: &Program, limit: usize) {
        if self.literal_bytes <= limit / TOLERATED_SHARE {
            return;
        }
        self.heap.collect(&[&self.globals, &self.literals], limit);
        let (mut blocks, mut functions) = (HashSet::new(), HashSet::new());
        let kept: Vec<_> = self.heap.kept.values().collect();
        for value in self.heap.surviving_values().chain(&self.globals).chain(&kept) {
            if value.is_fun() {
                functions.insert(value.owner());
            } else if value.kind() == POINTER && self.heap.blocks.entries[value.owner()].is_literal
            {
                blocks.insert(value.owner());
            }
        }
        let bodies = functions.into_iter().map(|function| &program.functions[function].body);
        let in_code: HashSet<_> = literals_in(program, bodies.collect()).into_iter().collect();
        for (id, block) in self.literals.iter_mut().enumerate() {
            if *block != Value::UNSET && !in_code.contains(&id) && !blocks.contains(&block.owner())
            {
                *block = Value::UNSET;
                self.literal_bytes -= program.literals[id].bytes.len() + ENTRY_BYTES;
            }
        }
        self.heap.collect(&[&self.globals, &self.literals], limit);
    }
}

/// The literals in `pending`, and in the functions written there.
fn literals_in<'p>(program: &'p Program, mut pending: Vec<&'p Expr>) -> Vec<LiteralId> {
    let (mut literals, mut seen) = (Vec::new(), HashSet::new());
    while let Some(expr) = pending.pop() {
        match expr.kind {
            ExprKind::Literal(id) => literals.push(id),
            ExprKind::Fun(id) | ExprKind::Loop(id, _) if seen.insert(id) => {
                pending.push(&program.functions[id].body)
            }
            _ => {}
        }
        expr.for_each_child(&mut |child| pending.push(child));
    }
    literals
}
