//! Finds the fixpoint. A function is analysed once for each combination of sets that it is called
//! with, which is called a context. A context is analysed again whenever something that it has read
//! grows: a cell, or the summary of a callee.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Effort;
use super::context::{Code, Context, ContextId, Frame, Key, Summary};
use super::failure::Site;
use super::lists::CELLS_OF_AN_OPEN_LIST;
use super::locals::Locals;
use super::members::{CellId, Kinds, Object, Set, Several};
use super::sets::Sets;
use super::survey::Survey;
use super::vectors::{Birthplace, CELLS_OF_A_VECTOR};
use crate::syntax::ast::{FunctionId, GlobalId, LocalId, Program, RecordId};
use crate::syntax::source::Span;

// These limits keep the work in step with the program's size, which is its count of expressions.
/// The steps that the whole analysis may take, for each expression.
const MOST_STEPS: usize = 120;
/// The expressions that all the contexts together may have, for each expression of the program.
const MOST_SPECIALISED_SIZE: usize = 24;
/// The two limits above count a program as this much larger than it is.
const SPARE_SIZE: usize = 20_000;
/// This number, divided by the program's size, is how many contexts one call in the user's code may
/// make. A call in a program of 10,000 expressions may make 6.
const CONTEXTS_BY_SIZE: usize = 60_000;
const MOST_CONTEXTS_FOR_A_CALL: usize = 12;
/// A call in a function of at most this size may make more contexts if the function is named in many
/// places, since such a function is often generic.
const SMALL: usize = 40;
/// A callee below this depth waits its turn, so that a long chain of calls needs no deep stack.
const DEEPEST_CALL: usize = 100;

/// Whether the program is taken to be all there is.
#[derive(Clone, Copy, PartialEq)]
pub enum World {
    /// Any function may be given anything, and whatever can change may hold anything.
    Open,
    /// A function that the program calls is given only what the program gives it.
    Closed,
}

/// A place that holds values, and so has a cell.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Place {
    Global(GlobalId),
    /// Whatever is raised anywhere.
    Raised,
    /// A local that `set!` changes, or what the `escape` with this token is left with.
    Local(LocalId),
    Field(RecordId, usize),
    /// The items of the vectors that are made there. The number tells one field's box from another's.
    Items(Span, usize, Birthplace),
    /// The list that a context is building.
    OpenList(ContextId),
    DeepCars,
    DeepCdrs,
    /// The closures of this function whose captured values were too deep to keep in a set.
    DeepClosures(FunctionId),
}

/// Once a call has made too many contexts, it shares one with the calls that are like it.
#[derive(PartialEq, Eq, Hash)]
struct Likeness {
    function: FunctionId,
    /// The call, if the function is likely to be generic.
    call: Option<Span>,
    kinds: Vec<Kinds>,
}

#[derive(Default)]
struct Cell {
    set: Set,
    readers: Vec<ContextId>,
}

pub struct Solver<'p> {
    pub program: &'p Program,
    pub survey: &'p Survey<'p>,
    pub world: World,
    pub sets: Sets,
    pub locals: Locals,
    pub frame: Frame<'p>,
    pub contexts: Vec<Context<'p>>,
    pub contexts_of: Vec<Vec<ContextId>>,
    /// The closures that have been made of each function.
    pub closures: Vec<Set>,
    pub steps_left: usize,
    pub effort: Effort<'p>,
    /// The sites that have been reported. They give anything, so that the analysis can go on.
    pub forgiven: FxHashSet<Site>,
    /// Sites that fail in some context. One is dropped as soon as it is seen to pass.
    pub suspects: FxHashSet<Site>,
    /// The site of the birthplace of each vector and box, by its first cell.
    pub sites_of_birth: FxHashMap<CellId, Span>,
    /// Set while asking what a call would do, which must leave the cells alone.
    pub is_supposing: bool,
    /// A limit for the current supposition.
    pub most_contexts: usize,
    by_key: FxHashMap<Key, ContextId>,
    shared: FxHashMap<Likeness, ContextId>,
    made_for: FxHashMap<(Span, FunctionId), usize>,
    size_left: usize,
    cells: Vec<Cell>,
    places: FxHashMap<Place, CellId>,
    has_stale: bool,
    /// New contexts that were too deep to analyse at once.
    deferred: Vec<ContextId>,
    roots_begun: usize,
}

