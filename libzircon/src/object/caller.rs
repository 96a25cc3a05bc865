//! The calling thread: adopting it, running its transactions, and tidying up after it.

use std::cell::Cell;
use std::sync::atomic::{Ordering, compiler_fence};

use super::prelude::*;
use super::task::stop::{self, Summons};
use super::task::{Thread, launch, lifetime, membership};
use super::vmar::fault::MissedFaults;
use super::wait::Waiter;
use crate::arena::Context;
use crate::host::{fault, signal_stack, thread};

/// What a thread has in hand between transactions. It is in the arena, in the thread's context, so
/// that nothing leaks when the thread dies.
#[repr(C)]
pub struct Caller {
    process: Link<Process>,
    /// Absent for the library's own threads.
    pub(super) thread: Link<Thread>,
    pub(super) latest_waiter: Link<Waiter>,
    pub(super) socket_draft: super::socket::Draft,
    /// A stack of objects that are doomed or have deferred work.
    chores: Link<Object>,
    /// A process that this thread is in the middle of starting.
    pub(super) launching: Link<Process>,
    pub(super) summons: Summons,
    /// Whether a user copy has failed for want of a page that can be had outside the transaction.
    pub(super) has_missed_fault: Cell<bool>,
}

/// The private side of a thread. It is one value because each thread-local costs a call to find.
struct Local {
    /// The thread's context, whenever a call may simply go ahead with it. A transaction takes it
    /// away, so that a signal handler cannot start another inside.
    ready: Cell<Option<&'static Context>>,
    /// The thread's context, from adoption until it ends.
    adopted: Cell<Option<&'static Context>>,
    phase: Cell<Phase>,
    /// Whether it is dealing with an exception or a suspension, and so takes no other.
    is_stopped: Cell<bool>,
}

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    /// Its next call has something to prepare first.
    Unready,
    /// It has been made ready, or is being. While `ready` is empty, it is in the middle of something.
    Active,
    /// It has ended, though a destructor may yet make a call.
    Left,
}

thread_local! {
    static LOCAL: Local = const { Local::new() };
}

/// Runs `body` as one transaction of the calling thread. See [`Txn::run`] for the rules.
#[inline(always)]
pub fn transact<T>(mut body: impl FnMut(&Txn) -> Result<T>) -> Result<T> {
    LOCAL.with(
        #[inline(always)]
        |local| {
            let context = local.ready.get().map_or_else(make_ready, Ok)?;
            let (caller, mut faults) = (Caller::of_context(context), MissedFaults::default());
            loop {
                let busy = Busy::new(local, context);
                let result = Txn::run(
                    context,
                    #[inline(always)]
                    |tx| {
                        let result = body(tx);
                        let must_rerun = caller.has_missed_fault.get() && !faults.is_hopeless();
                        if must_rerun { Err(Status::INTERNAL_INTR_RETRY) } else { result }
                    },
                );
                drop(busy);
                let missed = u32::from(caller.has_missed_fault.get());
                if caller.chores.get().map_or(0, Ref::offset) | caller.summons.peek() | missed == 0
                    || !follow_up(local, context, &mut faults)
                {
                    return result;
                }
            }
        },
    )
}

/// Does the chores that a transaction left, and answers the thread's summons. Says whether the
/// transaction is to run again, now that a page which it missed is there.
#[inline(never)]
fn follow_up(local: &Local, context: &'static Context, faults: &mut MissedFaults) -> bool {
    let (busy, caller) = (Busy::new(local, context), Caller::of_context(context));
    do_chores(context);
    drop(busy);
    let must_rerun = caller.has_missed_fault.get() && faults.resolve(caller);
    while caller.summons.peek() != 0 && !local.is_stopped.get() {
        stop::attend(caller);
    }
    must_rerun
}

/// Adopts the calling thread if need be, and has it answer its summons.
pub fn check_in() {
    let _ = transact(|_| Ok(()));
}

/// Whether a signal has caught the calling thread in a transaction.
pub(super) fn is_busy() -> bool {
    LOCAL.with(|local| local.phase.get() == Phase::Active && local.ready.get().is_none())
}

/// Runs `work`, during which the thread answers no summons, unless it is in no state to. This suits
/// a signal handler: it starts no thread.
pub(super) fn undisturbed<T>(work: impl FnOnce() -> T) -> Option<T> {
    LOCAL.with(|local| {
        if is_busy() || local.phase.get() == Phase::Left || local.is_stopped.replace(true) {
            return None;
        }
        let was_unready = local.phase.get() == Phase::Unready;
        let result = (!was_unready || local.activate(adopt_once).is_ok()).then(work);
        if was_unready {
            local.deactivate(Phase::Unready);
        }
        local.is_stopped.set(false);
        result
    })
}

