//! The node for `match`. A pattern is a run of steps, which test slots and take them apart.

use super::machine::{Machine, Site};
use super::node::{Node, node};
use super::operand::Operand;
use super::record::Place;
use crate::evaluator::fault::{Cause, Needs};
use crate::evaluator::values::value::{POINTER, RECORD, Value};
use crate::syntax::primitive::Primitive;
use crate::syntax::source::Span;

pub struct Step {
    /// The slot of the value that this step tests.
    pub slot: usize,
    pub test: Test,
    /// The pattern is `(= E)`, so it faults as `=` does, even if `E` is a known integer.
    pub is_comparison: bool,
    /// The parts of the value are copied to the slots from `site.depth` on.
    pub site: Site,
}

pub enum Test {
    Integer(i64),
    Equal(Operand),
    /// The bytes of a string pattern, with the final 0.
    String(Box<[u8]>),
    Pair,
    /// The tag, and how many fields to copy: all or none.
    Record(i64, usize),
    /// Copies a `mut` field anew, since an `(= E)` before it may have changed it.
    Field(Place),
    /// Puts the value in a box, for a name that `set!` changes.
    Box,
    Or(Vec<Vec<Step>>),
}

pub struct Match {
    slot: usize,
    clauses: Vec<(Vec<Step>, Operand)>,
    /// A jump table. For each small integer, it has the clause that matches with no further test,
    /// if there is such a clause.
    sure_clauses: Vec<usize>,
    integers: Skips,
    records: Skips,
    span: Span,
}

/// Lets a `match` skip the clauses that are sure to fail. For each integer, or each tag of a
/// record, it has the first clause that needs to be tried.
struct Skips {
    sorted: Vec<(i64, usize)>,
    otherwise: usize,
}

impl Skips {
    fn new(clauses: &[(Vec<Step>, Operand)], is_for_records: bool) -> Self {
        let (mut sorted, mut otherwise) = (Vec::new(), 0);
        while let Some((steps, _)) = clauses.get(otherwise)
            && find_keys(steps, is_for_records, &mut |key| sorted.push((key, otherwise)))
        {
            otherwise += 1;
        }
        sorted.sort_unstable();
        sorted.dedup_by_key(|(key, _)| *key);
        Self { sorted, otherwise }
    }

    #[inline(always)]
    fn first_clause(&self, key: i64) -> usize {
        let found = self.sorted.binary_search_by_key(&key, |(key, _)| *key);
        found.map_or(self.otherwise, |index| self.sorted[index].1)
    }
}

/// Calls `found` with each key that the first of `steps` accepts. The keys are records' tags if
/// `is_for_records`, and otherwise integers. Gives whether every other key surely fails.
fn find_keys(steps: &[Step], is_for_records: bool, found: &mut dyn FnMut(i64)) -> bool {
    match (steps.first().map(|step| &step.test), is_for_records) {
        (Some(Test::Integer(key)), false) | (Some(Test::Record(key, _)), true) => found(*key),
        (Some(Test::Integer(_)), true) => {}
        (Some(Test::Or(choices)), _) => {
            return choices.iter().all(|choice| find_keys(choice, is_for_records, found));
        }
        _ => return false,
    }
    true
}

impl Match {
    pub fn new(slot: usize, clauses: Vec<(Vec<Step>, Operand)>, span: Span) -> Self {
        let (integers, records) = (Skips::new(&clauses, false), Skips::new(&clauses, true));
        let sure_clause = |key| {
            let index = integers.first_clause(key);
            match clauses.get(index).map(|(steps, _)| steps.as_slice()) {
                Some([]) => index,
                Some([Step { test: Test::Integer(only), .. }]) if *only == key => index,
                _ => usize::MAX,
            }
        };
        let small_keys = integers.sorted.iter().map(|(key, _)| *key).filter(|key| *key < 256);
        let sure_clauses = (0..=small_keys.max().unwrap_or(-1)).map(sure_clause).collect();
        Self { slot, clauses, sure_clauses, integers, records, span }
    }

