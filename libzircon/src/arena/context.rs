//! A thread's own corner of the arena.

use std::ops::Range;
use std::sync::atomic::{AtomicU32, Ordering};

use super::cache::Cache;
use super::doorbell::{Doorbell, Heard, Ticket};
use super::pacing::Pacing;
use super::region::{Header, Reserved, header};
use super::txn::Record;
use super::{Far, Field, Ref, field};
use crate::host::life::Life;
use crate::host::usage::Delay;
use crate::host::{step, thread};
use crate::prelude::*;

/// Everything that a thread has in flight.
///
/// Whoever holds `life` is the context's thread. When that thread dies, another takes `life`, undoes
/// the open transaction, and can then tidy up by running ordinary transactions in the dead one's
/// name. If it dies as well, the next one simply starts again.
#[repr(C, align(4096))]
pub struct Context {
    life: Life,
    /// The id of the thread that claimed it, or zero.
    claimant: AtomicU32,
    pub doorbell: Doorbell,
    pub(super) pacing: Pacing,
    tenant: Reserved<128>,
    pub(super) cache: Cache,
    pub(super) record: Record,
    pub page_faults: Delay,
    pub lock_waits: Delay,
}

/// The table of contexts. They are reused but never freed, so a stale `Ref` to one is harmless.
#[repr(C)]
pub(super) struct Registry {
    /// Held while claiming, which cannot be a transaction: that would take a context.
    lock: Life,
    start: Field<u32>,
    capacity: Field<u32>,
    initialized: AtomicU32,
}

const SIZE: u32 = size_of::<Context>() as u32;

impl Registry {
    pub fn format(&self, room: Range<u32>) {
        self.lock.initialize();
        self.start.initialize(room.start);
        self.capacity.initialize((room.end - room.start) / SIZE);
    }

    #[cfg(test)]
    pub fn is_locked(&self) -> bool {
        self.lock.holder() != 0
    }

    fn get(&self, index: u32) -> &'static Context {
        Ref::<Context>::at(self.start.get() + index * SIZE).get()
    }

    fn grow(&self) -> Option<&'static Context> {
        let index = self.initialized.load(Ordering::Relaxed);
        let context = (index < self.capacity.get()).then(|| self.get(index))?;
        context.life.initialize();
        context.life.try_hold();
        self.initialized.store(index + 1, Ordering::Release);
        Some(context)
    }
}

impl Context {
    /// Finds the calling thread a context.
    pub fn claim() -> Result<&'static Self> {
        let registry = &header().registry;
        registry.lock.hold();
        let context = Self::all()
            .find(|context| !context.is_claimed() && context.life.try_hold())
            .or_else(|| registry.grow())
            .inspect(|context| context.claimant.store(context.life.holder(), Ordering::Release));
        registry.lock.release();
        context.ok_or(Status::NO_RESOURCES)
    }

    /// Gives up the calling thread's context, whose tenant must be all zeros again.
    pub fn retire(&'static self) {
        self.cache.flush(self);
        self.record.release_spill();
        self.page_faults.reset();
        self.lock_waits.reset();
        step::private();
        self.claimant.store(0, Ordering::Release);
        self.life.release();
    }

    /// Retires the context of every thread that has died, once `tidy` has run in its name.
    pub fn retire_dead(tidy: impl Fn(&'static Self)) {
        for context in Self::all() {
            while context.is_claimed() && !context.is_alive() {
                if !context.take_over() {
                    // Whoever has it may only be freeing its locks, and will leave the rest.
                    thread::pause_briefly();
                    continue;
                }
                // It may have been retired since it was first seen.
                if context.is_claimed() {
                    tidy(context);
                }
                context.retire();
            }
        }
    }

    /// Whether the thread that claimed the context is alive. One that stands in for it does not count.
    pub fn is_alive(&self) -> bool {
        let holder = self.life.holder();
        holder != 0 && holder == self.claimant.load(Ordering::Acquire)
    }

    /// Like [`Doorbell::wait`], for a thread that holds no lock and so may be paced.
    pub fn await_ring(&self, ticket: Ticket, deadline: zx_instant_mono_t) -> Result<()> {
        if self.doorbell.wait(ticket, deadline)? == Heard::Spinning {
            self.pacing.after_waking();
        }
        Ok(())
    }

    /// The object layer's record of the thread. It starts as all zeros.
    #[inline]
    pub fn tenant<T>(&self) -> &T {
        self.tenant.get()
    }

    /// A count that moves whenever any thread is woken.
    pub fn rings() -> u32 {
        Self::all().map(|context| context.doorbell.ticket().0).fold(0, u32::wrapping_add)
    }

    /// The most threads that the system has had at once.
    pub fn high_water() -> u32 {
        header().registry.initialized.load(Ordering::Relaxed)
    }

    pub(super) fn all() -> impl Iterator<Item = &'static Self> {
        let registry = &header().registry;
        (0..registry.initialized.load(Ordering::Acquire)).map(|index| registry.get(index))
    }

    /// If the thread has died, undoes its transaction and frees its locks.
    pub(super) fn recover_if_dead(&'static self) -> bool {
        let dead = self.take_over();
        if dead {
            self.life.release();
        }
        dead
    }

    fn take_over(&'static self) -> bool {
        let taken = self.life.holder() == 0 && self.life.try_hold();
        if taken {
            self.record.recover(self);
        }
        taken
    }

    pub(super) fn is_claimed(&self) -> bool {
        self.claimant.load(Ordering::Acquire) != 0
    }
}

impl<'a> Far<'a, Header> {
    pub(super) fn contexts(self) -> impl Iterator<Item = Far<'a, Context>> {
        let registry = field!(self, Header.registry);
        let count = field!(registry, Registry.initialized).read().into_inner();
        self.at(field!(registry, Registry.start).get()).run_of(count.min(u32::MAX / SIZE))
    }
}

impl<'a> Far<'a, Context> {
    pub fn tenant<T>(self) -> Far<'a, T> {
        field!(self, Context.tenant).cast()
    }
}
