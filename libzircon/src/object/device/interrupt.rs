//! Interrupts, which go either to one waiting thread or to a port.
//!
//! One that has been delivered is *in service* until it is acknowledged: by `ack` if it came through
//! a port, and otherwise by the next wait. Meanwhile one more can be pending, and the rest are lost.

use super::msi::Vector;
use crate::object::port::Port;
use crate::object::prelude::*;
use crate::object::wait::{Attempt, Outcome, WaitQueue, Waiter};

const UNTRIGGERED: Signals = Signals::VIRTUAL_INTERRUPT_UNTRIGGERED;

#[repr(C)]
pub struct Interrupt {
    pub(in crate::object) object: Object,
    options: u32,
    /// Absent for a virtual interrupt.
    vector: Option<Vector>,
    pending: Field<Option<zx_time_t>>,
    is_in_service: Field<bool>,
    is_destroyed: Field<bool>,
    /// It holds a reference to the port.
    port: Link<Port>,
    key: Field<u64>,
    pub(in crate::object) waiters: WaitQueue,
}

impl Interrupt {
    pub fn create_virtual(tx: &Txn, options: u32) -> Result<&'static Self> {
        Self::create(tx, options, None)
    }

    pub(super) fn create(tx: &Txn, options: u32, vector: Option<Vector>) -> Result<&'static Self> {
        let signals = if vector.is_none() { UNTRIGGERED } else { Signals::NONE };
        Object::create(tx, signals, |object| Self {
            object,
            options,
            vector,
            pending: Field::new(None),
            is_in_service: Field::new(false),
            is_destroyed: Field::new(false),
            port: Link::default(),
            key: Field::new(0),
            waiters: WaitQueue::default(),
        })
    }

    pub fn info(&self) -> zx_info_interrupt_t {
        zx_info_interrupt_t { options: self.options }
    }

    pub fn trigger(&self, tx: &Txn, timestamp: zx_time_t) -> Result<()> {
        require(self.vector.is_none(), Status::BAD_STATE)?;
        self.check_alive()?;
        self.pending.update(tx, |earlier| earlier.or(Some(timestamp)));
        self.update_signals(tx, UNTRIGGERED, Signals::NONE)?;
        self.deliver(tx)
    }

    pub fn wait(&self, tx: &Txn) -> Result<Attempt<zx_time_t, Ref<Waiter>>> {
        require(self.port.get().is_none(), Status::BAD_STATE)?;
        self.check_alive()?;
        require(self.waiter().is_none(), Status::BAD_STATE)?;
        if let Some(timestamp) = self.take_pending(tx) {
            return Ok(Attempt::Ready(timestamp));
        }
        self.come_to_rest(tx)?;
        self.waiters.enqueue(tx, self.lock_ref(), 0, Waiter::RESTARTABLE).map(Attempt::Blocked)
    }

    /// The timestamp that a waiter was woken with.
    pub fn received(waiter: &Waiter) -> Result<zx_time_t> {
        let is_answered = waiter.outcome() == Outcome::Status(Status::OK);
        require(is_answered, Status::CANCELED).map(|()| waiter.key() as zx_time_t)
    }

    pub fn acknowledge(&self, tx: &Txn) -> Result<()> {
        let port = self.port.target().ok_or(Status::BAD_STATE)?;
        self.check_alive()?;
        let fires_again = self.pending.get().is_some();
        require(!(fires_again && port.has_interrupt(tx, self.koid())?), Status::BAD_STATE)?;
        // The signal pulses even if the interrupt fires again at once.
        self.come_to_rest(tx)?;
        if fires_again {
            self.update_signals(tx, UNTRIGGERED, Signals::NONE)?;
        }
        self.deliver(tx)
    }

    pub fn bind(&self, tx: &Txn, port: &Port, key: u64) -> Result<()> {
        self.check_alive()?;
        require(self.waiter().is_none(), Status::BAD_STATE)?;
        require(self.port.get().is_none(), Status::ALREADY_BOUND)?;
        port.retain(tx)?;
        self.port.point_to(tx, port);
        self.key.set(tx, key);
        self.deliver(tx)
    }

    /// A packet that nobody has read becomes a pending interrupt again.
    pub fn unbind(&self, tx: &Txn, port: &Port) -> Result<()> {
        require(self.port.get() == Some(Ref::to(port)), Status::NOT_FOUND)?;
        self.check_alive()?;
        let unread = port.recall_interrupt(tx, self.koid())?;
        if unread.is_some() && self.is_in_service.get() {
            self.pending.set(tx, unread);
            self.is_in_service.set(tx, false);
        }
        self.port.set(tx, None);
        port.release(tx)
    }

    /// Says whether some thread has read a packet and has yet to acknowledge it.
    pub fn destroy(&self, tx: &Txn) -> Result<bool> {
        if self.is_destroyed.get() {
            return Ok(false);
        }
        self.is_destroyed.set(tx, true);
        self.waiters.complete_all(tx, Status::CANCELED);
        let is_being_handled = match self.port.target() {
            Some(port) => {
                port.recall_interrupt(tx, self.koid())?.is_none() && self.is_in_service.get()
            }
            None => false,
        };
        self.come_to_rest(tx).map(|()| is_being_handled)
    }

    fn check_alive(&self) -> Result<()> {
        require(!self.is_destroyed.get(), Status::CANCELED)
    }

    fn waiter(&self) -> Option<&'static Waiter> {
        self.waiters.iter().find(|waiter| !waiter.is_abandoned())
    }

    fn take_pending(&self, tx: &Txn) -> Option<zx_time_t> {
        self.pending.get().inspect(|_| {
            self.pending.set(tx, None);
            self.is_in_service.set(tx, true);
        })
    }

    fn come_to_rest(&self, tx: &Txn) -> Result<()> {
        self.is_in_service.set(tx, false);
        let signals = if self.vector.is_none() { UNTRIGGERED } else { Signals::NONE };
        self.update_signals(tx, Signals::NONE, signals)
    }

    /// Hands the pending interrupt to whoever is ready for it.
    fn deliver(&self, tx: &Txn) -> Result<()> {
        let (port, waiter) = (self.port.target(), self.waiter());
        if self.is_in_service.get() || (port.is_none() && waiter.is_none()) {
            return Ok(());
        }
        let Some(timestamp) = self.take_pending(tx) else { return Ok(()) };
        waiter.inspect(|waiter| waiter.answer(tx, timestamp as u64));
        port.map_or(Ok(()), |port| port.send_interrupt(tx, self.koid(), self.key.get(), timestamp))
    }
}

impl Behavior for Interrupt {
    fn on_zero_handles(&self, tx: &Txn) -> Result<()> {
        self.destroy(tx).map(drop)
    }

    fn tear_down(&self, tx: &Txn) -> Result<Progress> {
        self.port.take(tx).map_or(Ok(()), |port| port.release(tx))?;
        self.vector.map_or(Ok(()), |vector| vector.release(tx)).map(|()| Progress::Done)
    }
}
