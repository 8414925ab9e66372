//! Sets of pairs and closures, whose parts are sets too.
//!
//! A short list keeps a set for each item, since it may be a tuple. A list whose length is not
//! fixed has one set for all its items after the first. With the limit on depth, that leaves only
//! finitely many sets, so the analysis ends.

use std::rc::Rc;

use super::members::{Kinds, Members, Object, Pair, Set};
use super::sets::{Recipe, Sets};
use crate::syntax::ast::FunctionId;

const LONGEST_TUPLE: usize = 10;
const DEEPEST: u8 = 4;

impl Sets {
    pub fn cons(&mut self, first: Set, rest: Set) -> Set {
        if first == Set::NEVER || rest == Set::NEVER {
            return Set::NEVER;
        }
        self.remember(Recipe::Cons(first, rest), |sets| {
            let first = sets.shallow(first);
            let pair = sets.normal_pair(first, rest);
            sets.of_pair(pair)
        })
    }

    /// A list of one or more `items` that ends in `end`.
    pub fn list_of(&mut self, items: Set, end: Set) -> Set {
        let list = self.cons(items, end);
        self.collapse(list)
    }

    pub fn closure(&mut self, function: FunctionId, captures: &[Set]) -> Set {
        let captures = captures.iter().map(|set| self.shallow(*set)).collect();
        self.of_object(Object::Closure(function, captures))
    }

    /// The cars and the cdrs of the pairs in `set`, if it keeps track of any.
    pub fn parts(&mut self, set: Set) -> Option<(Set, Set)> {
        let pair = self.members(set).pair?;
        let rest = if pair.repeats {
            self.remember(Recipe::Rest(set), |sets| sets.rest_of(pair))
        } else {
            pair.rest
        };
        Some((pair.first, rest))
    }

    fn rest_of(&mut self, pair: Pair) -> Set {
        let more = if pair.repeats { self.of_pair(pair) } else { Set::NEVER };
        self.join(pair.rest, more)
    }

    /// Forgets the lengths of its lists, and which item is where.
    pub fn collapse(&mut self, set: Set) -> Set {
        self.remember(Recipe::Collapse(set), |sets| sets.collapse_members(set))
    }

    fn collapse_members(&mut self, set: Set) -> Set {
        let Some(mut pair) = self.members(set).pair else { return set };
        while let Some(next) = self.members(pair.rest).pair {
            let end = self.restrict(pair.rest, !Kinds::PAIR);
            (pair.first, pair.rest) =
                (self.join(pair.first, next.first), self.join(end, next.rest));
        }
        pair.repeats = true;
        self.intern(Members { pair: Some(pair), ..Members::clone(&self.members(set)) })
    }

    pub fn without_open_pairs(&mut self, set: Set) -> Set {
        let mut members = Members::clone(&self.members(set));
        members.objects.retain(|object| !matches!(object, Object::OpenPair(_)));
        let has_pairs = members.pair.is_some() || members.objects.contains(&Object::DeepPair);
        members.kinds.set(Kinds::PAIR, has_pairs);
        self.intern(members)
    }

    /// How many pairs of its lists have a set of their own.
    pub fn spine_length(&self, set: Set) -> usize {
        let next = |pair: &Pair| self.members(pair.rest).pair;
        std::iter::successors(self.members(set).pair, next).count()
    }

    pub(super) fn join_pairs(&mut self, a: Pair, b: Pair) -> Pair {
        let first = self.join(a.first, b.first);
        if a.repeats && b.repeats {
            return Pair { first, rest: self.join(a.rest, b.rest), repeats: true };
        }
        let (left, right) = (self.rest_of(a), self.rest_of(b));
        let rest = self.join(left, right);
        self.normal_pair(first, rest)
    }

    pub(super) fn of_pair(&mut self, pair: Pair) -> Set {
        self.intern(Members { kinds: Kinds::PAIR, pair: Some(pair), ..Members::default() })
    }

    fn normal_pair(&mut self, first: Set, mut rest: Set) -> Pair {
        let Some(next) = self.members(rest).pair else {
            return Pair { first, rest, repeats: false };
        };
        let (end, length) = (self.restrict(rest, !Kinds::PAIR), self.spine_length(rest));
        if (end != Set::NEVER && length > 1) || length >= LONGEST_TUPLE {
            rest = self.collapse(rest);
        }
        // A list of no fixed length that grows by an item like the others is likely to go on growing.
        let repeats = next.first == first && next.rest == end;
        Pair { first, rest: if repeats { end } else { rest }, repeats }
    }

    /// `set`, made fit to be a part of another.
    pub fn shallow(&mut self, set: Set) -> Set {
        if self.depth(set) < DEEPEST {
            return set;
        }
        self.remember(Recipe::Flatten(set), |sets| sets.flatten(set))
    }

    /// Moves the parts of its pairs, records and closures to cells.
    fn flatten(&mut self, set: Set) -> Set {
        let mut members = Members::clone(&self.members(set));
        if members.pair.take().is_some() {
            members.objects.push(Object::DeepPair);
        }
        for object in &mut members.objects {
            *object = object.with_parts(Rc::default());
        }
        self.flattened.push(set);
        self.intern(members)
    }
}
