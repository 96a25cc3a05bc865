//! Transactions: changes that happen entirely or not at all, even if their thread dies.

use std::cell::Cell;
use std::mem::{ManuallyDrop, MaybeUninit};
use std::ptr;

use super::journal::Journal;
use super::reference::offset_of;
use super::region::{self, base};
use super::{Context, Far, Lock, Ref, field};
use crate::host::step;
use crate::prelude::*;

/// What a context's open transaction has done so far.
#[repr(C)]
pub(super) struct Record {
    locks: Journal<Ref<Lock>, 256>,
    rings: Journal<Ref<Context>, 128>,
    undo: Journal<Undo, 256>,
}

/// What up to eight bytes of the arena held before.
#[repr(C)]
#[derive(Clone, Copy)]
struct Undo {
    offset: u32,
    len: u32,
    old: MaybeUninit<u64>,
}

/// An open transaction. Its locks are held until it ends.
pub struct Txn {
    context: &'static Context,
    /// The lock that this attempt gave way for.
    contested: Cell<Option<Ref<Lock>>>,
    /// The size classes that have had a block freed, and those whose caches are now too full.
    pub(super) freed_classes: Cell<u32>,
    pub(super) overfull_classes: Cell<u32>,
}

impl Txn {
    /// Runs `body` as one transaction of the calling thread, which must hold `context`.
    ///
    /// It commits if `body` returns `Ok`, and is undone otherwise. `body` runs again if it had to
    /// give way for a lock, so whatever else it does must bear repeating.
    #[inline(always)]
    pub fn run<T>(context: &'static Context, mut body: impl FnMut(&Txn) -> Result<T>) -> Result<T> {
        loop {
            let tx = Txn {
                context,
                contested: Cell::new(None),
                freed_classes: Cell::new(0),
                overfull_classes: Cell::new(0),
            };
            let result = body(&tx);
            match tx.contested.get() {
                None if result.is_ok() => {
                    let overfull = ManuallyDrop::new(tx).overfull_classes.get();
                    Self::commit(context, overfull);
                }
                None => drop(tx),
                Some(lock) => {
                    drop(tx);
                    Self::sleep_for(context, lock);
                    continue;
                }
            }
            return result;
        }
    }

    #[inline]
    pub fn context(&self) -> &'static Context {
        self.context
    }

    /// Takes `lock`, unless it is held already. The error must be passed up, to be run again.
    #[inline(always)]
    pub fn lock(&self, lock: Ref<Lock>) -> Result<()> {
        // Noted first: recovery can tell a lock that was never taken, but cannot find an unlisted one.
        let locks = &self.context.record.locks;
        locks.push(lock);
        match lock.try_acquire(Ref::to(self.context)) {
            Ok(()) => Ok(()),
            Err(holder) if holder == Ref::to(self.context) => {
                locks.pop();
                Ok(())
            }
            Err(_) => self.contend(lock),
        }
    }

    /// Rings a thread's doorbell once this transaction has committed and let go of its locks.
    #[inline]
    pub fn ring(&self, context: Ref<Context>) {
        self.context.pacing.note_ring();
        self.context.record.rings.push(context);
    }

    /// Undoes every change so far, but keeps the locks and lets the transaction go on. It must not
    /// have locked anything that it allocated.
    pub fn undo_changes(&self) {
        self.context.record.undo.unwind(Undo::apply);
    }

    /// Notes the value at `place`, which is about to change.
    #[inline]
    pub(super) fn log<T>(&self, place: *const T) {
        self.log_bytes(place.cast(), size_of::<T>());
    }

    #[inline(always)]
    pub(super) fn log_bytes(&self, place: *const u8, size: usize) {
        for done in (0..size).step_by(8) {
            let (place, len) = (place.wrapping_add(done), (size - done).min(8));
            let mut old = MaybeUninit::<u64>::uninit();
            // SAFETY: the place is in the arena, and `old` has room for `len` bytes.
            unsafe { ptr::copy_nonoverlapping(place, old.as_mut_ptr().cast(), len) };
            self.context.record.undo.push(Undo { offset: offset_of(place), len: len as u32, old });
        }
    }

    #[cold]
    fn contend(&self, lock: Ref<Lock>) -> Result<()> {
        let locks = &self.context.record.locks;
        loop {
            if locks.len() == 1 {
                self.context.pacing.stand_back();
            }
            if !lock.spin_until_free() {
                // Only a wait in ascending order cannot be part of a cycle.
                if (0..locks.len()).any(|held| locks.get(held).offset() > lock.offset()) {
                    locks.pop();
                    self.contested.set(Some(lock));
                    return Err(Status::INTERNAL_INTR_RETRY);
                }
                Self::sleep_for(self.context, lock);
            }
            if lock.try_acquire(Ref::to(self.context)).is_ok() {
                return Ok(());
            }
        }
    }

    #[cold]
    #[inline(never)]
    fn sleep_for(context: &Context, lock: Ref<Lock>) {
        context.lock_waits.during(|| lock.sleep_until_free());
    }

    /// Every transaction ends here, and inlining that many copies buys next to nothing.
    #[inline(never)]
    fn commit(context: &'static Context, overfull: u32) {
        region::vouch_to_memcheck();
        // Emptying the undo log is the instant at which the transaction happens.
        context.record.undo.clear();
        context.record.locks.unwind(|lock| lock.release());
        context.record.rings.unwind(|thread| thread.doorbell.ring());
        context.pacing.note_commit();
        if overfull != 0 {
            context.cache.trim(context, overfull);
        }
    }
}

