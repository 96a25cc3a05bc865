//! Blocking a thread until another completes its wait.

use super::caller::{self, Caller};
use super::channel::Message;
use super::ordering;
use super::port::Packet;
use super::prelude::*;
use crate::arena::{Context, Lock};
use crate::host::arch;

/// One thing that a blocked thread is waiting for.
///
/// It belongs to the thread and is guarded by its queue's lock. Whoever completes it records the
/// outcome there and then, so a signal that rises and falls at once is never missed.
#[repr(C)]
pub struct Waiter {
    links: Links<Waiter>,
    /// What it waits for, in the terms of its queue.
    pub(super) key: Field<u64>,
    pub(super) outcome: Field<Outcome>,
    /// The thread that owns the futex, if that is what it waits for.
    pub(super) futex_owner: Field<zx_koid_t>,
    pub(super) trigger: Signals,
    pub(super) queue: Field<Ref<WaitQueue>>,
    pub(super) lock: Ref<Lock>,
    pub(super) thread: Ref<Context>,
    /// The thread's waiter before this one.
    pub(super) earlier: Option<Ref<Waiter>>,
}

#[repr(C, u32)]
#[derive(Clone, Copy, PartialEq)]
pub enum Outcome {
    /// Still queued. After a wait, this means that the deadline came first.
    Pending,
    /// Woken with nothing to hand over, or with an error.
    Status(Status),
    Signals(Signals),
    Reply(Ref<Message>),
    Packet(Ref<Packet>),
}

/// Waiters, oldest first. A queue must be emptied before it is freed.
#[repr(transparent)]
#[derive(Default)]
pub struct WaitQueue(List<Waiter>);

/// How the first transaction of a blocking call came out.
pub enum Attempt<T, W> {
    Ready(T),
    /// It has enqueued at least one waiter. `W` is whatever the call needs for finding them again.
    Blocked(W),
}

impl Linked for Waiter {
    fn links(&self) -> &Links<Self> {
        &self.links
    }
}

impl WaitQueue {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = &'static Waiter> + use<> {
        self.0.iter()
    }

    /// Adds a waiter for the calling thread. `lock` guards this queue, and is held.
    pub fn enqueue(
        &self,
        tx: &Txn,
        lock: Ref<Lock>,
        key: u64,
        trigger: Signals,
    ) -> Result<Ref<Waiter>> {
        let latest = &Caller::of(tx).latest_waiter;
        let waiter = tx.alloc(Waiter {
            links: Links::default(),
            key: Field::new(key),
            outcome: Field::new(Outcome::Pending),
            futex_owner: Field::new(ZX_KOID_INVALID),
            trigger,
            queue: Field::new(Ref::to(self)),
            lock,
            thread: Ref::to(tx.context()),
            earlier: latest.get(),
        })?;
        latest.point_to(tx, waiter);
        self.0.push_back(tx, waiter);
        Ok(Ref::to(waiter))
    }

    pub fn complete_all(&self, tx: &Txn, status: Status) {
        self.iter().for_each(|waiter| waiter.complete(tx, Outcome::Status(status)));
    }
}

impl Waiter {
    /// A trigger for queues that have no use for one. A wait that has a trigger is given up while
    /// its thread is stopped, so that others get what it competes for, and is then begun again.
    pub const RESTARTABLE: Signals = Signals::USER_ALL;

    const WITHDRAWN: Outcome = Outcome::Status(Status::INTERNAL_INTR_RETRY);

    pub fn key(&self) -> u64 {
        self.key.get()
    }

    pub fn trigger(&self) -> Signals {
        self.trigger
    }

    pub fn outcome(&self) -> Outcome {
        self.outcome.get()
    }

    pub fn thread_koid(&self) -> zx_koid_t {
        Caller::of_context(&self.thread)
            .thread
            .get()
            .map_or(ZX_KOID_INVALID, |thread| thread.koid())
    }

    /// Moves the waiter to the back of a queue that has the same lock as its own.
    pub fn requeue(&self, tx: &Txn, queue: &WaitQueue, key: u64) {
        self.queue.get().0.remove(tx, self);
        queue.0.push_back(tx, self);
        self.queue.set(tx, Ref::to(queue));
        self.key.set(tx, key);
    }

    /// Whether the thread has died and is only waiting to be reaped.
    pub fn is_abandoned(&self) -> bool {
        !self.thread.is_alive()
    }

    /// Takes the waiter off its queue and wakes its thread, which then owns what `outcome` refers to.
    pub fn complete(&self, tx: &Txn, outcome: Outcome) {
        arch::prefetch_for_write(&self.thread.doorbell);
        self.queue.get().0.remove(tx, self);
        self.outcome.set(tx, outcome);
        ordering::note_wake(&self.thread);
        tx.ring(self.thread);
    }

    /// Completes the wait with success, and with a value that the thread finds as the key.
    pub fn answer(&self, tx: &Txn, value: u64) {
        self.key.set(tx, value);
        self.complete(tx, Outcome::Status(Status::OK));
    }

    /// Takes the outcome, so that what it refers to is not freed with the waiter.
    pub fn claim_outcome(&self, tx: &Txn) -> Outcome {
        let outcome = self.outcome();
        if outcome != Outcome::Pending {
            self.outcome.set(tx, Outcome::Status(Status::OK));
        }
        outcome
    }

