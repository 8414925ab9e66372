//! The calls in a module that are waiting for the host, and the memory that their stacks hold.
//!
//! `wasmi` gives each callback a new stack, and limits each stack alone. To keep nested callbacks
//! within the memory limit, the sandbox must add up the stacks that wait. `wasmi` shows a stack's
//! size only in its `Debug` output, which is slow to read. So the stacks are measured only when the
//! module has spent enough fuel to have filled them.

use std::fmt::{self, Write};

use wasmi::ResumableCallHostTrap;

/// A call of a function costs several units of fuel, and a frame is seldom more than 100 bytes.
const MOST_BYTES_PER_FUEL: u64 = 64;
const CELL_BYTES: u64 = 8;
const FRAME_BYTES: u64 = 24;

#[derive(Default)]
pub struct Waiting {
    /// The outermost is first. Each has the size of its stack, once that has been measured.
    calls: Vec<(ResumableCallHostTrap, Option<u64>)>,
    measured_bytes: u64,
    fuel_when_measured: u64,
}

impl Waiting {
    pub fn len(&self) -> usize {
        self.calls.len()
    }

    pub fn push(&mut self, call: ResumableCallHostTrap) {
        self.calls.push((call, None));
    }

    pub fn pop(&mut self) -> ResumableCallHostTrap {
        self.calls.pop().expect("each pop follows a push").0
    }

    /// For a new call from the host, whose count of fuel starts again.
    pub fn forget_measurement(&mut self) {
        (self.measured_bytes, self.fuel_when_measured) = (0, 0);
    }

    /// Whether the stacks hold at most `limit` bytes, now that the call has spent `fuel`.
    pub fn fit(&mut self, limit: usize, fuel: u64) -> bool {
        let since = fuel.saturating_sub(self.fuel_when_measured);
        let most = self.measured_bytes.saturating_add(since.saturating_mul(MOST_BYTES_PER_FUEL));
        // `wasmi` itself keeps a single stack within the limit.
        if self.calls.len() <= 1 || most <= limit as u64 {
            return true;
        }
        let calls = self.calls.iter_mut();
        self.measured_bytes =
            calls.map(|(call, bytes)| *bytes.get_or_insert_with(|| measure(call))).sum();
        self.fuel_when_measured = fuel;
        self.measured_bytes <= limit as u64
    }
}

fn measure(call: &ResumableCallHostTrap) -> u64 {
    let mut size = StackSize(0);
    _ = write!(size, "{call:?}");
    size.0
}

/// Counts the cells and frames of the last stack in `Debug` output, which writes the name of each
/// type in one piece. Earlier stacks are the engine's spares.
struct StackSize(u64);

impl Write for StackSize {
    fn write_str(&mut self, piece: &str) -> fmt::Result {
        match piece {
            "ValueStack" => self.0 = 0,
            "Cell" => self.0 += CELL_BYTES,
            "Frame" => self.0 += FRAME_BYTES,
            _ => {}
        }
        Ok(())
    }
}
