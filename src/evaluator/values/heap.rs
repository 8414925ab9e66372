//! Pairs, closures, records, blocks, vectors and files, and their mark-and-sweep collector.
//!
//! Allocation never collects. The machine asks `is_collection_due` at points where it
//! knows its roots. A stale root is harmless: it names an entry that still exists.

use std::ffi::CStr;

use super::file::{File, Open};
use super::kept::{Kept, Object};
use super::spares::Spares;
use super::table::Table;
use super::value::{CLOSURE, FILE, OBJECT, PAIR, POINTER, RECORD, VECTOR, Value};
use crate::syntax::source::Span;
use crate::syntax::stack::memory_limit;

type Cell = [Value; 2];

const GROUP_BYTES: usize = 64 * size_of::<Cell>();
/// What a block or vector costs beyond its contents.
pub const ENTRY_BYTES: usize = 80;
/// Small enough that a program with little live data stays in the processor's cache.
const LEAST_BUDGET: usize = 256 << 10;
/// Garbage may exceed the memory limit by one part in this many. Otherwise a heap that is nearly
/// full would be collected at almost every allocation.
const SLACK_SHARE: usize = 16;
/// A host's object of unknown weight may own any amount of memory. So a collection is due after
/// this many new ones, or after one for each `WORK_PER_OBJECT` bytes that it would have to visit.
const LEAST_OBJECT_BUDGET: usize = 32;
const WORK_PER_OBJECT: usize = 16 << 10;

#[derive(Default)]
pub struct Block {
    pub bytes: Box<[u8]>,
    pub is_literal: bool,
    /// Whether the host gave it as bytes, and so gets it back as bytes.
    pub is_binary: bool,
    /// Where it was made, unless the host made it.
    pub origin: Option<Span>,
}

#[derive(Default)]
pub struct Heap {
    /// Pairs, and the chains of values that closures capture and records hold.
    pub cells: Vec<Cell>,
    /// One word for each group of 64 cells.
    marks: Vec<u64>,
    /// The free cells of the group before `next_group`.
    free_bits: u64,
    next_group: usize,
    pub blocks: Table<Block>,
    pub spares: Spares,
    pub vectors: Table<Box<[Value]>>,
    pub files: Table<File>,
    pub kept: Kept,
    /// These stay until they are closed. The newest is last.
    open_files: Vec<Value>,
    live_bytes: usize,
    new_bytes: usize,
    budget: usize,
    /// How many more objects of unknown weight may be added before a collection is due.
    object_budget: usize,
}

impl Heap {
    #[inline(always)]
    pub fn cons_if_ready(&mut self, car: Value, cdr: Value) -> Option<Value> {
        if self.free_bits == 0 {
            return None;
        }
        let index = (self.next_group - 1) * 64 + self.free_bits.trailing_zeros() as usize;
        self.free_bits &= self.free_bits - 1;
        self.cells[index] = [car, cdr];
        Some(Value::new(PAIR, 0, index as i64))
    }

    /// This and the other allocators give `None` if the system has no more memory.
    #[inline(always)]
    pub fn cons(&mut self, car: Value, cdr: Value) -> Option<Value> {
        if self.free_bits == 0 {
            self.find_free_cells()?;
        }
        self.cons_if_ready(car, cdr)
    }

    /// A chain of cells, the last of which holds two values. Gives the first, if there is one.
    #[inline(always)]
    pub fn chain(&mut self, values: &[Value]) -> Option<i64> {
        let Some((last, leading)) = values.split_last() else { return Some(-1) };
        let first = match leading {
            // A second copy would keep a field's first value after the field has changed.
            [] => self.cons(*last, Value::ZERO),
            _ => leading.iter().rev().try_fold(*last, |rest, value| self.cons(*value, rest)),
        };
        Some(first?.bits)
    }

    /// Copies all the values of the chain that `owner` has.
    #[inline(always)]
    pub fn unchain(&self, owner: Value, values: &mut [Value]) {
        match values {
            [] => {}
            [only] => *only = self.cells[owner.index()][0],
            [chained @ .., before_last, last] => {
                let mut cell = &self.cells[owner.index()];
                for value in chained {
                    *value = cell[0];
                    cell = &self.cells[cell[1].index()];
                }
                [*before_last, *last] = *cell;
            }
        }
    }

    #[inline(never)]
    fn find_free_cells(&mut self) -> Option<()> {
        while self.free_bits == 0 {
            if self.next_group == self.marks.len() {
                reserve(&mut self.cells, 64)?;
                reserve(&mut self.marks, 1)?;
                self.cells.extend([[Value::ZERO; 2]; 64]);
                self.marks.push(0);
            }
            self.free_bits = !self.marks[self.next_group];
            self.next_group += 1;
        }
        self.new_bytes += self.free_bits.count_ones() as usize * GROUP_BYTES / 64;
        Some(())
    }

    pub fn add_block(&mut self, block: Block) -> Option<Value> {
        self.new_bytes += block_bytes(&block);
        Some(Value::new(POINTER, self.blocks.add(block)?, 0))
    }

