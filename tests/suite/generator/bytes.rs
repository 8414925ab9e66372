//! `std/bytes`, within the 8 bytes that every block has.

use super::Generator;
use super::Type::*;

impl Generator {
    pub(super) fn integer_from_bytes(&mut self, depth: usize) -> String {
        let (bits, order) = (self.pick(&[16, 32, 64]), self.pick(&["le", "be"]));
        let (place, count) = (self.room_for(bits / 8, depth), self.random.u8(..=bits / 8));
        match self.random.u8(..7) {
            0 | 1 => format!("({} {place})", self.function_name(&[&format!("get{bits}{order}")])),
            2 | 3 => format!("(set{bits}{order}! {place} {})", self.make(Integer, depth)),
            4 => format!("(bytes-compare {place} {} {count})", self.room_for(count, depth)),
            5 => format!("(bytes-index {place} {} {count})", self.make(Integer, depth)),
            _ => format!("(rotate-right-32 {})", self.several(Integer, 2, depth)),
        }
    }

    pub(super) fn changed_block(&mut self, depth: usize) -> String {
        let (block, count) = (self.make(Block, depth), self.random.u8(..=8));
        if self.random.bool() {
            format!("(bytes-fill! {block} {} {count})", self.make(Integer, depth))
        } else {
            format!("(bytes-move! {block} {} {count})", self.room_for(count, depth))
        }
    }

    /// A pointer with at least `count` bytes after it.
    fn room_for(&mut self, count: u8, depth: usize) -> String {
        format!("(+ {} {})", self.make(Block, depth), self.random.u8(..=8 - count))
    }
}
