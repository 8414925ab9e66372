//! Counts a module's work against the step limit.
//!
//! `wasmi` suspends a module whose fuel has run out. So fuel is given in slices, and between two
//! slices the sandbox can look at the interrupt flag and the clock.
//!
//! A module's *upkeep*, chiefly its collections, takes time in proportion to its heap, whichever
//! call happens to start it. If that counted as steps, a module with enough data could finish no
//! call. So a slice that starts during upkeep is paid from a separate allowance. The module itself
//! says when it is in upkeep, and is not trusted, so that allowance has a limit too.

const FUEL_PER_STEP: u64 = 16;
/// The limit is cut into this many slices. Upkeep that starts within a slice is charged to the call
/// until that slice ends, so slices must be small.
const SLICES_PER_LIMIT: u64 = 64;
const LEAST_SLICE: u64 = 256;
/// About a tenth of a millisecond.
const LARGEST_SLICE: u64 = 1 << 16;
/// The allowance covers several collections of a heap that is full of pairs, and also the
/// collections that the call's own garbage brings about.
const LEAST_UPKEEP: u64 = 2_000_000;
const UPKEEP_PER_HEAP_BYTE: u64 = 32;
const UPKEEP_PER_FUEL: u64 = 2;

/// The fuel of one call from the host, apart from the slice that the engine has.
#[derive(Default)]
pub struct Meter {
    for_steps: u64,
    for_upkeep: u64,
    slice: u64,
    is_slice_for_upkeep: bool,
    /// The fuel that the engine has been given, less what it has handed back.
    pub spent: u64,
}

impl Meter {
    pub fn new(max_steps: u64, heap_bytes: usize) -> Self {
        let fuel = max_steps.saturating_mul(FUEL_PER_STEP);
        let for_garbage = fuel.saturating_mul(UPKEEP_PER_FUEL);
        Self {
            for_steps: fuel,
            for_upkeep: upkeep_for(heap_bytes).saturating_add(for_garbage),
            slice: (fuel / SLICES_PER_LIMIT).clamp(LEAST_SLICE, LARGEST_SLICE),
            ..Self::default()
        }
    }

    /// For work that the host asks of a module on its own account, such as recovery.
    pub fn for_upkeep(heap_bytes: usize) -> Self {
        Self { for_steps: upkeep_for(heap_bytes), slice: LARGEST_SLICE, ..Self::default() }
    }

    pub fn first_slice(&mut self) -> u64 {
        self.next_slice(0, 0, false).unwrap_or(0)
    }

    /// Takes back the `unused` end of the last slice, and gives a slice of at least `required`
    /// unless the call is out of steps.
    pub fn next_slice(&mut self, unused: u64, required: u64, is_in_upkeep: bool) -> Option<u64> {
        *self.account() += unused;
        self.spent -= unused;
        let wanted = self.slice.max(required);
        self.is_slice_for_upkeep = is_in_upkeep && self.for_upkeep >= wanted;
        let account = self.account();
        let slice = Some(wanted.min(*account)).filter(|slice| *slice >= required)?;
        *account -= slice;
        self.spent += slice;
        Some(slice)
    }

    fn account(&mut self) -> &mut u64 {
        if self.is_slice_for_upkeep { &mut self.for_upkeep } else { &mut self.for_steps }
    }
}

fn upkeep_for(heap_bytes: usize) -> u64 {
    LEAST_UPKEEP + heap_bytes as u64 * UPKEEP_PER_HEAP_BYTE
}