    /// A block of `text` and a final 0.
    pub fn add_string(
        &mut self,
        text: &[u8],
        is_literal: bool,
        origin: Option<Span>,
    ) -> Option<Value> {
        self.add_block(Block {
            bytes: self.spares.terminated(&[text])?,
            is_literal,
            is_binary: false,
            origin,
        })
    }

    pub fn add_vector(&mut self, items: Box<[Value]>) -> Option<Value> {
        self.new_bytes += vector_bytes(&items);
        Some(Value::new(VECTOR, 0, self.vectors.add(items)? as i64))
    }

    pub fn add_file(&mut self, file: File) -> Option<Value> {
        self.new_bytes += file_bytes(&file);
        reserve(&mut self.open_files, 1)?;
        let file = Value::new(FILE, 0, self.files.add(file)? as i64);
        self.open_files.push(file);
        Some(file)
    }

    /// Adds an object that has no value yet. It counts for `bytes`.
    /// Unless `is_weighed`, it may own far more than that.
    pub fn add_object(&mut self, object: Object, bytes: usize, is_weighed: bool) -> Option<Value> {
        self.new_bytes = self.new_bytes.saturating_add(bytes);
        if !is_weighed {
            match self.object_budget.checked_sub(1) {
                Some(left) => self.object_budget = left,
                None => self.make_collection_due(),
            }
        }
        self.kept.add_object(object, bytes)
    }

    /// Leaves `file` closed at `place`, unless it is closed already or a standard file.
    pub fn take_open_file(&mut self, file: Value, place: Span) -> Option<Open> {
        self.open_files.remove(self.open_files.iter().rposition(|open| *open == file)?);
        let file = &mut self.files.entries[file.index()];
        file.closed_at = Some(place);
        file.open.take()
    }

    /// Flushes the open files. For each failed write that has not been reported yet, gives a
    /// message and the place where the file was opened.
    pub fn flush_files(&mut self) -> Vec<(String, Span)> {
        let flush = |file: &Value| {
            let file = &mut self.files.entries[file.index()];
            file.flush_or_complain().zip(file.opened_at)
        };
        self.open_files.iter().rev().filter_map(flush).collect()
    }

    /// The bytes from `pointer` to the end of its block.
    #[inline]
    pub fn bytes_from(&self, pointer: Value) -> Option<&[u8]> {
        let block =
            self.blocks.entries.get(pointer.owner()).filter(|_| pointer.kind() == POINTER)?;
        block.bytes.get(usize::try_from(pointer.bits).ok()?..)
    }

    /// The bytes from `pointer` to the next 0, if its block has one.
    #[inline]
    pub fn string_at(&self, pointer: Value) -> Option<&[u8]> {
        Some(CStr::from_bytes_until_nul(self.bytes_from(pointer)?).ok()?.to_bytes())
    }

    /// Like `string_at`, but keeps any zeros inside a literal or inside a string from the host.
    pub fn text_at(&self, pointer: Value) -> Option<&[u8]> {
        let (bytes, block) = (self.bytes_from(pointer)?, &self.blocks.entries[pointer.owner()]);
        let is_all_text = block.is_literal || (block.origin.is_none() && !block.is_binary);
        let (start, text) = (self.string_at(pointer)?, bytes.strip_suffix(&[0]).unwrap_or(bytes));
        Some(if is_all_text && text[start.len()..].iter().any(|byte| *byte != 0) {
            text
        } else {
            start
        })
    }

    #[inline(always)]
    pub fn is_collection_due(&self, wanted_bytes: usize) -> bool {
        self.new_bytes.saturating_add(wanted_bytes) > self.budget
    }

    pub fn make_collection_due(&mut self) {
        self.budget = 0;
    }

    /// Frees what `roots` do not reach, and gives how many more bytes `limit` allows.
    pub fn collect(&mut self, roots: &[&[Value]], limit: usize) -> usize {
        let half_survived = self.live_bytes.saturating_add(self.new_bytes / 2);
        let Some(cell_bytes) = self.mark_from(roots) else {
            self.abandon_collection();
            return 0;
        };
        self.spares.clear();
        let recycle = |block: Block| self.spares.keep(block.bytes);
        let (object_bytes, _dead_objects) = self.kept.sweep();
        self.live_bytes = cell_bytes
            + object_bytes
            + self.blocks.sweep(block_bytes, recycle)
            + self.vectors.sweep(|items| vector_bytes(items), drop)
            + self.files.sweep(file_bytes, drop);
        (self.free_bits, self.next_group, self.new_bytes) = (0, 0, 0);
        // The next collection comes after allocation in proportion to this one's work.
        let table_bytes = (self.blocks.entries.len() + self.vectors.entries.len()) * 32;
        let root_bytes: usize = roots.iter().map(|values| size_of_val(*values)).sum();
        let work = self.live_bytes + root_bytes + table_bytes + self.marks.len() * 32;
        let room = limit.saturating_sub(self.live_bytes);
        // Slack is only for a program that is within the limit and mostly makes garbage. One that
        // keeps what it makes would use each grant of slack to climb further past the limit.
        let has_slack = room > 0 && self.live_bytes < half_survived;
        let allowed = if has_slack { room.max(limit / SLACK_SHARE) } else { room };
        self.budget = work.max(LEAST_BUDGET).min(allowed);
        self.object_budget = LEAST_OBJECT_BUDGET.max(work / WORK_PER_OBJECT);
        room
    }