/// The calling thread's context. A thread is adopted on its first call.
#[inline]
pub(super) fn context() -> Result<&'static Context> {
    LOCAL.with(|local| local.ready.get()).map_or_else(make_ready, Ok)
}

/// The calling thread's context, if the thread is inside a transaction.
pub(super) fn context_in_transaction() -> Option<&'static Context> {
    LOCAL.with(|local| local.adopted.get().filter(|_| is_busy()))
}

/// Keeps a signal handler from starting a transaction inside the one that it interrupted.
struct Busy<'a>(&'a Local, &'static Context);

impl<'a> Busy<'a> {
    #[inline]
    fn new(local: &'a Local, context: &'static Context) -> Self {
        local.ready.set(None);
        compiler_fence(Ordering::SeqCst);
        Self(local, context)
    }
}

impl Drop for Busy<'_> {
    #[inline]
    fn drop(&mut self) {
        compiler_fence(Ordering::SeqCst);
        self.0.ready.set(Some(self.1));
        compiler_fence(Ordering::SeqCst);
    }
}

impl Local {
    const fn new() -> Self {
        Self {
            ready: Cell::new(None),
            adopted: Cell::new(None),
            phase: Cell::new(Phase::Unready),
            is_stopped: Cell::new(false),
        }
    }

    /// Makes the thread ready with the context that `prepare` gives it.
    fn activate(
        &self,
        prepare: impl FnOnce() -> Result<&'static Context>,
    ) -> Result<&'static Context> {
        let earlier = self.phase.replace(Phase::Active);
        require(earlier != Phase::Active, Status::BAD_STATE)?;
        compiler_fence(Ordering::SeqCst);
        let context = prepare().inspect_err(|_| self.phase.set(earlier))?;
        drop(Busy(self, context));
        Ok(context)
    }

    fn deactivate(&self, phase: Phase) {
        self.ready.set(None);
        compiler_fence(Ordering::SeqCst);
        self.phase.set(phase);
    }
}

impl Caller {
    #[inline]
    pub fn of(tx: &Txn) -> &'static Self {
        Self::of_context(tx.context())
    }

    #[inline]
    pub(super) fn of_context(context: &Context) -> &Self {
        context.tenant()
    }

    #[inline]
    pub(super) fn process(&self) -> &'static Process {
        self.process.target().expect("an adopted thread has a process")
    }

    pub(super) fn enter_process(&self, tx: &Txn, process: &Process) -> Result<()> {
        process.retain(tx)?;
        self.process.point_to(tx, process);
        Ok(())
    }

    pub(super) fn add_chore(&self, tx: &Txn, object: &Object) {
        object.next_chore.set(tx, self.chores.get());
        self.chores.point_to(tx, object);
    }

    /// `object` is under the chores that its last step added, and no others.
    pub(super) fn remove_chore(&self, tx: &Txn, object: &Object) {
        let mut link: &Link<Object> = &self.chores;
        while let Some(above) = link.get().filter(|&chore| chore != Ref::to(object)) {
            link = &above.get().next_chore;
        }
        link.set(tx, object.next_chore.get());
    }
}

#[cold]
fn make_ready() -> Result<&'static Context> {
    let prepare = || adopt_once().and_then(|context| membership::resume().map(|()| context));
    LOCAL.with(|local| local.activate(prepare))
}

fn adopt_once() -> Result<&'static Context> {
    let adopt = || adopt(Thread::adopt).inspect(|_| fault::prepare_thread());
    LOCAL.with(|local| local.adopted.get()).map_or_else(adopt, Ok)
}

/// Adopts one of the library's own threads, which no program should see among its process's.
/// There is nobody to report a failure to, so it waits for a context to be free.
pub(super) fn adopt_internal() -> &'static Context {
    fault::mask::unblock();
    loop {
        match LOCAL.with(|local| local.activate(|| adopt(|_, _| Ok(())))) {
            Ok(context) => return context,
            Err(_) => thread::sleep_for(10_000_000),
        }
    }
}

/// Adopts a new Linux thread as the raw `thread`.
pub(super) fn adopt_as(thread: &Thread) -> Result<()> {
    LOCAL.with(|local| local.activate(|| adopt(|tx, _| thread.embody(tx))))?;
    signal_stack::provide_without_fail();
    Ok(())
}