impl<'p> Solver<'p> {
    pub fn new(program: &'p Program, survey: &'p Survey<'p>, world: World) -> Self {
        let mut solver = Self {
            program,
            survey,
            world,
            sets: Sets::new(),
            locals: Locals::new(&program.locals),
            frame: Frame::default(),
            contexts: Vec::new(),
            contexts_of: vec![Vec::new(); program.functions.len()],
            closures: vec![Set::NEVER; program.functions.len()],
            steps_left: (survey.size + SPARE_SIZE) * MOST_STEPS,
            effort: Effort::Full,
            forgiven: FxHashSet::default(),
            suspects: FxHashSet::default(),
            sites_of_birth: FxHashMap::default(),
            is_supposing: false,
            most_contexts: usize::MAX,
            by_key: FxHashMap::default(),
            shared: FxHashMap::default(),
            made_for: FxHashMap::default(),
            size_left: (survey.size + SPARE_SIZE) * MOST_SPECIALISED_SIZE,
            cells: std::iter::repeat_with(Cell::default).take(program.globals.len()).collect(),
            places: FxHashMap::default(),
            has_stale: false,
            deferred: Vec::new(),
            roots_begun: 0,
        };
        for root in &survey.roots {
            solver.add_context(Code::Root(root.expr), root.is_users, None);
        }
        solver
    }

    /// Analyses all the user's code. It gives false if that takes too long.
    pub fn solve_all(&mut self) -> bool {
        let mut done = vec![Set::NEVER; self.closures.len()];
        while self.solve() {
            let is_due = |id: &FunctionId| {
                let is_called = self.world == World::Closed
                    && !self.contexts_of[*id].is_empty()
                    && !self.survey.functions[*id].is_entry;
                self.survey.functions[*id].is_users && !is_called && self.closures[*id] != done[*id]
            };
            let due: Vec<_> = (0..done.len()).filter(is_due).collect();
            if due.is_empty() {
                return true;
            }
            for id in due {
                done[id] = self.closures[id];
                self.sets.escaped.extend(self.sets.members(self.closures[id]).objects.clone());
            }
        }
        false
    }

    /// Works until nothing changes. It gives false if that takes too long.
    pub fn solve(&mut self) -> bool {
        while self.steps_left > 0 {
            if let Some(id) = self.deferred.pop() {
                self.analyse(id);
            } else if let Some(set) = self.sets.flattened.pop() {
                self.store_parts(set);
            } else if self.roots_begun < self.survey.roots.len() {
                self.roots_begun += 1;
                self.analyse(self.roots_begun - 1);
            } else if !self.sets.escaped.is_empty() {
                for object in std::mem::take(&mut self.sets.escaped) {
                    self.use_in_every_way(object);
                }
            } else if !self.sweep() {
                return true;
            }
        }
        false
    }

    /// Analyses the stale contexts that are still called, callees first. It gives whether there were any.
    fn sweep(&mut self) -> bool {
        if !std::mem::take(&mut self.has_stale) {
            return false;
        }
        let mut has_worked = false;
        for id in self.live_contexts() {
            if std::mem::take(&mut self.contexts[id].is_stale) {
                self.analyse(id);
                has_worked = true;
            }
        }
        self.has_stale |= has_worked;
        has_worked
    }

    /// The contexts that calls still lead to, in postorder. As sets grow, calls move on to new
    /// contexts, and leave the old ones behind.
    pub fn live_contexts(&mut self) -> Vec<ContextId> {
        let (mut is_seen, mut order) = (vec![false; self.contexts.len()], Vec::new());
        for start in (0..self.contexts.len()).filter(|id| self.contexts[*id].is_start) {
            let mut path = Vec::from_iter(
                (!std::mem::replace(&mut is_seen[start], true)).then_some((start, 0)),
            );
            while let Some((id, next)) = path.last_mut() {
                let Some(&(callee, _)) = self.contexts[*id].callees.get(*next) else {
                    order.extend(path.pop().map(|(id, _)| id));
                    continue;
                };
                *next += 1;
                if !std::mem::replace(&mut is_seen[callee], true) {
                    path.push((callee, 0));
                }
            }
        }
        self.steps_left = self.steps_left.saturating_sub(self.contexts.len());
        order
    }

    fn store_parts(&mut self, set: Set) {
        if let Some((cars, cdrs)) = self.sets.parts(set) {
            self.store_at(Place::DeepCars, cars);
            self.store_at(Place::DeepCdrs, cdrs);
        }
        for object in &self.sets.members(set).objects {
            if let Object::Closure(function, captures) = object
                && !captures.is_empty()
            {
                let closure = self.sets.of_object(object.clone());
                self.store_at(Place::DeepClosures(*function), closure);
            }
        }
    }

