//! The locks that transactions hold until they end.

use std::sync::atomic::Ordering;
use std::{hint, ptr};

use super::region::header;
use super::{Context, Ref};
use crate::host::step::Word;
use crate::host::{arch, clock, futex};
use crate::prelude::*;

const FREE: u32 = 0;
const SLEEPERS: u32 = 1;

/// Transactions are short, so a holder that takes longer than this is not running.
const SPINS: u32 = 200;

/// How often a sleeper looks whether the holder has died.
const PATIENCE: zx_duration_t = 2_000_000;

/// The offset of the holder's [`Context`], and a bit for sleepers.
///
/// A lock's word is never put to any other use, even after its object is freed. So a thread may
/// take a lock that it read long ago, and only then check that the object is still there.
#[repr(transparent)]
pub struct Lock(Word);

impl Lock {
    /// Takes the lock if it is free, and otherwise says who holds it.
    #[inline]
    pub(super) fn try_acquire(&self, taker: Ref<Context>) -> std::result::Result<(), Ref<Context>> {
        match self.0.compare_exchange(FREE, taker.offset(), Ordering::Acquire, Ordering::Relaxed) {
            Ok(_) => Ok(()),
            Err(word) => Err(Ref::at(word & !SLEEPERS)),
        }
    }

    /// A plain store is half the price of a swap. It can overlook a sleeper only if this thread is
    /// preempted just before it, and that sleeper then looks again after [`PATIENCE`].
    #[inline]
    pub(super) fn release(&self) {
        let word = self.0.load(Ordering::Relaxed);
        self.0.store(FREE, Ordering::Release);
        if word & SLEEPERS != 0 {
            futex::wake_all(&self.0);
        }
    }

    /// Starts fetching the lock, and the first lines of the block that it heads.
    #[inline]
    pub fn prefetch(&self) {
        let size = header().heap.class_of(Ref::to(self).cast()).size().min(192);
        for line in (0..size as usize).step_by(64) {
            arch::prefetch_for_write(ptr::from_ref(self).wrapping_byte_add(line));
        }
    }

    pub(super) fn is_held_by(&self, context: &Context) -> bool {
        self.0.load(Ordering::Acquire) & !SLEEPERS == Ref::to(context).offset()
    }

    #[cfg(test)]
    pub(super) fn is_free(&self) -> bool {
        self.0.load(Ordering::Acquire) == FREE
    }

    /// Waits briefly for the lock to be free, and says whether it was.
    pub(super) fn spin_until_free(&self) -> bool {
        (0..SPINS).any(|_| {
            hint::spin_loop();
            self.0.load(Ordering::Relaxed) == FREE
        })
    }

    /// Waits until the lock has been free, freeing it if its holder is dead.
    pub(super) fn sleep_until_free(&self) {
        loop {
            let word = self.0.load(Ordering::Relaxed);
            if word == FREE {
                return;
            }
            if Ref::<Context>::at(word & !SLEEPERS).get().recover_if_dead() {
                continue;
            }
            let marked = word | SLEEPERS;
            if self.0.compare_exchange(word, marked, Ordering::Relaxed, Ordering::Relaxed).is_ok() {
                let _ = futex::wait(&self.0, marked, clock::monotonic() + PATIENCE);
            }
        }
    }
}
