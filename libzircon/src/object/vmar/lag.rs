//! Bringing the mappings of every process up to date when a VMO's pages move.
//!
//! The transaction that moves them marks the mappings stale, and lists their spaces as laggards.
//! Its thread then waits, with no lock held, until each of those has caught up. The old pages stay
//! as they were until then, so a process that is stopped need not be waited for.

use std::cell::Cell;

use super::Space;
use crate::arena::Lock;
use crate::host::clock;
use crate::host::thread::{self, Condition};
use crate::object::prelude::*;
use crate::object::system::System;
use crate::object::vmo::{Extents, Halt};
use crate::object::wait::{self, Attempt, Outcome, WaitQueue, Waiter};

/// How long a laggard has before Linux is asked what has become of it.
const PATIENCE: zx_duration_t = 5_000_000;

/// How many such times a new process has for starting its agent.
const ROUNDS_FOR_STARTING: u32 = 400;

/// A point in the order in which spaces fell behind.
#[repr(transparent)]
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Moment(u64);

/// There is one in a system. It starts as all zeros.
#[repr(C)]
pub struct Laggards {
    lock: Lock,
    /// Those that fell behind first come first.
    spaces: List<Space>,
    waiters: WaitQueue,
    latest: Field<Moment>,
}

/// A space's place among the laggards. Changing it takes their lock as well as the space's.
#[repr(C)]
#[derive(Default)]
pub(super) struct Lag {
    links: Links<Space>,
    /// `PAST` while it is up to date.
    since: Field<Moment>,
    /// Whether it has been found stopped, as by a debugger.
    is_dormant: Field<bool>,
}

thread_local! {
    /// What the thread must see done before its call returns.
    static UNSETTLED: Cell<Option<Moment>> = const { Cell::new(None) };
}

impl Linked for Space {
    fn links(&self) -> &Links<Self> {
        &self.lag.links
    }
}

impl Moment {
    /// Before any space fell behind.
    pub const PAST: Self = Self(0);

    pub fn settle_after_transaction(self) {
        UNSETTLED.set(UNSETTLED.get().max(Some(self)));
    }
}

impl Laggards {
    pub fn locked(tx: &Txn) -> Result<&'static Self> {
        let laggards = &System::get().laggards;
        tx.lock(Ref::to(&laggards.lock)).map(|()| laggards)
    }

    /// Whether every space has caught up with `moment`.
    pub fn have_seen(&self, moment: Moment) -> bool {
        self.spaces.first().is_none_or(|space| space.lag.since.get() > moment)
    }

    #[cfg(test)]
    pub fn is_empty(&self) -> bool {
        self.spaces.is_empty()
    }

    fn awaited(&self, moment: Moment) -> impl Iterator<Item = &'static Space> {
        let behind = self.spaces.iter().take_while(move |space| space.lag.since.get() <= moment);
        behind.filter(|space| !space.lag.is_dormant())
    }
}

impl Lag {
    pub fn may_be_behind(&self) -> bool {
        self.since.peek() != Moment::PAST
    }

    pub fn is_dormant(&self) -> bool {
        self.is_dormant.get()
    }
}

impl Space {
    /// Lists this space, which is locked, as one that the calling thread must wait for.
    pub(super) fn fall_behind(&self, tx: &Txn) -> Result<Moment> {
        if self.lag.since.get() == Moment::PAST {
            let laggards = Laggards::locked(tx)?;
            laggards.latest.update(tx, |Moment(count)| Moment(count + 1));
            self.lag.since.set(tx, laggards.latest.get());
            laggards.spaces.push_back(tx, self);
        }
        if !self.is_own(tx) {
            self.wake_agent(tx);
        }
        self.lag.since.get().settle_after_transaction();
        Ok(self.lag.since.get())
    }

