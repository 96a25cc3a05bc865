//! Channels: two queues of messages that carry bytes and handles.

mod message;

pub use message::{Enclosure, Message};

use super::prelude::*;
use super::task::exception;
use super::wait::{Outcome, WaitQueue, Waiter};

/// Leaving more messages than this unread is a policy exception for the writer.
const MAX_PENDING_MESSAGES: u32 = 3500;

/// The transaction ids with this bit are the kernel's to give out.
const KERNEL_TXID: zx_txid_t = 1 << 31;

#[repr(C)]
pub struct Channel {
    pub(super) object: Object,
    /// What this end has yet to read.
    pub(super) inbox: List<Message>,
    pub(super) pending: Field<u32>,
    /// Threads in `zx_channel_call` on this end, keyed by transaction id.
    pub(super) callers: WaitQueue,
    last_txid: Field<zx_txid_t>,
}

impl Peered for Channel {}

impl Channel {
    pub fn create(tx: &Txn) -> Result<&'static [Self; 2]> {
        Object::create_pair(tx, Signals::CHANNEL_WRITABLE, |object| Self {
            object,
            inbox: List::default(),
            pending: Field::new(0),
            callers: WaitQueue::default(),
            last_txid: Field::new(0),
        })
    }

    #[inline(always)]
    pub fn write(&self, tx: &Txn, message: &Message) -> Result<()> {
        let peer = self.peer()?;
        match peer.caller_awaiting(message) {
            Some(caller) => caller.complete(tx, Outcome::Reply(Ref::to(message))),
            None => peer.enqueue(tx, message)?,
        }
        Ok(())
    }

    /// Sends a request, and queues the calling thread for the reply.
    pub fn call(&self, tx: &Txn, request: &Message) -> Result<Ref<Waiter>> {
        let peer = self.peer()?;
        let txid = self.unused_txid(tx);
        request.set_txid(txid);
        peer.enqueue(tx, request)?;
        self.callers.enqueue(tx, self.lock_ref(), txid.into(), Signals::NONE)
    }

    /// How many of this end's messages the peer has yet to read.
    pub fn backlog(&self) -> Result<u32> {
        Ok(self.peer()?.pending.get())
    }

    /// The oldest unread message. Messages outlive their writer.
    #[inline]
    pub fn front(&self) -> Result<&'static Message> {
        self.inbox.first().ok_or_else(|| self.peer().err().unwrap_or(Status::SHOULD_WAIT))
    }

    /// Takes the oldest message off the queue, for the caller to dispose of.
    #[inline(always)]
    pub fn pop_front(&self, tx: &Txn) -> Result<()> {
        self.inbox.pop_front(tx);
        self.pending.update(tx, |count| count - 1);
        if self.inbox.is_empty() {
            self.update_signals(tx, Signals::CHANNEL_READABLE, Signals::NONE)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn enqueue(&self, tx: &Txn, message: &Message) -> Result<()> {
        self.inbox.push_back(tx, message);
        self.pending.update(tx, |count| count + 1);
        if self.pending.get() > MAX_PENDING_MESSAGES {
            exception::raise_policy_exception(tx, ZX_EXCP_POLICY_CODE_CHANNEL_FULL_WRITE);
        }
        self.update_signals(tx, Signals::NONE, Signals::CHANNEL_READABLE)
    }

    #[inline]
    fn caller_awaiting(&self, reply: &Message) -> Option<&'static Waiter> {
        self.callers.iter().find(|caller| Some(caller.key()) == reply.txid().map(u64::from))
    }

    fn unused_txid(&self, tx: &Txn) -> zx_txid_t {
        let mut txid = self.last_txid.get();
        loop {
            txid = txid.wrapping_add(1) | KERNEL_TXID;
            if self.callers.iter().all(|caller| caller.key() != u64::from(txid)) {
                self.last_txid.set(tx, txid);
                return txid;
            }
        }
    }
}

impl Behavior for Channel {
    fn on_zero_handles(&self, tx: &Txn) -> Result<()> {
        self.callers.complete_all(tx, Status::CANCELED);
        Ok(())
    }

    fn on_peer_closed(&self, tx: &Txn) -> Result<()> {
        self.callers.complete_all(tx, Status::PEER_CLOSED);
        Ok(())
    }

    fn tear_down(&self, tx: &Txn) -> Result<Progress> {
        match self.inbox.pop_front(tx) {
            Some(message) => message.discard(tx).map(|()| Progress::More),
            None => Ok(Progress::Done),
        }
    }
}
