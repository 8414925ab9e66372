//! The fast paths of `std/map`, which work on the definition's own table.

use super::attempt::{Attempt, count, integer, truth};
use super::string::compare;
use super::vector::zeros;
use crate::evaluator::values::heap::{Heap, filled};
use crate::evaluator::values::value::Value;

paths! {
    "map-count" => |attempt, table| Some(count(Map::of(attempt, table)?.count)),
    "map-has?" => |attempt, table, key| {
        truth(Map::of(attempt, table)?.probe(attempt.heap(), key)?.value.is_some())
    },
    "map-get" => |attempt, table, key, otherwise| {
        Some(Map::of(attempt, table)?.probe(attempt.heap(), key)?.value.unwrap_or(otherwise))
    },
    "map-set!" => |attempt, table, key, value| {
        let map = Map::of(attempt, table)?;
        let found = map.probe(attempt.heap(), key)?;
        if found.value.is_some() {
            attempt.heap_mut().vectors.entries[map.entries][2 * found.slot + 1] = value;
        } else if 2 * map.count <= map.mask {
            map.add(attempt, found, key, value)?;
        } else {
            let map = resize(attempt, table, 2 * map.size())?;
            map.add(attempt, map.probe(attempt.heap(), key)?, key, value)?;
        }
        Some(value)
    },
    "map-remove!" => |attempt, table, key| {
        let mut map = Map::of(attempt, table)?;
        if map.is_sparse(map.size()) {
            // If the path declines after shrinking, the definition must not shrink again.
            (!map.is_sparse(map.size() / 2)).then_some(())?;
            map = resize(attempt, table, map.size() / 2)?;
        }
        let found = map.probe(attempt.heap(), key)?;
        if found.value.is_some() {
            map.remove(attempt.heap_mut(), found.slot)?;
        }
        truth(found.value.is_some())
    },
    "map->list" => |attempt, table| {
        list(attempt, table, |attempt, [key, value], held| attempt.cons(key, value, held))
    },
    "map-keys" => |attempt, table| list(attempt, table, |_, [key, _], _| Some(key)),
}

/// The fields of a `%map`.
#[derive(Clone, Copy)]
struct Map {
    tags: usize,
    entries: usize,
    mask: usize,
    count: usize,
    has_strings: bool,
    /// The heap cell that holds each of the first four fields.
    cells: [usize; 4],
}

/// The slot that has a key, or else the free one that it would get.
struct Found {
    slot: usize,
    tag: u8,
    value: Option<Value>,
}

impl Map {
    #[inline(always)]
    fn of(attempt: &Attempt, record: Value) -> Option<Self> {
        (Some(record.tag) == attempt.context.map_tag).then_some(())?;
        let cells = &attempt.heap().cells;
        let [tags, second] = cells[record.index()];
        let [entries, third] = cells[second.index()];
        let [mask, fourth] = cells[third.index()];
        let [count, has_strings] = cells[fourth.index()];
        Some(Self {
            tags: tags.owner(),
            entries: entries.index(),
            mask: mask.index(),
            count: count.index(),
            has_strings: has_strings.bits != 0,
            cells: [record.index(), second.index(), third.index(), fourth.index()],
        })
    }

    #[inline(always)]
    fn size(self) -> usize {
        self.mask + 1
    }

    /// Whether its keys would fill no more than an eighth of `size` slots, and it could have fewer.
    #[inline(always)]
    fn is_sparse(self, size: usize) -> bool {
        size > 8 && 8 * self.count <= size
    }

    #[inline(always)]
    fn hash(self, heap: &Heap, key: Value) -> Option<i64> {
        let bits =
            if self.has_strings { hash_string(heap.bytes_from(key)?) } else { integer(key) }?;
        Some((bits ^ bits >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15_u64 as i64))
    }

    #[inline(always)]
    fn home(self, hash: i64) -> usize {
        (hash >> 32) as usize & self.mask
    }

    /// Every slot once, from `first` on.
    #[inline(always)]
    fn slots_from(self, first: usize) -> impl Iterator<Item = usize> {
        (first..first + self.size()).map(move |slot| slot & self.mask)
    }

    #[inline(always)]
    fn tags(self, heap: &Heap) -> &[u8] {
        &heap.blocks.entries[self.tags].bytes
    }

    #[inline(always)]
    fn entry(self, heap: &Heap, slot: usize) -> [Value; 2] {
        heap.vectors.entries[self.entries].as_chunks().0[slot]
    }

    #[inline(always)]
    fn put(self, heap: &mut Heap, slot: usize, tag: u8, entry: [Value; 2]) {
        heap.blocks.entries[self.tags].bytes[slot] = tag;
        heap.vectors.entries[self.entries].as_chunks_mut().0[slot] = entry;
    }

