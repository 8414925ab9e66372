//! The storage of short blocks that died in the last collection. To use it again is much
//! cheaper than to free and allocate it.

use std::cell::RefCell;

use super::heap::{filled, reserve};

const LENGTHS: usize = 128;

/// A free list for each length of block. The lists are in a `RefCell` because a new string is often
/// copied from a block, while the heap is borrowed.
#[derive(Default)]
pub struct Spares(RefCell<Vec<Vec<Box<[u8]>>>>);

impl Spares {
    /// Frees the spare blocks that were not reused, and shrinks the lists that have grown long.
    pub fn clear(&mut self) {
        self.0.get_mut().resize_with(LENGTHS, Vec::new);
        for list in self.0.get_mut() {
            list.clear();
            list.shrink_to(1024);
        }
    }

    #[inline]
    pub fn keep(&mut self, bytes: Box<[u8]>) {
        if let Some(list) = self.0.get_mut().get_mut(bytes.len())
            && !bytes.is_empty()
            && reserve(list, 1).is_some()
        {
            list.push(bytes);
        }
    }

    #[inline(always)]
    fn take(&self, length: usize) -> Option<Box<[u8]>> {
        self.0.borrow_mut().get_mut(length)?.pop()
    }

    /// This and `terminated` give `None` if the system has no more memory.
    pub fn zeros(&self, length: usize) -> Option<Box<[u8]>> {
        let Some(mut bytes) = self.take(length) else { return filled(length, 0) };
        bytes.fill(0);
        Some(bytes)
    }

    /// The bytes of `parts` and a final 0.
    #[inline]
    pub fn terminated(&self, parts: &[&[u8]]) -> Option<Box<[u8]>> {
        let length = parts.iter().map(|part| part.len()).sum::<usize>() + 1;
        let mut bytes = self.take(length).map_or_else(Vec::new, Vec::from);
        bytes.clear();
        bytes.try_reserve_exact(length).ok()?;
        parts.iter().for_each(|part| bytes.extend_from_slice(part));
        bytes.push(0);
        Some(bytes.into_boxed_slice())
    }
}
