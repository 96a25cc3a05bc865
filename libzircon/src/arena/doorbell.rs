//! How one thread wakes another.

use std::cell::Cell;
use std::hint;
use std::sync::atomic::{AtomicU32, Ordering};

use crate::host::step::Word;
use crate::host::{arch, clock, futex, thread};
use crate::prelude::*;

const ASLEEP: u32 = 1;
const ONE_RING: u32 = 2;

/// Long enough for a peer that has gone to sleep to wake and answer; about 50 µs.
const SPIN_CYCLES: u64 = 150_000;

/// The most waits that go by between two tries at spinning.
const LONGEST_REST: u32 = 1024;

/// A count of rings. A ring only means "look again": the news itself is in the arena, under a lock,
/// so a ring that is late or repeated does no harm.
#[repr(C, align(64))]
pub struct Doorbell {
    word: Word,
    ringer_cpu: AtomicU32,
    /// Waits to sit out before spinning again.
    rest: Cell<u32>,
    /// How long the next rest will be. Spinning in vain doubles it, and success halves it.
    penalty: Cell<u32>,
}

/// The count at some moment. Take it before looking for news, and no ring can be missed.
#[derive(Clone, Copy, PartialEq)]
pub struct Ticket(pub(super) u32);

/// What a thread was doing when its ring came.
#[derive(PartialEq)]
pub enum Heard {
    Spinning,
    Sleeping,
}

impl Doorbell {
    #[inline]
    pub fn ticket(&self) -> Ticket {
        Ticket(self.word.load(Ordering::Acquire) & !ASLEEP)
    }

    /// Waits for a ring after `ticket`, spinning first while that has been paying off. Only the
    /// doorbell's own thread may wait. Fails only with `TIMED_OUT`.
    pub fn wait(&self, ticket: Ticket, deadline: zx_instant_mono_t) -> Result<Heard> {
        require(!clock::has_passed(deadline), Status::TIMED_OUT)?;
        if self.spin(ticket, deadline) {
            return Ok(Heard::Spinning);
        }
        self.sleep(ticket, deadline).map(|()| Heard::Sleeping)
    }

    /// Like `wait`, for a ring that is not expected soon.
    pub fn sleep(&self, ticket: Ticket, deadline: zx_instant_mono_t) -> Result<()> {
        let mut result = Ok(());
        while result.is_ok() && self.word.fetch_or(ASLEEP, Ordering::AcqRel) & !ASLEEP == ticket.0 {
            result = futex::wait(&self.word, ticket.0 | ASLEEP, deadline);
        }
        self.word.fetch_and(!ASLEEP, Ordering::AcqRel);
        result
    }

    pub fn ring(&self) {
        self.ringer_cpu.store(thread::current_cpu(), Ordering::Relaxed);
        if self.word.fetch_add(ONE_RING, Ordering::AcqRel) & ASLEEP != 0 {
            futex::wake_all(&self.word);
        }
    }

    #[cfg(test)]
    pub fn is_asleep(&self) -> bool {
        self.word.load(Ordering::Acquire) & ASLEEP != 0
    }

    fn spin(&self, ticket: Ticket, deadline: zx_instant_mono_t) -> bool {
        // Whoever rang last is likely to ring next, and cannot while we hold its processor.
        if self.ringer_cpu.load(Ordering::Relaxed) == thread::current_cpu() {
            return false;
        }
        if self.rest.get() > 0 {
            self.rest.set(self.rest.get() - 1);
            return false;
        }
        let start = arch::cycles();
        while arch::cycles().wrapping_sub(start) < SPIN_CYCLES && !clock::has_passed(deadline) {
            for _ in 0..32 {
                if self.ticket() != ticket {
                    self.penalty.set(self.penalty.get() / 2);
                    return true;
                }
                hint::spin_loop();
            }
        }
        self.rest.set(self.penalty.get());
        self.penalty.set((self.penalty.get() * 2).clamp(1, LONGEST_REST));
        false
    }
}