    /// How many bytes would survive a collection from `roots`. It frees nothing.
    pub fn measure(&mut self, roots: &[&[Value]]) -> Option<usize> {
        // The allocator finds free cells from the marks, so they must be restored afterwards.
        let marks = self.marks.clone();
        let bytes = self.mark_from(roots).map(|cell_bytes| {
            cell_bytes
                + self.kept.marked_bytes()
                + self.blocks.marked().map(block_bytes).sum::<usize>()
                + self.vectors.marked().map(|items| vector_bytes(items)).sum::<usize>()
                + self.files.marked().map(file_bytes).sum::<usize>()
        });
        self.unmark_tables();
        self.marks = marks;
        bytes
    }

    /// Gives the size of the marked cells, unless the system has no memory for the marking.
    fn mark_from(&mut self, roots: &[&[Value]]) -> Option<usize> {
        self.marks.fill(0);
        self.open_files.iter().for_each(|file| _ = self.files.mark(file.index()));
        let mut pending = Vec::new();
        let kept: Vec<_> = self.kept.values().collect();
        for root in roots.iter().copied().flatten().chain(&kept) {
            self.mark(*root, &mut pending)?;
            self.mark_pending(&mut pending)?;
        }
        let cells: usize = self.marks.iter().map(|word| word.count_ones() as usize).sum();
        Some(cells * size_of::<Cell>())
    }

    /// With no memory to finish marking, everything must be taken for live.
    fn abandon_collection(&mut self) {
        self.marks.fill(u64::MAX);
        self.free_bits = 0;
        self.unmark_tables();
    }

    fn unmark_tables(&mut self) {
        self.blocks.unmark_all();
        self.vectors.unmark_all();
        self.files.unmark_all();
        self.kept.unmark_all();
    }

    /// What the cells and vectors hold, just after a collection.
    pub fn surviving_values(&self) -> impl Iterator<Item = &Value> {
        let is_marked = |index: &usize| self.marks[index / 64] >> (index % 64) & 1 == 1;
        let cells = (0..self.cells.len()).filter(is_marked).flat_map(|index| &self.cells[index]);
        cells.chain(self.vectors.entries.iter().flatten())
    }

    #[inline(always)]
    fn mark(&mut self, value: Value, pending: &mut Vec<Value>) -> Option<()> {
        let has_unseen_parts = match value.kind() {
            PAIR | CLOSURE | RECORD if value.bits >= 0 => {
                let (word, bit) = (&mut self.marks[value.index() / 64], 1 << (value.index() % 64));
                let was_unmarked = *word & bit == 0;
                *word |= bit;
                was_unmarked
            }
            VECTOR => self.vectors.mark(value.index()),
            POINTER => {
                self.blocks.mark(value.owner());
                false
            }
            OBJECT => {
                self.kept.mark(value);
                false
            }
            FILE if value.bits >= 0 => {
                self.files.mark(value.index());
                false
            }
            _ => false,
        };
        if has_unseen_parts {
            reserve(pending, 1)?;
            pending.push(value);
        }
        Some(())
    }

    fn mark_pending(&mut self, pending: &mut Vec<Value>) -> Option<()> {
        while let Some(value) = pending.pop() {
            if value.kind() == VECTOR {
                for index in 0..self.vectors.entries[value.index()].len() {
                    self.mark(self.vectors.entries[value.index()][index], pending)?;
                }
            } else {
                let [car, cdr] = self.cells[value.index()];
                self.mark(cdr, pending)?;
                self.mark(car, pending)?;
            }
        }
        Some(())
    }
}

fn block_bytes(block: &Block) -> usize {
    block.bytes.len() + ENTRY_BYTES
}

fn vector_bytes(items: &[Value]) -> usize {
    size_of_val(items) + ENTRY_BYTES
}

fn file_bytes(file: &File) -> usize {
    size_of::<File>() + file.path.as_os_str().len() + file.buffer_bytes()
}

/// Makes room for `more` items, or gives `None` if the system has no memory for them.
#[inline(always)]
pub fn reserve<T>(items: &mut Vec<T>, more: usize) -> Option<()> {
    if items.capacity() - items.len() >= more { Some(()) } else { grow(items, more) }
}

#[cold]
#[inline(never)]
fn grow<T>(items: &mut Vec<T>, more: usize) -> Option<()> {
    // Doubling would leave up to half of a limited address space unused.
    let growth = items.len() / if memory_limit().is_some() { 8 } else { 1 };
    items.try_reserve_exact(more.max(growth).max(16)).ok()
}

/// `count` copies of `item`, or `None` if the system has no memory for them.
pub fn filled<T: Clone>(count: usize, item: T) -> Option<Box<[T]>> {
    let mut items = Vec::new();
    items.try_reserve_exact(count).ok()?;
    items.resize(count, item);
    Some(items.into_boxed_slice())
}