impl Drop for Txn {
    /// Undoes a transaction that failed, gave way or panicked.
    #[inline(never)]
    fn drop(&mut self) {
        let record = &self.context.record;
        record.undo.unwind(Undo::apply);
        region::vouch_to_memcheck();
        record.locks.unwind(|lock| lock.release());
        record.rings.clear();
    }
}

impl Record {
    /// Ends the transaction of a thread that has died: backwards if it had not committed, and
    /// forwards if it had. The same steps serve for both, and may themselves be cut short.
    pub fn recover(&self, context: &Context) {
        self.undo.unwind(Undo::apply);
        self.locks.unwind(|lock| {
            if lock.is_held_by(context) {
                lock.release();
            }
        });
        self.rings.unwind(|thread| thread.doorbell.ring());
    }

    #[cfg(test)]
    pub fn entries(&self) -> usize {
        self.locks.len() + self.rings.len() + self.undo.len()
    }

    pub fn release_spill(&self) {
        self.locks.release_spill();
        self.rings.release_spill();
        self.undo.release_spill();
    }
}

impl Far<'_, Context> {
    pub fn is_in_transaction(self) -> bool {
        field!(self, Context.record.locks).len() > 0
    }

    /// Does so in the replica, and leaves the locks as they are.
    pub(super) fn undo_transaction(self) {
        for words in field!(self, Context.record.undo).newest_first::<[u32; 4]>() {
            // SAFETY: any bytes are an `Undo`, and these are all initialized.
            let (Undo { offset, len, .. }, old) = unsafe {
                let undo: Undo = std::mem::transmute(words);
                (undo, undo.old.assume_init().to_ne_bytes())
            };
            self.replica().overwrite(offset, old.get(..len as usize).unwrap_or_default());
        }
    }
}

impl Undo {
    fn apply(self) {
        let place = base().wrapping_add(self.offset as usize);
        step::shared(place);
        // SAFETY: the entry was made from this place, and the lock that guards it is still held.
        // Words go back in one store, because `Field::peek` may be watching.
        unsafe {
            match self.len {
                8 if self.offset.is_multiple_of(8) => {
                    place.cast::<MaybeUninit<u64>>().write_volatile(self.old)
                }
                4 if self.offset.is_multiple_of(4) => {
                    place
                        .cast::<MaybeUninit<u32>>()
                        .write_volatile(self.old.as_ptr().cast::<MaybeUninit<u32>>().read());
                }
                len => ptr::copy_nonoverlapping(self.old.as_ptr().cast(), place, len as usize),
            }
        }
    }
}
