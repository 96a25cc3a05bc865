//! What a thread is blocked on. A waiter knows only its queue, and the queue's place tells the rest.

use std::mem::offset_of;

use super::Survey;
use super::objects::{inbox_of, sibling_of, type_of};
use crate::arena::{Context, Far, field};
use crate::object::caller::Caller;
use crate::object::channel::{Channel, Message};
use crate::object::device::Interrupt;
use crate::object::futex::FutexTable;
use crate::object::port::Port;
use crate::object::prelude::*;
use crate::object::task::Thread;
use crate::object::wait::{Outcome, Waiter};
use crate::prelude::survey::{self as facts, Awaited, Fact};

impl<'a> Survey<'a, '_> {
    pub(super) fn thread(&mut self, thread: Far<'a, Thread>, process: Far<'a, Process>) {
        let context = field!(thread, Thread.context).target();
        let fact = facts::Thread {
            koid: self.mention(thread),
            process: self.mention(process),
            tid: field!(thread, Thread.tid).get(),
            state: field!(thread, Thread.state).read().into_inner(),
            deadline: field!(thread, Thread.deadline).read().into_inner(),
            is_in_transaction: context.is_some_and(Far::is_in_transaction),
        };
        (self.tell)(Fact::Thread(fact));
        for waiter in context.map(pending_waiters).unwrap_or_default() {
            if let Some(on) = self.awaited(waiter, process) {
                (self.tell)(Fact::Wait(facts::Wait { thread: fact.koid, on }));
            }
        }
    }

    /// `None` for the library's own waits, such as for a page.
    fn awaited(&mut self, waiter: Far<'a, Waiter>, process: Far<'a, Process>) -> Option<Awaited> {
        let queue = field!(waiter, Waiter.queue).value().follow();
        let key = field!(waiter, Waiter.key).get();
        let owner_at = |offset: usize| {
            let object = queue.moved_by::<Object>(-(offset as isize));
            let lock = field!(object, Object.lock).follow();
            (lock == field!(waiter, Waiter.lock).follow()).then_some(object)
        };
        let owner = |offset: usize, kind| owner_at(offset).filter(|&it| type_of(it) == kind);

        let futexes = field!(process, Process.futexes).offset();
        Some(if (queue.offset().wrapping_sub(futexes) as usize) < size_of::<FutexTable>() {
            Awaited::Futex { address: key, owner: field!(waiter, Waiter.futex_owner).get() }
        } else if let Some(object) = owner_at(offset_of!(Object, signal_state.waiters)) {
            let signals = field!(waiter, Waiter.trigger).read().bits();
            Awaited::Signals { object: self.mention(object), handle: key as zx_handle_t, signals }
        } else if let Some(channel) = owner(offset_of!(Channel, callers), Channel::TYPE) {
            let txid = key as zx_txid_t;
            let unread = inbox_of(sibling_of(channel)?.cast());
            let is_request_read = unread.into_iter().all(|it| txid_of(it) != Some(txid));
            Awaited::Reply { channel: self.mention(channel), txid, is_request_read }
        } else if let Some(port) = owner(offset_of!(Port, receivers), Port::TYPE) {
            Awaited::Packet { port: self.mention(port) }
        } else {
            let interrupt = owner(offset_of!(Interrupt, waiters), Interrupt::TYPE)?;
            Awaited::Interrupt { interrupt: self.mention(interrupt) }
        })
    }
}

/// Oldest first. There are none once any has been completed, for the thread is then waking.
fn pending_waiters(context: Far<'_, Context>) -> Vec<Far<'_, Waiter>> {
    let latest = field!(context.tenant(), Caller.latest_waiter).target();
    let chain = std::iter::successors(latest, |&waiter| field!(waiter, Waiter.earlier).follow());
    let waiters: Vec<_> = chain.take(ZX_WAIT_MANY_MAX_ITEMS).collect();
    let is_pending = |&waiter: &Far<'_, Waiter>| {
        field!(waiter, Waiter.thread).follow() == context
            && field!(waiter, Waiter.outcome).is_like(Outcome::Pending)
    };
    if waiters.iter().all(is_pending) { waiters.into_iter().rev().collect() } else { Vec::new() }
}

fn txid_of(message: Far<'_, Message>) -> Option<zx_txid_t> {
    let last_byte = field!(message, Message.bytes).elements(4).nth(3)?;
    Some(last_byte.moved_by(-3).read())
}