    /// Takes a thread that is about to stop out of its wait, unless that is over or must go on.
    pub(super) fn withdraw_all(tx: &Txn) -> Result<()> {
        Self::since(tx, None).try_for_each(|waiter| tx.lock(waiter.lock))?;
        let can_go = |it: &Self| it.outcome() == Outcome::Pending && !it.trigger.is_empty();
        if Self::since(tx, None).all(can_go) {
            for waiter in Self::since(tx, None) {
                waiter.complete(tx, Self::WITHDRAWN);
                Caller::of(tx).thread.get().inspect(|it| it.report_state(ZX_THREAD_STATE_RUNNING));
            }
        }
        Ok(())
    }

    /// Frees the calling thread's waiters, back to but not including `keep`.
    pub(super) fn dismiss_all(tx: &Txn, keep: Option<Ref<Self>>) -> Result<()> {
        for waiter in Self::since(tx, keep) {
            tx.lock(waiter.lock)?;
            match waiter.outcome() {
                Outcome::Pending => waiter.queue.get().0.remove(tx, waiter),
                Outcome::Reply(message) => message.discard(tx)?,
                Outcome::Packet(packet) => tx.free(packet.get()),
                Outcome::Status(_) | Outcome::Signals(_) => {}
            }
            tx.free(waiter);
        }
        Caller::of(tx).latest_waiter.set(tx, keep);
        Ok(())
    }

    fn since(tx: &Txn, mark: Option<Ref<Self>>) -> impl Iterator<Item = &'static Self> {
        let chain =
            std::iter::successors(Caller::of(tx).latest_waiter.get(), |waiter| waiter.earlier);
        chain.take_while(move |&waiter| Some(waiter) != mark).map(Ref::get)
    }
}

/// Carries out a call that may block.
///
/// `begin` either has the answer or enqueues waiters. In that case `finish` runs, with all of their
/// locks held, once one is completed or `deadline` has passed. Afterwards the waiters are freed along
/// with whatever they were handed. Meanwhile the thread's state is `state`. If the thread is
/// suspended, `begin` may run again: see [`Waiter::RESTARTABLE`].
#[inline]
pub fn block<T, W>(
    state: zx_thread_state_t,
    deadline: zx_instant_mono_t,
    mut begin: impl FnMut(&Txn) -> Result<Attempt<T, W>>,
    mut finish: impl FnMut(&Txn, &W) -> Result<T>,
) -> Result<T> {
    let context = caller::context()?;
    // A signal handler may block while its thread already has waiters.
    let mark = Caller::of_context(context).latest_waiter.get();
    'again: loop {
        let mut ticket = context.doorbell.ticket();
        let waits = match transact(&mut begin)? {
            Attempt::Ready(answer) => return Ok(answer),
            Attempt::Blocked(waits) => waits,
        };
        let latest =
            Caller::of_context(context).latest_waiter.target().map(|waiter| (waiter, waiter.lock));
        loop {
            let timed_out =
                while_blocked(context, state, deadline, || context.await_ring(ticket, deadline))
                    .is_err();
            // The waker has just had these. Asking for all at once saves waiting for each in turn.
            if let Some((waiter, lock)) = latest {
                arch::prefetch_for_write(waiter);
                lock.prefetch();
            }
            ticket = context.doorbell.ticket();
            let progress = transact(|tx| {
                let mut over = timed_out;
                for waiter in Waiter::since(tx, mark) {
                    tx.lock(waiter.lock)?;
                    if waiter.outcome() == Waiter::WITHDRAWN {
                        return Waiter::dismiss_all(tx, mark).map(|()| Woken::Withdrawn);
                    }
                    over |= waiter.outcome() != Outcome::Pending;
                }
                if !over {
                    return Ok(Woken::InVain);
                }
                ordering::note_woken(tx);
                let answer = finish(tx, &waits);
                // Failing in the usual way would let go of the locks with the waiters still queued,
                // and whatever one of them was handed next would be lost.
                if answer.is_err() {
                    tx.undo_changes();
                }
                Waiter::dismiss_all(tx, mark).map(|()| Woken::Finished(answer))
            });
            match progress? {
                Woken::Finished(answer) => return answer,
                Woken::Withdrawn => continue 'again,
                Woken::InVain => {}
            }
        }
    }
}

enum Woken<T> {
    InVain,
    Withdrawn,
    Finished(Result<T>),
}

/// Blocks until `deadline`, for nothing else.
pub fn sleep(state: zx_thread_state_t, deadline: zx_instant_mono_t) -> Result<()> {
    let context = caller::context()?;
    let bell = &context.doorbell;
    loop {
        let ticket = bell.ticket();
        caller::check_in();
        if while_blocked(context, state, deadline, || bell.sleep(ticket, deadline)).is_err() {
            return Ok(());
        }
    }
}

#[inline]
fn while_blocked<T>(
    context: &Context,
    state: zx_thread_state_t,
    deadline: zx_instant_mono_t,
    wait: impl FnOnce() -> T,
) -> T {
    let thread = Caller::of_context(context).thread.target();
    thread.inspect(|thread| thread.report_wait(state, deadline));
    let result = wait();
    thread.inspect(|thread| thread.report_state(ZX_THREAD_STATE_RUNNING));
    result
}
