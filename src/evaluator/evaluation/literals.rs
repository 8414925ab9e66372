//! What code keeps alive: its string literals, and the globals that it reads.
//!
//! Literals get their blocks when code that has them is about to run. In a session they lose them
//! again once no value and no function that can still be called has them. In the same way, a global
//! that has lost its name to a later `load` loses its value once no such function reads it.

use std::collections::HashSet;
use std::mem::replace;

use super::machine::{Machine, State};
use crate::evaluator::values::heap::ENTRY_BYTES;
use crate::evaluator::values::value::{CLOSURE, PAIR, POINTER, RECORD, VECTOR, Value};
use crate::syntax::ast::{Expr, ExprKind, FunctionId, GlobalId, LiteralId, Program};

/// Finding the unused literals takes a walk of the heap. So it waits until literals fill one part
/// in this many of the memory limit.
const TOLERATED_SHARE: usize = 64;

impl Machine<'_> {
    /// Gives whether there was memory for all the literals in `forms`.
    pub fn add_literals(&mut self, forms: &[&Expr]) -> bool {
        for id in literals_in(Code::new(self.program, forms.to_vec())) {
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
        let (mut blocks, mut code) = (HashSet::new(), Code::new(program, Vec::new()));
        let kept: Vec<_> = self.heap.kept.values().collect();
        for value in self.heap.surviving_values().chain(&self.globals).chain(&kept) {
            if value.is_fun() {
                code.add_function(value.owner());
            } else if value.kind() == POINTER && self.heap.blocks.entries[value.owner()].is_literal
            {
                blocks.insert(value.owner());
            }
        }
        let in_code: HashSet<_> = literals_in(code).into_iter().collect();
        for (id, block) in self.literals.iter_mut().enumerate() {
            if *block != Value::UNSET && !in_code.contains(&id) && !blocks.contains(&block.owner())
            {
                *block = Value::UNSET;
                self.literal_bytes -= program.literals[id].bytes.len() + ENTRY_BYTES;
            }
        }
        self.heap.collect(&[&self.globals, &self.literals], limit);
    }

    /// Unsets each global that is not among the `named`, and that no function which can still be
    /// called reads. Only between runs.
    pub fn release_globals(&mut self, program: &Program, named: &HashSet<GlobalId>) {
        let is_at_stake = |id: &GlobalId| self.globals[*id] != Value::UNSET && !named.contains(id);
        let mut unread: HashSet<_> = (0..self.globals.len()).filter(is_at_stake).collect();
        let roots = named.iter().filter_map(|id| self.globals.get(*id).copied());
        let mut pending: Vec<_> = roots.chain(self.heap.kept.values()).collect();
        let mut code = Code::new(program, Vec::new());
        let mut seen_cells = vec![false; self.heap.cells.len()];
        let mut seen_vectors = vec![false; self.heap.vectors.entries.len()];
        while !unread.is_empty() {
            if let Some(value) = pending.pop() {
                if value.is_fun() {
                    code.add_function(value.owner());
                }
                let is_new = |seen: &mut [bool]| !replace(&mut seen[value.index()], true);
                match value.kind() {
                    PAIR | CLOSURE | RECORD if value.bits >= 0 && is_new(&mut seen_cells) => {
                        pending.extend(self.heap.cells[value.index()].iter().rev());
                    }
                    VECTOR if is_new(&mut seen_vectors) => {
                        pending.extend(&self.heap.vectors.entries[value.index()]);
                    }
                    _ => {}
                }
            } else if let Some(expr) = code.next() {
                if let ExprKind::Global(id) | ExprKind::Provisional(id, _) = expr.kind
                    && unread.remove(&id)
                {
                    pending.push(self.globals[id]);
                }
            } else {
                break;
            }
        }
        unread.into_iter().for_each(|id| self.globals[id] = Value::UNSET);
    }
}

/// An iterator over some expressions and all that is inside them, including the bodies of the
/// functions that they make.
struct Code<'p> {
    program: &'p Program,
    pending: Vec<&'p Expr>,
    seen: HashSet<FunctionId>,
}

impl<'p> Code<'p> {
    fn new(program: &'p Program, pending: Vec<&'p Expr>) -> Self {
        Self { program, pending, seen: HashSet::new() }
    }

    /// A function of a `letrec` can call its siblings without holding them as values.
    fn add_function(&mut self, first: FunctionId) {
        let (mut next, mut waiting) = (Some(first), Vec::new());
        while let Some(id) = next {
            if self.seen.insert(id) {
                let function = &self.program.functions[id];
                self.pending.push(&function.body);
                waiting.extend(function.siblings.iter().map(|(_, sibling)| *sibling));
            }
            next = waiting.pop();
        }
    }
}

impl<'p> Iterator for Code<'p> {
    type Item = &'p Expr;

    fn next(&mut self) -> Option<&'p Expr> {
        let expr = self.pending.pop()?;
        if let ExprKind::Fun(id) | ExprKind::Loop(id, _) = expr.kind {
            self.add_function(id);
        }
        expr.for_each_child(&mut |child| self.pending.push(child));
        Some(expr)
    }
}

fn literals_in(code: Code) -> Vec<LiteralId> {
    let literal = |expr: &Expr| if let ExprKind::Literal(id) = expr.kind { Some(id) } else { None };
    code.filter_map(literal).collect()
}