    #[inline(always)]
    fn probe(self, heap: &Heap, key: Value) -> Option<Found> {
        let hash = self.hash(heap, key)?;
        let (tags, tag) = (self.tags(heap), tag_of(hash));
        for slot in self.slots_from(self.home(hash)) {
            if tags[slot] == tag {
                let [other, value] = self.entry(heap, slot);
                if key == other || (self.has_strings && compare(heap, key, other)? == 0) {
                    return Some(Found { slot, tag, value: Some(value) });
                }
            } else if tags[slot] == 0 {
                return Some(Found { slot, tag, value: None });
            }
        }
        None
    }

    #[inline(always)]
    fn add(self, attempt: &mut Attempt, free: Found, mut key: Value, value: Value) -> Option<()> {
        if self.has_strings {
            key = attempt.block(attempt.joined(&[attempt.text(key)?])?, &[])?;
        }
        self.put(attempt.heap_mut(), free.slot, free.tag, [key, value]);
        attempt.heap_mut().cells[self.cells[3]][0] = count(self.count + 1);
        Some(())
    }

    fn remove(self, heap: &mut Heap, mut hole: usize) -> Option<()> {
        let later = self.slots_from(hole + 1).position(|slot| self.tags(heap)[slot] == 0)?;
        if self.has_strings {
            // A program can overwrite the final 0 of a key that `map-keys` gave it. So the keys are
            // checked before any entry moves, while the path can still decline.
            let mut keys = self.slots_from(hole + 1).take(later);
            keys.try_for_each(|slot| heap.string_at(self.entry(heap, slot)[0]).map(drop))?;
        }
        for slot in self.slots_from(hole + 1).take(later) {
            let (entry, tag) = (self.entry(heap, slot), self.tags(heap)[slot]);
            let distance = |from: usize| slot.wrapping_sub(from) & self.mask;
            if distance(self.home(self.hash(heap, entry[0])?)) >= distance(hole) {
                self.put(heap, hole, tag, entry);
                hole = slot;
            }
        }
        self.put(heap, hole, 0, [Value::ZERO; 2]);
        heap.cells[self.cells[3]][0].bits -= 1;
        Some(())
    }
}

/// `bytes` go on to the end of the string's block.
#[inline(always)]
fn hash_string(bytes: &[u8]) -> Option<i64> {
    let mut hash = 0_i64;
    for &byte in bytes {
        if byte == 0 {
            return Some(hash);
        }
        hash = hash.wrapping_mul(33).wrapping_add(byte.into());
    }
    None
}

#[inline(always)]
fn tag_of(hash: i64) -> u8 {
    (hash >> 24) as u8 | 1
}

/// A path may decline with the table resized, since the definition would start by resizing it too.
#[inline(never)]
fn resize(attempt: &mut Attempt, table: Value, size: usize) -> Option<Map> {
    let old = Map::of(attempt, table)?;
    let new = Map { mask: size - 1, ..old };
    let mut entries = zeros(attempt, 2 * size)?;
    let (mut tags, heap) = (filled(size, 0)?, attempt.heap());
    for slot in old.slots_from(0).filter(|slot| old.tags(heap)[*slot] != 0) {
        let entry = old.entry(heap, slot);
        let hash = old.hash(heap, entry[0])?;
        let free = new.slots_from(new.home(hash)).find(|slot| tags[*slot] == 0)?;
        tags[free] = tag_of(hash);
        entries.as_chunks_mut().0[free] = entry;
    }
    let entries = attempt.heap_mut().add_vector(entries)?;
    let tags = attempt.block(tags, &[entries])?;
    for (cell, field) in old.cells.into_iter().zip([tags, entries, count(new.mask)]) {
        attempt.heap_mut().cells[cell][0] = field;
    }
    Map::of(attempt, table)
}

/// A list of what `item` makes of each entry. `item` is also given the list so far, which it must
/// keep alive if it allocates.
fn list(
    attempt: &mut Attempt,
    table: Value,
    item: impl Fn(&mut Attempt, [Value; 2], Value) -> Option<Value>,
) -> Option<Value> {
    let (map, mut items) = (Map::of(attempt, table)?, Value::ZERO);
    for slot in (0..=map.mask).rev() {
        if map.tags(attempt.heap())[slot] != 0 {
            let entry = map.entry(attempt.heap(), slot);
            let item = item(attempt, entry, items)?;
            items = attempt.cons(item, items, Value::ZERO)?;
        }
    }
    Some(items)
}