    pub(super) fn stop_lagging(&self, tx: &Txn) -> Result<()> {
        if self.lag.since.get() != Moment::PAST {
            let laggards = Laggards::locked(tx)?;
            laggards.spaces.remove(tx, self);
            laggards.waiters.complete_all(tx, Status::OK);
            self.lag.since.set(tx, Moment::PAST);
            self.lag.is_dormant.set(tx, false);
        }
        Ok(())
    }

    /// Renews the stale mappings of the caller's own space.
    pub(super) fn catch_up(&self) {
        let step = |tx: &Txn, furnishing: bool| {
            self.lock(tx)?;
            for mapping in self.stale.iter() {
                mapping.vmo().lock_pages(tx)?;
                match furnishing.then(|| mapping.furnish_stale(tx)) {
                    None | Some(Ok(())) => {}
                    Some(Err(Halt::Failed(status))) => return Err(status),
                    Some(Err(_)) => return Ok(Progress::More),
                }
            }
            self.stale.iter().for_each(|mapping| mapping.renew(tx));
            self.stop_lagging(tx).map(|()| Progress::Done)
        };
        // Without memory for homes, the pages that lack them are left to be faulted in.
        while transact(|tx| step(tx, true)).or_else(|_| transact(|tx| step(tx, false)))
            == Ok(Progress::More)
        {}
        sweep();
    }

    /// Finds out why the space is slow to catch up, and stops waiting for it if it cannot.
    fn look_in(&self, tx: &Txn, rounds: u32) -> Result<()> {
        self.lock(tx)?;
        let condition = match self.agent.get() {
            Some(agent) => thread::condition_of(agent.pid, agent.tid),
            None if rounds < ROUNDS_FOR_STARTING => Condition::Running,
            None if self.stale.is_empty() => return self.stop_lagging(tx),
            None => Condition::Stopped,
        };
        self.wake_agent(tx);
        match condition {
            Condition::Running => {}
            Condition::Stopped => {
                self.lag.is_dormant.set(tx, true);
                Laggards::locked(tx)?.waiters.complete_all(tx, Status::OK);
            }
            // The process has died, or has called `exec` for a program that may never join.
            Condition::Gone => self.clear(tx)?,
        }
        Ok(())
    }
}

/// Waits until all mappings show what the calling thread's last transaction did.
#[inline]
pub fn settle() {
    if let Some(moment) = UNSETTLED.take() {
        await_laggards(moment);
        sweep();
    }
}

fn sweep() {
    let _ = transact(Extents::sweep);
}

#[cold]
fn await_laggards(moment: Moment) {
    if moment == Moment::PAST {
        return;
    }
    Space::own().inspect(|space| space.catch_up());
    let begin = |tx: &Txn| {
        let laggards = Laggards::locked(tx)?;
        Ok(match laggards.awaited(moment).next() {
            None => Attempt::Ready(Progress::Done),
            Some(_) => {
                let lock = Ref::to(&laggards.lock);
                Attempt::Blocked(laggards.waiters.enqueue(tx, lock, 0, Signals::NONE)?)
            }
        })
    };
    let finish = |_: &Txn, waiter: &Ref<Waiter>| {
        require(waiter.outcome() != Outcome::Pending, Status::TIMED_OUT).map(|()| Progress::More)
    };
    let (mut rounds, mut deadline) = (0, clock::monotonic() + PATIENCE);
    loop {
        match wait::block(ZX_THREAD_STATE_RUNNING, deadline, begin, finish) {
            Ok(Progress::Done) => return,
            Err(Status::NO_MEMORY) => thread::pause_briefly(),
            Ok(Progress::More) | Err(_) => {}
        }
        if clock::has_passed(deadline) {
            (rounds, deadline) = (rounds + 1, clock::monotonic() + PATIENCE);
            let _ = transact(|tx| {
                Laggards::locked(tx)?
                    .awaited(moment)
                    .try_for_each(|space| space.look_in(tx, rounds))
            });
        }
    }
}