fn adopt(introduce: impl Fn(&Txn, &'static Process) -> Result<()>) -> Result<&'static Context> {
    let process = membership::join()?;
    enrol(|tx| {
        Caller::of(tx).enter_process(tx, process)?;
        introduce(tx, process)
    })
}

/// Gives the calling thread a context for the rest of its life, if `first` succeeds in it.
pub(super) fn enrol(first: impl FnMut(&Txn) -> Result<()>) -> Result<&'static Context> {
    let context = claim_context()?;
    Txn::run(context, first).inspect_err(|_| context.retire())?;
    do_chores(context);
    LOCAL.with(|local| local.adopted.set(Some(context)));
    lifetime::expect_end();
    Ok(context)
}

/// The dead may hold every context, and the warden needs one itself before it can reap them.
pub(super) fn claim_context() -> Result<&'static Context> {
    Context::claim().or_else(|_| {
        reap_dead_threads();
        Context::claim()
    })
}

/// Makes the only thread of a new child let go of the context that is really its parent's.
pub(super) fn forget_context() {
    LOCAL.with(|local| {
        local.deactivate(Phase::Unready);
        local.adopted.set(None);
    });
}

/// Gives the calling thread's identity to `other`, and takes on the one that that had. Simulated
/// threads share one Linux thread in this way.
#[cfg(test)]
pub fn exchange_identity(other: &Identity) {
    LOCAL.with(|Local { ready, adopted, phase, is_stopped }| {
        ready.swap(&other.0.ready);
        adopted.swap(&other.0.adopted);
        phase.swap(&other.0.phase);
        is_stopped.swap(&other.0.is_stopped);
    });
}

#[cfg(test)]
pub fn has_chores(context: &Context) -> bool {
    Caller::of_context(context).chores.get().is_some()
}

#[cfg(test)]
pub struct Identity(Local);

#[cfg(test)]
impl Identity {
    /// That of a thread which has made no call.
    pub const fn new() -> Self {
        Self(Local::new())
    }
}

/// Ends the calling thread as far as the system is concerned. Says whether it was its process's last.
pub(super) fn leave() -> bool {
    // A thread can end from inside a call only by way of a signal handler. Its context is then
    // recovered like that of any thread that died.
    LOCAL.with(|local| {
        let Some(context) = local.adopted.get().filter(|_| !is_busy()) else { return false };
        local.deactivate(Phase::Active);
        local.adopted.set(None);
        let was_last = retire(context);
        local.deactivate(Phase::Left);
        was_last
    })
}

/// Gives up a context that the calling thread holds. Says whether that ended a last thread.
pub(super) fn retire(context: &'static Context) -> bool {
    let was_last = tidy(context);
    context.retire();
    was_last
}

/// Disposes of what belonged to a call that the thread will never go back to.
pub(super) fn abandon_call() {
    let _ = transact(|tx| {
        Caller::of(tx).thread.get().inspect(|it| it.report_state(ZX_THREAD_STATE_RUNNING));
        drop_call(tx)
    });
}

fn drop_call(tx: &Txn) -> Result<()> {
    Waiter::dismiss_all(tx, None)?;
    launch::conclude(tx)?;
    super::socket::Draft::discard(tx)
}

/// Tidies up after every thread of the system that has died.
pub(super) fn reap_dead_threads() {
    Context::retire_dead(|context| _ = tidy(context));
}

/// Disposes of everything that a thread had in hand, whether it is ending or is dead.
fn tidy(context: &'static Context) -> bool {
    // None of this needs to allocate, so none of it can fail.
    let _ = Txn::run(context, drop_call);
    do_chores(context);
    let was_last = Txn::run(context, |tx| {
        let caller = Caller::of(tx);
        caller.has_missed_fault.set(false);
        let thread = caller.thread.take(tx);
        thread.map_or(Ok(()), |thread| thread.end(tx))?;
        caller.process.take(tx).map_or(Ok(()), |process| process.release(tx))?;
        Ok(thread.is_some_and(|thread| thread.process().threads().next().is_none()))
    });
    do_chores(context);
    Caller::of_context(context).summons.clear();
    was_last == Ok(true)
}

fn do_chores(context: &'static Context) {
    while let Some(object) = Caller::of_context(context).chores.target() {
        Txn::run(context, |tx| object.do_chore(tx)).expect("a chore cannot fail");
    }
}
