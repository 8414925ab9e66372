//! Finds the code that is sure to fault on a kind if it runs, by abstract interpretation.
//!
//! The program is run on sets of values in place of values. An operation fails only if no member of
//! its operands would do, so a program that mixes kinds on purpose gets no warning. A function is run
//! anew for each combination of sets that it is given, which keeps the calls of `map` apart.
//!
//! It is done twice. The open world assumes nothing of a function's callers, and so covers every
//! branch. The closed world starts from the top level, and so knows what reaches each parameter,
//! field and vector. Read `sets`, `solver`, `flow`, `blame` and `trials`, in that order.

mod blame;
mod calls;
mod context;
mod exits;
mod failure;
mod flow;
mod joins;
mod lists;
mod locals;
mod members;
mod merge;
mod pairs;
mod patterns;
mod primitives;
mod records;
mod restrictions;
mod sets;
mod signatures;
mod solver;
mod survey;
mod templates;
mod trials;
mod vectors;
mod wording;

use std::sync::atomic::{AtomicBool, Ordering};

use rustc_hash::FxHashSet;
pub use signatures::Signature;
use solver::{Solver, World};
use survey::Survey;
pub use templates::template_fields;

use super::ast::{FunctionId, Program};
use super::diagnostic::Diagnostic;
use super::source::Span;
use super::stack::{memory_limit, with_room};

/// A fault hides the code after it, so each round finds the next mistake on each path.
const MOST_ROUNDS: usize = 50;

/// A generous guess at the memory that the analysis takes for each expression.
const BYTES_PER_EXPRESSION: usize = 2 << 10;

/// The closed world of a program with more expressions than this is too slow for each keystroke.
const LARGEST_QUICK_PROGRAM: usize = 12_000;

/// How long the caller can wait.
#[derive(Clone, Copy)]
pub enum Effort<'a> {
    /// A large program is looked at only in the open world.
    Quick,
    /// The analysis stops early once this flag is set.
    Until(&'a AtomicBool),
    Full,
}

pub struct Findings {
    pub warnings: Vec<(Span, Diagnostic)>,
    /// Whether more effort would find no more.
    pub is_complete: bool,
}

/// It gives `None` if a limit on address space leaves too little. The caller must have room on the
/// stack for the program's nesting.
pub fn certain_faults(program: &Program, effort: Effort) -> Option<Findings> {
    let survey = Survey::of(program);
    if memory_limit().is_some() {
        let mut room = Vec::<u8>::new();
        room.try_reserve_exact(survey.size * BYTES_PER_EXPRESSION).ok()?;
        std::hint::black_box(room);
    }
    let (mut warnings, mut reported) = (Vec::new(), FxHashSet::default());
    for world in [World::Open, World::Closed] {
        if world == World::Closed
            && matches!(effort, Effort::Quick)
            && survey.size > LARGEST_QUICK_PROGRAM
        {
            return Some(Findings { warnings, is_complete: false });
        }
        let mut solver = Solver::new(program, &survey, world);
        (solver.forgiven, solver.effort) = (reported, effort);
        for _ in 0..MOST_ROUNDS {
            let verdicts = solver.next_verdicts();
            if verdicts.is_empty() {
                break;
            }
            warnings.extend(verdicts.iter().map(|it| (it.failure.fault.span, solver.warning(it))));
        }
        reported = solver.forgiven;
    }
    Some(Findings { warnings, is_complete: !effort.is_interrupted() })
}

impl Effort<'_> {
    pub fn is_interrupted(self) -> bool {
        matches!(self, Self::Until(flag) if flag.load(Ordering::Relaxed))
    }
}

/// What `function` needs and gives, whoever calls it.
pub fn signature(program: &Program, function: FunctionId) -> Option<Signature> {
    with_room(program.nesting, || {
        Solver::new(program, &Survey::of(program), World::Open).signature(function)
    })?
}
