//! An object's signals, and telling those who wait for them.

use super::handle_table::{HandleId, Held};
use super::port::{Observer, OfObject};
use super::prelude::*;
use super::wait::{Outcome, WaitQueue, Waiter};
use crate::host::tools::tsan::SyncPoint;

/// Waits are cancelled when their handle closes, so neither kind needs a reference to the object.
#[repr(C)]
pub(super) struct SignalState {
    pub active: Field<Signals>,
    /// Threads in `wait_one` and `wait_many`, keyed by the handle that they used.
    pub waiters: WaitQueue,
    pub observers: List<Observer, OfObject>,
}

impl SignalState {
    pub fn new(active: Signals) -> Self {
        Self {
            active: Field::new(active),
            waiters: WaitQueue::default(),
            observers: List::default(),
        }
    }

    #[inline]
    fn is_watched(&self) -> bool {
        !(self.waiters.is_empty() && self.observers.is_empty())
    }
}

impl Object {
    #[inline]
    pub fn signals(&self) -> Signals {
        self.signal_state.active.get()
    }

    /// Clears, then sets, and completes every wait for a signal that this raised.
    #[inline(always)]
    pub fn update_signals(&self, tx: &Txn, clear: Signals, set: Signals) -> Result<()> {
        let before = self.signals();
        let after = before.difference(clear) | set;
        if after != before {
            self.signal_state.active.set(tx, after);
        }
        let raised = after.difference(before);
        if raised.is_empty() {
            return Ok(());
        }
        self.note_change();
        if self.signal_state.is_watched() { self.notify(tx, raised) } else { Ok(()) }
    }

    #[inline]
    pub fn user_signal(&self, tx: &Txn, clear: Signals, set: Signals) -> Result<()> {
        self.check_waitable()?;
        self.check_user_signals(clear | set)?;
        self.update_signals(tx, clear, set)
    }

    #[inline]
    pub(super) fn check_user_signals(&self, signals: Signals) -> Result<()> {
        require(self.settable_signals().contains(signals), Status::INVALID_ARGS)
    }

    #[inline]
    pub fn check_waitable(&self) -> Result<()> {
        require(self.default_rights().contains(Rights::WAIT), Status::NOT_SUPPORTED)
    }

    /// Ends every wait that was made through a handle which is leaving its process.
    #[inline]
    pub(super) fn cancel_waits(&self, tx: &Txn, handle: HandleId) -> Result<()> {
        let state = &self.signal_state;
        if !state.is_watched() {
            return Ok(());
        }
        for waiter in state.waiters.iter().filter(|waiter| waiter.key() == handle.as_key()) {
            waiter.complete(tx, Outcome::Signals(self.signals() | Signals::HANDLE_CLOSED));
        }
        state
            .observers
            .iter()
            .filter(|observer| observer.handle() == handle)
            .try_for_each(|observer| observer.cancel(tx))
    }

    fn notify(&self, tx: &Txn, raised: Signals) -> Result<()> {
        let state = &self.signal_state;
        for waiter in state.waiters.iter().filter(|waiter| waiter.trigger().intersects(raised)) {
            waiter.complete(tx, Outcome::Signals(self.signals()));
        }
        let mut triggered =
            state.observers.iter().filter(|observer| observer.trigger().intersects(raised));
        triggered.try_for_each(|observer| observer.fire(tx))
    }
}

/// One item of a wait that has had to block.
#[derive(Clone, Copy)]
pub struct SignalWait {
    object: Ref<Object>,
    waiter: Ref<Waiter>,
    sync_point: SyncPoint,
}

impl SignalWait {
    pub fn begin(tx: &Txn, handle: Held, trigger: Signals) -> Result<Self> {
        let object = handle.object;
        let waiter = object.signal_state.waiters.enqueue(
            tx,
            object.lock_ref(),
            handle.id.as_key(),
            trigger,
        )?;
        Ok(Self { object: Ref::to(object), waiter, sync_point: object.sync_point() })
    }

    /// The signals at the moment the wait was completed, or now if it has not been.
    pub fn observed(self) -> Signals {
        self.sync_point.acquire();
        match self.waiter.outcome() {
            Outcome::Signals(signals) => signals,
            // The waiter is still queued, so its handle is open and the object is alive.
            _ => self.object.signals(),
        }
    }
}
