//! `fork`: a new process that holds the same handles.
//!
//! The child's table is made before Linux forks, since the parent may close a handle the moment
//! after. glibc does not tell the parent's handler whether there is a child, so the child announces
//! itself, and the parent waits until it has or never will.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering};

use super::{Thread, launch, membership};
use crate::host::arch::gate;
use crate::host::process::{self as host, ForkBarrier, HostId};
use crate::host::{hooks, preserving_errno};
use crate::object::caller::{self, Caller};
use crate::object::prelude::*;
use crate::object::system::System;
use crate::object::vmar;

/// Slots copied in one transaction, which keeps its log inside the buffer.
const SLOTS_PER_STEP: u32 = 24;

struct Pending {
    child: zx_koid_t,
    /// The value of the forking thread's `zx_thread_self`.
    thread_handle: zx_handle_t,
    barrier: ForkBarrier,
}

thread_local! {
    static PENDING: Cell<Option<Pending>> = const { Cell::new(None) };
    /// Whether the process was in a system when this thread's `fork` began.
    static WAS_ATTACHED: Cell<bool> = const { Cell::new(false) };
}

/// Runs when the library is loaded. Child handlers run in the order of their registration, and one
/// of the program's that came before ours would make its calls in the parent's name.
pub fn watch_for_forks() {
    static WATCHING: AtomicBool = AtomicBool::new(false);
    if !WATCHING.swap(true, Ordering::Relaxed) {
        hooks::at_fork(before, in_parent, in_child);
    }
}

/// A handler cannot make `fork` fail. Without its table, the child joins with no handles.
extern "C" fn before() {
    WAS_ATTACHED.set(membership::is_attached());
    if !WAS_ATTACHED.get() {
        return;
    }
    vmar::fork::before();
    let prepared = preserving_errno(prepare).inspect_err(|_| launch::finish());
    let _ = PENDING.try_with(|pending| pending.set(prepared.ok()));
}

extern "C" fn in_parent() {
    if !WAS_ATTACHED.get() {
        return;
    }
    vmar::fork::in_parent();
    if let Ok(Some(pending)) = PENDING.try_with(Cell::take) {
        pending.barrier.await_child();
    }
    preserving_errno(launch::finish);
}

extern "C" fn in_child() {
    if !membership::is_attached() {
        return;
    }
    caller::forget_context();
    vmar::fork::forget_parent();
    gate::after_fork();
    let Ok(Some(pending)) = PENDING.try_with(Cell::take) else { return };
    let host = HostId::of(host::own_pid());
    let entered = caller::enrol(|tx| {
        // If the parent has been killed meanwhile, the child's record went with it.
        let mut processes = System::locked(tx)?.processes.iter();
        let child =
            processes.find(|process| process.koid() == pending.child).ok_or(Status::NOT_FOUND)?;
        child.launched(tx, host)?;
        Caller::of(tx).enter_process(tx, child)?;
        child.landmarks.survey(tx);
        Thread::adopt(tx, child)?;
        Thread::current(tx)?.inherit_handle(tx, pending.thread_handle)
    });
    if let Ok(context) = entered {
        membership::joined_by_fork(Caller::of_context(context).process());
        host::ring_bell();
        drop(pending);
        preserving_errno(vmar::fork::in_child);
    }
}

fn prepare() -> Result<Pending> {
    let barrier = ForkBarrier::new().ok_or(Status::NO_RESOURCES)?;
    let child = launch::begin(|tx| {
        let parent = Process::current(tx);
        parent.lock(tx)?;
        Process::create(tx, parent.job(), parent.name().map(Field::get).unwrap_or_default())
    })?;
    loop {
        let thread_handle = transact(|tx| {
            let parent = Process::current(tx);
            parent.lock(tx)?;
            child.lock(tx)?;
            let remaining = parent.handles.high_water() - child.handles.high_water();
            for _ in 0..remaining.min(SLOTS_PER_STEP) {
                child.handles.copy_next(tx, &parent.handles)?;
            }
            if remaining > SLOTS_PER_STEP {
                return Ok(None);
            }
            child.inherit_startup(tx, parent)?;
            child.inherit_space(tx, parent)?;
            Ok(Some(Thread::current(tx)?.lent_handle()))
        })?;
        if let Some(thread_handle) = thread_handle {
            return Ok(Pending { child: child.koid(), thread_handle, barrier });
        }
    }
}
