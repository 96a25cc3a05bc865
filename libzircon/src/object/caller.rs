//! The calling thread: adopting it, running its transactions, and tidying up after it.

use std::cell::Cell;

use super::prelude::*;
use super::task::{Thread, exception, launch, membership};
use super::vmar::fault::MissedFaults;
use super::wait::Waiter;
use crate::arena::Context;
use crate::host::{fault, hooks, thread};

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
    /// The code of a policy exception to take on the way out of the call.
    pub(super) violation: Field<Option<u32>>,
    /// Whether a user copy has failed for want of a page that can be had outside the transaction.
    pub(super) has_missed_fault: Cell<bool>,
}

/// The private side of a thread. It is one value because each thread-local costs a call to find.
struct Local {
    /// The thread's context, whenever a call may simply go ahead with it.
    ready: Cell<Option<&'static Context>>,
    /// The thread's context, from adoption until it ends.
    adopted: Cell<Option<&'static Context>>,
    /// Whether the thread is inside a transaction, or being adopted.
    busy: Cell<bool>,
}

thread_local! {
    static LOCAL: Local = const { Local { ready: Cell::new(None), adopted: Cell::new(None), busy: Cell::new(false) } };
}

/// Runs `body` as one transaction of the calling thread. See [`Txn::run`] for the rules.
#[inline(always)]
pub fn transact<T>(mut body: impl FnMut(&Txn) -> Result<T>) -> Result<T> {
    LOCAL.with(
        #[inline(always)]
        |local| {
            let context = local.ready.get().map_or_else(make_ready, Ok)?;
            let (caller, mut faults) = (Caller::of_context(context), MissedFaults::default());
            let result = loop {
                let busy = local.enter()?;
                let result = Txn::run(
                    context,
                    #[inline(always)]
                    |tx| {
                        let result = body(tx);
                        let must_rerun = caller.has_missed_fault.get() && !faults.is_hopeless();
                        if must_rerun { Err(Status::INTERNAL_INTR_RETRY) } else { result }
                    },
                );
                if caller.chores.get().is_some() {
                    do_chores(context);
                }
                drop(busy);
                if !caller.has_missed_fault.get() || !faults.resolve(caller) {
                    break result;
                }
            };
            if let Some(code) = caller.violation.get() {
                exception::take_policy_exception(code);
            }
            result
        },
    )
}

/// The calling thread's context. A thread is adopted on its first call.
#[inline]
pub(super) fn context() -> Result<&'static Context> {
    LOCAL.with(|local| local.ready.get()).map_or_else(make_ready, Ok)
}

/// The calling thread's context, if the thread is inside a transaction.
pub(super) fn context_in_transaction() -> Option<&'static Context> {
    LOCAL.with(|local| local.adopted.get().filter(|_| local.busy.get()))
}

/// Keeps a signal handler from starting a transaction inside the one that it interrupted.
struct Busy<'a>(&'a Cell<bool>);

impl Local {
    #[inline]
    fn enter(&self) -> Result<Busy<'_>> {
        require(!self.busy.replace(true), Status::BAD_STATE).map(|()| Busy(&self.busy))
    }
}

impl Drop for Busy<'_> {
    #[inline]
    fn drop(&mut self) {
        self.0.set(false);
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
    let context = match LOCAL.with(|local| local.adopted.get()) {
        Some(context) => context,
        None => adopt(Thread::adopt)?,
    };
    membership::resume()?;
    LOCAL.with(|local| local.ready.set(Some(context)));
    Ok(context)
}

/// Adopts one of the library's own threads, which no program should see among its process's.
/// There is nobody to report a failure to, so it waits for a context to be free.
pub(super) fn adopt_internal() -> &'static Context {
    loop {
        match adopt(|_, _| Ok(())) {
            Ok(context) => {
                LOCAL.with(|local| local.ready.set(Some(context)));
                return context;
            }
            Err(_) => thread::sleep_for(10_000_000),
        }
    }
}

fn adopt(introduce: impl Fn(&Txn, &'static Process) -> Result<()>) -> Result<&'static Context> {
    LOCAL.with(|local| {
        let _busy = local.enter()?;
        let process = membership::join()?;
        fault::unblock();
        enrol(|tx| {
            Caller::of(tx).enter_process(tx, process)?;
            introduce(tx, process)
        })
    })
}

/// Gives the calling thread a context for the rest of its life, if `first` succeeds in it.
pub(super) fn enrol(first: impl FnMut(&Txn) -> Result<()>) -> Result<&'static Context> {
    let context = Context::claim()?;
    Txn::run(context, first).inspect_err(|_| context.retire())?;
    do_chores(context);
    LOCAL.with(|local| local.adopted.set(Some(context)));
    hooks::at_thread_exit(on_thread_exit);
    Ok(context)
}

/// Makes the only thread of a new child let go of the context that is really its parent's.
pub(super) fn forget_context() {
    LOCAL.with(|local| {
        local.ready.set(None);
        local.adopted.set(None);
    });
}

pub fn on_thread_exit() {
    // A thread can end from inside a call only by way of a signal handler. Its context is then
    // recovered like that of any thread that died.
    LOCAL.with(|local| {
        let (Some(context), Ok(_busy)) = (local.adopted.get(), local.enter()) else { return };
        forget_context();
        retire(context);
    });
}

/// Gives up a context that the calling thread holds.
pub(super) fn retire(context: &'static Context) {
    tidy(context);
    context.retire();
}

/// Tidies up after every thread of the system that has died.
pub(super) fn reap_dead_threads() {
    Context::retire_dead(tidy);
}

/// Disposes of everything that a thread had in hand, whether it is ending or is dead.
fn tidy(context: &'static Context) {
    // None of this allocates, so none of it can fail.
    let _ = Txn::run(context, |tx| Waiter::dismiss_all(tx, None));
    let _ = Txn::run(context, launch::conclude);
    let _ = Txn::run(context, super::socket::Draft::discard);
    do_chores(context);
    let _ = Txn::run(context, |tx| {
        let caller = Caller::of(tx);
        caller.violation.set(tx, None);
        caller.has_missed_fault.set(false);
        if let Some(thread) = caller.thread.take(tx) {
            thread.end(tx)?;
        }
        caller.process.take(tx).map_or(Ok(()), |process| process.release(tx))
    });
    do_chores(context);
}

fn do_chores(context: &'static Context) {
    while let Some(object) = Caller::of_context(context).chores.target() {
        Txn::run(context, |tx| object.do_chore(tx)).expect("a chore cannot fail");
    }
}