    fn use_in_every_way(&mut self, object: Object) {
        match object {
            Object::Vector(items) => {
                (items..items + CELLS_OF_A_VECTOR).for_each(|cell| self.store(cell, Set::ANY));
            }
            Object::DeepPair => {
                self.store_at(Place::DeepCars, Set::ANY);
                self.store_at(Place::DeepCdrs, Set::ANY);
            }
            Object::Closure(function, mut captures) if !self.is_supposing => {
                if self.is_flattened(function, &captures) {
                    captures = self.program.functions[function]
                        .captures
                        .iter()
                        .map(|_| Set::ANY)
                        .collect();
                    let closure = self.sets.of_object(Object::Closure(function, captures.clone()));
                    self.store_at(Place::DeepClosures(function), closure);
                }
                self.frame = Frame::default();
                self.call_from_outside(function, &captures);
            }
            _ => {}
        }
    }

    pub fn is_flattened(&self, function: FunctionId, captures: &[Set]) -> bool {
        captures.len() < self.program.functions[function].captures.len()
    }

    /// Runs `ask`, which may make contexts, and then undoes its effects on the analysis.
    pub fn suppose<T>(&mut self, ask: impl FnOnce(&mut Self) -> T) -> T {
        let count = self.contexts.len();
        self.is_supposing = true;
        let answer = ask(self);
        (self.is_supposing, self.most_contexts) = (false, usize::MAX);
        for context in &mut self.contexts[count..] {
            if let Code::Function(key) = &context.code {
                self.by_key.remove(key);
                self.contexts_of[key.function].pop_if(|id| *id >= count);
            }
            context.is_start = false;
        }
        answer
    }

    pub fn enqueue(&mut self, id: ContextId) {
        (self.contexts[id].is_stale, self.has_stale) = (true, true);
    }

    pub fn add_context(&mut self, code: Code<'p>, is_users: bool, call: Option<Span>) -> ContextId {
        self.contexts.push(Context {
            code,
            is_users,
            first_call: call,
            summary: Rc::default(),
            failures: Vec::new(),
            escapes: false,
            is_start: call.is_none(),
            callers: Vec::new(),
            callees: Vec::new(),
            doubts: Vec::new(),
            is_stale: false,
        });
        self.contexts.len() - 1
    }

    pub fn has_room_for(&self, key: &Key) -> bool {
        self.contexts.len() < self.most_contexts || self.by_key.contains_key(key)
    }

    /// Finds or makes the context for a call, and analyses it if it is new.
    pub fn context_for(&mut self, key: Key, call: Option<Span>) -> ContextId {
        if let Some(&id) = self.by_key.get(&key) {
            // A context that was left behind may be out of date.
            self.has_stale |= self.contexts[id].is_stale;
            return id;
        }
        let (function, outline) = (key.function, self.survey.functions[key.function]);
        let is_affordable =
            self.is_supposing || call.is_none_or(|call| self.may_specialise(call, function));
        let likeness = (!is_affordable).then(|| self.likeness(&key, call));
        if let Some(&id) = likeness.as_ref().and_then(|likeness| self.shared.get(likeness)) {
            self.widen_inputs(id, &key.inputs);
            self.by_key.insert(key, id);
            return id;
        }
        self.size_left = self.size_left.saturating_sub(outline.size);
        let id = self.add_context(Code::Function(key.clone()), outline.is_users, call);
        self.shared.extend(likeness.map(|likeness| (likeness, id)));
        self.by_key.insert(key, id);
        self.contexts_of[function].push(id);
        if self.frame.depth < DEEPEST_CALL {
            self.analyse(id)
        } else {
            self.deferred.push(id)
        }
        id
    }

    fn likeness(&self, key: &Key, call: Option<Span>) -> Likeness {
        let (function, outline) = (key.function, self.survey.functions[key.function]);
        if self.size_left == 0 {
            return Likeness { function, call: None, kinds: Vec::new() };
        }
        Likeness {
            function,
            call: call.filter(|_| !outline.is_users || outline.size <= SMALL),
            kinds: key.inputs.iter().map(|input| self.sets.kinds(*input) | Kinds::ZERO).collect(),
        }
    }