    #[inline(never)]
    fn eval_by_steps(&self, machine: &mut Machine, frame: usize) -> Value {
        match self.first_fitting(machine, frame) {
            Some(Some(result)) => result.eval(machine, frame),
            Some(None) => {
                machine.fault(Cause::NoMatch(machine.stack[frame + self.slot]), self.span)
            }
            None => Value::STOP,
        }
    }

    /// The result of the first clause that matches, if any does. It gives `None` after a fault.
    #[inline(never)]
    pub fn first_fitting(&self, machine: &mut Machine, frame: usize) -> Option<Option<&Operand>> {
        let subject = machine.stack[frame + self.slot];
        let first = match subject.kind() {
            RECORD => self.records.first_clause(subject.tag),
            _ if subject.is_integer() => self.integers.first_clause(subject.bits),
            _ => 0,
        };
        for (steps, result) in &self.clauses[first..] {
            if machine.passes(steps, frame)? {
                return Some(Some(result));
            }
        }
        Some(None)
    }
}

node!([] Match, |self, machine, frame| {
    let subject = machine.stack[frame + self.slot];
    let sure = self.sure_clauses.get(subject.bits as usize).filter(|_| subject.is_integer());
    match sure.and_then(|index| self.clauses.get(*index)) {
        Some((_, result)) => result.eval(machine, frame),
        None => self.eval_by_steps(machine, frame),
    }
});

// These give `None` once the program has stopped.
impl Machine<'_> {
    #[inline(always)]
    fn passes(&mut self, steps: &[Step], frame: usize) -> Option<bool> {
        for step in steps {
            let (value, parts) = (self.stack[frame + step.slot], frame + step.site.depth);
            match step.test {
                Test::Integer(key) if value == Value::integer(key) => {}
                Test::Integer(_) if !value.is_float() => return Some(false),
                Test::Record(tag, count) if value.tag == tag => {
                    self.state.heap.unchain(value, &mut self.stack[parts..parts + count]);
                }
                Test::Record(..) if value.kind() == RECORD => return Some(false),
                Test::Pair if value.is_pair() => {
                    self.state.heap.unchain(value, &mut self.stack[parts..parts + 2]);
                }
                Test::Pair | Test::Record(..) if value.is_zero() => return Some(false),
                _ if self.passes_other(step, value, frame)? => {}
                _ => return Some(false),
            }
        }
        Some(true)
    }

    #[inline(never)]
    fn passes_other(&mut self, step: &Step, value: Value, frame: usize) -> Option<bool> {
        let (top, span) = (frame + step.site.depth, step.site.span);
        let cause = match &step.test {
            Test::Equal(other) => {
                let other = other.eval(self, frame);
                let is_equal = self
                    .binary(Primitive::Equal, value, other)
                    .unwrap_or_else(|| self.unusual(Primitive::Equal, &[value, other], top, &span));
                return (!is_equal.is_signal()).then_some(!is_equal.is_zero());
            }
            Test::Integer(key) if step.is_comparison => {
                self.unusual(Primitive::Equal, &[value, Value::integer(*key)], top, &span);
                return None;
            }
            Test::Field(place) => {
                self.stack[top] = *place.of(value, &mut self.state.heap);
                return Some(true);
            }
            Test::Box => {
                self.stack[top] =
                    Some(self.new_box(value, top, &step.site)).filter(|it| !it.is_signal())?;
                return Some(true);
            }
            Test::Or(choices) => {
                for choice in choices {
                    if self.passes(choice, frame)? {
                        return Some(true);
                    }
                }
                return Some(false);
            }
            Test::String(_) if value.is_zero() => return Some(false),
            Test::String(text) if value.kind() == POINTER => {
                let bytes = self.state.heap.bytes_from(value).unwrap_or_default();
                let same = bytes.iter().zip(text).take_while(|(a, b)| a == b).count();
                if same == text.len() || same < bytes.len() {
                    return Some(same == text.len());
                }
                Cause::UnendedString("a string pattern", value)
            }
            Test::String(_) => Cause::Needs(Needs::Pattern("string"), value),
            Test::Integer(_) => Cause::Needs(Needs::Comparable, value),
            Test::Pair => Cause::Needs(Needs::Pattern("pair"), value),
            _ => Cause::Needs(Needs::Pattern("record"), value),
        };
        self.fault(cause, span);
        None
    }
}
