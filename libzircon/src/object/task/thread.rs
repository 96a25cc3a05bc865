//! Threads.

use std::sync::atomic::{AtomicU32, Ordering};

use crate::host::process::own_pid;
use crate::host::thread::{Tid, own_tid};
use crate::object::caller::Caller;
use crate::object::prelude::*;

/// A Linux thread that has made a call, or that another thread has asked about.
/// While it runs, its process's list holds a reference to it.
#[repr(C)]
pub struct Thread {
    pub(in crate::object) object: Object,
    siblings: Links<Thread>,
    process: Ref<Process>,
    tid: Tid,
    name: Field<Name>,
    /// Outside transactions, because it changes at every wait and nothing depends on it.
    state: AtomicU32,
    /// Whether the thread itself has made a call. Guarded by the process's lock, as is `own_handle`.
    adopted: Field<bool>,
    own_handle: Field<zx_handle_t>,
}

impl Linked for Thread {
    fn links(&self) -> &Links<Self> {
        &self.siblings
    }
}

impl Thread {
    pub fn current(tx: &Txn) -> Result<&'static Self> {
        Caller::of(tx).thread.target().ok_or(Status::BAD_STATE)
    }

    /// The thread of `process`, the caller's own, that Linux knows as `tid`.
    pub fn find_or_create(tx: &Txn, process: &Process, tid: Tid) -> Result<&'static Self> {
        process.lock(tx)?;
        let latest = process.threads.iter().filter(|thread| thread.tid == tid).last();
        latest.map_or_else(|| Self::create(tx, process, tid), Ok)
    }

    fn create(tx: &Txn, process: &Process, tid: Tid) -> Result<&'static Self> {
        let name =
            if tid == own_pid() { "initial-thread".into() } else { format!("pthread-{tid}") };
        let thread = Object::create(tx, Signals::THREAD_RUNNING, |object| Self {
            object,
            siblings: Links::default(),
            process: Ref::to(process),
            tid,
            name: Field::new(Name::new(name.as_bytes())),
            state: AtomicU32::new(ZX_THREAD_STATE_RUNNING),
            adopted: Field::new(false),
            own_handle: Field::new(ZX_HANDLE_INVALID),
        })?;
        process.retain(tx)?;
        thread.retain(tx)?;
        process.threads.push_back(tx, thread);
        Ok(thread)
    }

    /// Makes the calling thread a thread of `process`.
    pub(in crate::object) fn adopt(tx: &Txn, process: &'static Process) -> Result<()> {
        process.lock(tx)?;
        // A record that is adopted already is that of an earlier thread, which died unannounced.
        let tid = own_tid();
        let awaited =
            process.threads.iter().find(|thread| thread.tid == tid && !thread.is_adopted());
        let thread = awaited.map_or_else(|| Self::create(tx, process, tid), Ok)?;
        thread.adopted.set(tx, true);
        Caller::of(tx).thread.point_to(tx, thread);
        Ok(())
    }

    /// The handle that `zx_thread_self` lends out, made when it is first asked for.
    pub fn own_handle(&self, tx: &Txn) -> Result<zx_handle_t> {
        self.process.lend_handle(tx, &self.own_handle, self)
    }

    /// The value that `zx_thread_self` has lent out, if any. The process must be locked.
    pub(super) fn lent_handle(&self) -> zx_handle_t {
        self.own_handle.get()
    }

    /// Takes over `value`, which was the forking thread's own handle, in a child's table.
    pub(super) fn inherit_handle(&self, tx: &Txn, value: zx_handle_t) -> Result<()> {
        self.process.take_over_handle(tx, value, &self.own_handle, self)
    }

    #[inline]
    pub(in crate::object) fn report_state(&self, state: zx_thread_state_t) {
        self.state.store(state, Ordering::Release);
    }

    pub fn info(&self) -> zx_info_thread_t {
        let ended = self.signals().contains(Signals::THREAD_TERMINATED);
        let state = if ended { ZX_THREAD_STATE_DEAD } else { self.state.load(Ordering::Acquire) };
        zx_info_thread_t { state, ..Default::default() }
    }

    pub(super) fn is_adopted(&self) -> bool {
        self.adopted.get()
    }

    pub(in crate::object) fn end(&self, tx: &Txn) -> Result<()> {
        self.lock(tx)?;
        self.update_signals(tx, Signals::THREAD_RUNNING, Signals::THREAD_TERMINATED)?;
        self.process.lock(tx)?;
        self.process.threads.remove(tx, self);
        match self.process.find_handle(tx, self.own_handle.get()) {
            Ok(held) if held.object.koid() == self.koid() => {
                self.process.remove_handle(tx, held)?.close(tx)?
            }
            Ok(_) | Err(Status::BAD_HANDLE) => {}
            Err(other) => return Err(other),
        }
        self.release(tx)
    }
}

impl Behavior for Thread {
    fn related_koid(&self) -> zx_koid_t {
        self.process.koid()
    }

    fn name(&self) -> Option<&Field<Name>> {
        Some(&self.name)
    }

    fn tear_down(&self, tx: &Txn) -> Result<Progress> {
        self.process.release(tx).map(|()| Progress::Done)
    }
}
