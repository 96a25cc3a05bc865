//! `fork`: a new process that holds the same handles.
//!
//! The child's table is made before Linux forks, since the parent may close a handle the moment
//! after. glibc does not tell the parent's handler whether there is a child, so the child announces
//! itself, and the parent waits until it has or never will.
//!
//! A handler cannot make `fork` fail either. So a child that cannot have its handles ends at once,
//! and [`whole_or_not_at_all`] hides it from the program.

use std::cell::Cell;
use std::mem::ManuallyDrop;
use std::sync::atomic::{AtomicBool, Ordering};

use super::{Thread, launch, membership};
use crate::host::arch::gate;
use crate::host::process::{self as host, ForkBarrier, HostId};
use crate::host::{hooks, preserving_errno, thread};
use crate::object::caller::{self, Caller};
use crate::object::prelude::*;
use crate::object::system::System;
use crate::object::vmar;

/// Slots copied in one transaction, which keeps its log inside the buffer.
const SLOTS_PER_STEP: u32 = 24;

/// The status of a child that ends before `fork` returns, as from a failed `posix_spawn`.
const STILLBORN: u8 = 127;

struct Pending {
    child: zx_koid_t,
    /// The value of the forking thread's `zx_thread_self`.
    thread_handle: zx_handle_t,
    /// Absent if the process is out of descriptors.
    barrier: Option<ForkBarrier>,
}

thread_local! {
    /// It has no destructor, for which glibc would make a record that a leak checker calls lost.
    static PENDING: ManuallyDrop<Cell<Option<Pending>>> = const { ManuallyDrop::new(Cell::new(None)) };
    /// Whether the process was in a system when this thread's `fork` began.
    static WAS_ATTACHED: Cell<bool> = const { Cell::new(false) };
    /// Whether that `fork` can fail. Those inside glibc cannot, and their child may get no handles.
    static CAN_FAIL: Cell<bool> = const { Cell::new(false) };
    /// Why it must.
    static SHORTAGE: Cell<Option<Status>> = const { Cell::new(None) };
}

fn replace_pending(new: Option<Pending>) -> Option<Pending> {
    PENDING.with(|pending| pending.replace(new))
}

/// Runs the host's `fork`, and fails if the system has no room for the child.
pub fn whole_or_not_at_all(fork: impl FnOnce() -> i32) -> Result<i32> {
    CAN_FAIL.set(true);
    let pid = fork();
    CAN_FAIL.set(false);
    if let Some(_unawaited) = replace_pending(None) {
        while pid > 0 && is_unannounced() && !host::has_child_ended(pid) {
            thread::pause_briefly();
        }
        conclude();
    }
    match SHORTAGE.take() {
        Some(status) if pid > 0 => {
            host::reap_child(pid);
            Err(status)
        }
        _ => Ok(pid),
    }
}

/// Runs when the library is loaded. Child handlers run in the order of their registration, and one
/// of the program's that came before ours would make its calls in the parent's name.
pub fn watch_for_forks() {
    static WATCHING: AtomicBool = AtomicBool::new(false);
    if !WATCHING.swap(true, Ordering::Relaxed) {
        hooks::at_fork(before, in_parent, in_child);
    }
}

extern "C" fn before() {
    WAS_ATTACHED.set(membership::is_attached());
    if !WAS_ATTACHED.get() {
        return;
    }
    vmar::fork::before();
    let prepared = preserving_errno(prepare).inspect_err(|_| launch::finish());
    if let Err(status @ (Status::NO_MEMORY | Status::NO_RESOURCES)) = prepared {
        give_up(status);
    }
    replace_pending(prepared.ok());
}

extern "C" fn in_parent() {
    if !WAS_ATTACHED.get() {
        return;
    }
    vmar::fork::in_parent();
    match replace_pending(None) {
        Some(Pending { barrier: Some(barrier), .. }) => {
            barrier.await_child();
            conclude();
        }
        // Waiting without a barrier takes the child's pid.
        Some(pending) => _ = replace_pending(Some(pending)),
        None => preserving_errno(launch::finish),
    }
}

fn conclude() {
    if is_unannounced() {
        give_up(Status::NO_RESOURCES);
    }
    preserving_errno(launch::finish);
}

fn give_up(status: Status) {
    SHORTAGE.set(CAN_FAIL.get().then_some(status));
}

fn is_unannounced() -> bool {
    let is_launching = transact(|tx| match Caller::of(tx).launching.target() {
        Some(child) => child.lock(tx).map(|()| child.is_launching()),
        None => Ok(false),
    });
    is_launching == Ok(true)
}

extern "C" fn in_child() {
    if !membership::is_attached() {
        return;
    }
    if SHORTAGE.get().is_some() {
        host::exit(STILLBORN);
    }
    caller::forget_context();
    vmar::fork::forget_parent();
    gate::after_fork();
    let Some(pending) = replace_pending(None) else { return };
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
    match entered {
        Ok(context) => {
            membership::joined_by_fork(Caller::of_context(context).process());
            host::ring_bell();
            drop(pending);
            preserving_errno(vmar::fork::in_child);
        }
        Err(status) if status != Status::NOT_FOUND && CAN_FAIL.get() => host::exit(STILLBORN),
        Err(_) => {}
    }
}

fn prepare() -> Result<Pending> {
    let barrier = ForkBarrier::new();
    require(barrier.is_some() || CAN_FAIL.get(), Status::NO_RESOURCES)?;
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
