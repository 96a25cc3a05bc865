//! Keeping two busy threads from taking turns one operation at a time.
//!
//! Each turn drags a lock and its objects from one processor to the other, which can cost twenty
//! times the operation. So a thread that keeps running into another stands back for a moment, and
//! then works through what has gathered. One that somebody is waiting for never does.

use std::cell::Cell;
use std::hint;

use crate::host::arch;

/// About 8 µs.
const PAUSE_CYCLES: u64 = 20_000;

/// Encounters that are further apart than this cost too little to matter.
const CROWDED_CYCLES: u64 = 2 * PAUSE_CYCLES;

/// The encounters that a thread takes in its stride, after it last woke another.
const PATIENCE: i32 = 8;

/// Fewer transactions than this after a pause mean that the other side was polling for an answer.
const SMALLEST_BATCH: u32 = 8;

/// The encounters that go by after such a pause, before another is tried.
const REST: i32 = 1024;

/// Only its own thread touches it.
#[repr(C)]
pub(super) struct Pacing {
    latest_encounter: Cell<u64>,
    encounters: Cell<i32>,
    /// Since the thread was last woken.
    commits: Cell<u32>,
    paused_on_waking: Cell<bool>,
}

impl Pacing {
    #[inline]
    pub fn note_commit(&self) {
        self.commits.set(self.commits.get().wrapping_add(1));
    }

    /// The thread is waking another.
    #[inline]
    pub fn note_ring(&self) {
        self.encounters.set(self.encounters.get().min(0));
    }

    /// The thread has been woken by one that is still running.
    pub fn after_waking(&self) {
        if self.commits.replace(0) < SMALLEST_BATCH && self.paused_on_waking.get() {
            self.encounters.set(-REST);
        }
        self.paused_on_waking.set(self.stand_back());
    }

    /// The thread has run into another, and holds no lock. Says whether it paused.
    pub fn stand_back(&self) -> bool {
        if self.encounters.get() < PATIENCE {
            self.encounters.set(self.encounters.get() + 1);
            return false;
        }
        let start = arch::cycles();
        let is_crowded = start.wrapping_sub(self.latest_encounter.get()) < CROWDED_CYCLES;
        while is_crowded && arch::cycles().wrapping_sub(start) < PAUSE_CYCLES {
            hint::spin_loop();
        }
        self.latest_encounter.set(arch::cycles());
        is_crowded
    }
}
