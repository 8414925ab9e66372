//! Numbered objects of varying size, which the collector marks and sweeps.

use super::heap::reserve;

#[derive(Default)]
pub struct Table<T> {
    pub entries: Vec<T>,
    marks: Vec<bool>,
    free: Vec<usize>,
}

impl<T: Default> Table<T> {
    /// Gives the entry's number, or `None` if the system has no memory for it.
    pub fn add(&mut self, entry: T) -> Option<usize> {
        if let Some(index) = self.free.pop() {
            self.entries[index] = entry;
            return Some(index);
        }
        reserve(&mut self.entries, 1)?;
        reserve(&mut self.marks, 1)?;
        // A sweep must not fail for lack of memory, so its free list is reserved here.
        self.free.try_reserve_exact(self.entries.capacity()).ok()?;
        self.entries.push(entry);
        self.marks.push(false);
        Some(self.entries.len() - 1)
    }

    /// Gives whether the entry was unmarked until now.
    pub fn mark(&mut self, index: usize) -> bool {
        !std::mem::replace(&mut self.marks[index], true)
    }

    pub fn marked(&self) -> impl Iterator<Item = &T> {
        self.entries.iter().zip(&self.marks).filter(|(_, mark)| **mark).map(|(entry, _)| entry)
    }

    pub fn unmark_all(&mut self) {
        self.marks.fill(false);
    }

    /// Hands the unmarked entries to `discard`, and gives the total `size` of the rest.
    pub fn sweep(&mut self, size: impl Fn(&T) -> usize, mut discard: impl FnMut(T)) -> usize {
        let mut live = 0;
        self.free.clear();
        for (index, (entry, mark)) in self.entries.iter_mut().zip(&mut self.marks).enumerate().rev()
        {
            if std::mem::take(mark) {
                live += size(entry);
            } else {
                discard(std::mem::take(entry));
                self.free.push(index);
            }
        }
        live
    }
}