    fn may_specialise(&mut self, call: Span, callee: FunctionId) -> bool {
        let caller = &self.contexts[self.frame.context];
        if self.size_left == 0 || !caller.is_users {
            return self.size_left > 0;
        }
        let outline = match &caller.code {
            Code::Function(key) => Some(self.survey.functions[key.function]),
            Code::Root(_) => None,
        };
        let few = (CONTEXTS_BY_SIZE / (self.survey.size + 1)).clamp(1, MOST_CONTEXTS_FOR_A_CALL);
        let more = outline.filter(|it| it.size <= SMALL).map_or(0, |it| it.uses.min(4 * few));
        let made = self.made_for.entry((call, callee)).or_default();
        *made += 1;
        *made <= few + more
    }

    fn widen_inputs(&mut self, id: ContextId, more: &[Set]) {
        let Code::Function(key) = &mut self.contexts[id].code else { return };
        let inputs: Several =
            key.inputs.iter().zip(more).map(|(a, b)| self.sets.join(*a, *b)).collect();
        if key.inputs != inputs {
            key.inputs = inputs;
            self.enqueue(id);
        }
    }

    /// The summary of a callee, on which the current context then depends.
    pub fn summary_of(&mut self, callee: ContextId) -> Rc<Summary> {
        note_reader(&mut self.contexts[callee].callers, self.frame.context);
        self.frame.called.push(callee);
        self.contexts[callee].summary.clone()
    }

    fn analyse(&mut self, id: ContextId) {
        self.steps_left = self.steps_left.saturating_sub(std::mem::take(&mut self.sets.work));
        if self.effort.is_interrupted() {
            self.steps_left = 0;
        }
        let frame = Frame { context: id, depth: self.frame.depth + 1, ..Frame::default() };
        let outer = std::mem::replace(&mut self.frame, frame);
        let result = self.evaluate_context();
        let Frame { mut summary, failures, callees, doubts, .. } =
            std::mem::replace(&mut self.frame, outer);
        (self.contexts[id].callees, self.contexts[id].doubts) = (callees, doubts);
        let old = self.contexts[id].summary.clone();
        summary.result = self.sets.join(old.result, result);
        summary.may_stop |= old.may_stop;
        if self.contexts[id].escapes {
            self.sets.escape(result);
        }
        if result == Set::NEVER {
            summary.needs = old.needs.clone();
        }
        summary.needs.iter_mut().zip(&old.needs).for_each(|(new, old)| *new = new.or(*old));
        if !summary.looks_the_same_as(&old) {
            std::mem::take(&mut self.contexts[id].callers)
                .into_iter()
                .for_each(|it| self.enqueue(it));
        }
        (self.contexts[id].summary, self.contexts[id].failures) = (Rc::new(summary), failures);
    }

    /// The first of the cells of `place`.
    pub fn cell(&mut self, place: Place) -> CellId {
        let count = match place {
            Place::Global(global) => return global,
            Place::Items(..) => CELLS_OF_A_VECTOR,
            Place::OpenList(_) => CELLS_OF_AN_OPEN_LIST,
            _ => 1,
        };
        *self.places.entry(place).or_insert_with(|| {
            let first = self.cells.len();
            self.cells.resize_with(first + count, Cell::default);
            first
        })
    }

    /// What a cell holds, on which the current context then depends.
    pub fn read(&mut self, cell: CellId) -> Set {
        note_reader(&mut self.cells[cell].readers, self.frame.context);
        self.cells[cell].set
    }

    /// What a cell holds that outside code may have filled.
    pub fn read_changeable(&mut self, cell: CellId) -> Set {
        if self.world == World::Open { Set::ANY } else { self.read(cell) }
    }

    pub fn store_changeable(&mut self, cell: CellId, set: Set) {
        if self.world == World::Closed && !self.is_supposing {
            self.store(cell, set);
        }
    }

    pub fn read_at(&mut self, place: Place) -> Set {
        let cell = self.cell(place);
        self.read(cell)
    }

    fn store_at(&mut self, place: Place, set: Set) {
        let cell = self.cell(place);
        self.store(cell, set);
    }

    pub fn store(&mut self, cell: CellId, set: Set) {
        let old = self.cells[cell].set;
        self.cells[cell].set = self.sets.join(old, set);
        if self.cells[cell].set != old {
            std::mem::take(&mut self.cells[cell].readers)
                .into_iter()
                .for_each(|it| self.enqueue(it));
        }
    }
}

/// A reader is noted each time that it runs, and forgotten when it is told of a change.
fn note_reader(readers: &mut Vec<ContextId>, reader: ContextId) {
    if readers.last() != Some(&reader) {
        readers.push(reader);
    }
}
