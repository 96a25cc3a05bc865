//! Threads.

use std::sync::atomic::{AtomicI64, AtomicU32, Ordering};

use super::exception::{Handlers, Pending};
use super::profile::Wishes;
use super::restricted::Restricted;
use crate::arena::Context;
use crate::host::arch::registers::{Entry, Registers};
use crate::host::process::own_pid;
use crate::host::thread::{Tid, own_tid};
use crate::host::usage::{self, Runtime};
use crate::object::caller::Caller;
use crate::object::prelude::*;

const INITIAL_NAME: &str = "initial-thread";

/// From its start to its end, its process's list holds a reference to it.
#[repr(C)]
pub struct Thread {
    pub(in crate::object) object: Object,
    pub(in crate::object) siblings: Links<Thread>,
    pub(in crate::object) process: Ref<Process>,
    pub(in crate::object) name: Field<Name>,
    /// Outside transactions, because it changes at every wait and nothing depends on it.
    pub(in crate::object) state: AtomicU32,
    /// That of its latest wait, for `zirconia ps`.
    pub(in crate::object) deadline: AtomicI64,

    // These change only under the thread's lock and the process's together.
    pub(super) stage: Field<Stage>,
    /// Zero until Linux has a thread for it and its process has joined.
    pub(in crate::object) tid: Field<Tid>,
    /// Present once the thread itself has come into the library.
    pub(in crate::object) context: Link<Context>,
    pub(super) suspend_tokens: Field<u32>,

    // These are guarded by the process's lock.
    own_handle: Field<zx_handle_t>,
    pub(super) awaits_signal: Field<bool>,
    /// As it was last read.
    pub(super) runtime: Field<Runtime>,

    /// The exception with which debuggers are to be told that it has started.
    pub(super) debut: Field<Option<zx_excp_type_t>>,
    pub(super) handlers: Handlers,
    pub(super) wishes: Field<Wishes>,
    pub(super) exception: Field<Option<Pending>>,
    /// Present while it is stopped.
    pub(super) registers: Link<Field<Registers>>,
    pub(super) restricted: Restricted,
}

#[repr(C, u32)]
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stage {
    New,
    /// Its process has yet to make a Linux thread for it.
    Starting(Entry),
    Running,
    /// It is telling its debugger that it exits.
    Dying,
    Dead,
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

    /// The calling thread, with it and its process locked.
    pub(super) fn locked_current(tx: &Txn) -> Result<&'static Self> {
        let thread = Self::current(tx)?;
        thread.lock_with_process(tx).map(|()| thread)
    }

    pub(super) fn lock_with_process(&self, tx: &Txn) -> Result<()> {
        self.lock(tx)?;
        self.process.lock(tx)
    }

    pub fn create(tx: &Txn, process: &Process, name: Name) -> Result<&'static Self> {
        process.retain(tx)?;
        Object::create(tx, Signals::NONE, |object| Self {
            object,
            siblings: Links::default(),
            process: Ref::to(process),
            name: Field::new(name),
            state: AtomicU32::new(ZX_THREAD_STATE_RUNNING),
            deadline: AtomicI64::new(ZX_TIME_INFINITE),
            stage: Field::new(Stage::New),
            tid: Field::new(0),
            context: Link::default(),
            suspend_tokens: Field::new(0),
            own_handle: Field::new(ZX_HANDLE_INVALID),
            awaits_signal: Field::new(false),
            runtime: Field::default(),
            debut: Field::new(None),
            handlers: Handlers::default(),
            wishes: Field::default(),
            exception: Field::new(None),
            registers: Link::default(),
            restricted: Restricted::default(),
        })
    }

    /// The thread of `process`, the caller's own, that Linux knows as `tid`.
    pub fn find(tx: &Txn, process: &Process, tid: Tid) -> Result<Option<&'static Self>> {
        process.lock(tx)?;
        Ok(process.threads.iter().filter(|thread| thread.tid() == tid).last())
    }

    /// Lists a thread that Linux is running already.
    pub fn record(tx: &Txn, process: &Process, tid: Tid) -> Result<&'static Self> {
        let name = if tid == own_pid() { INITIAL_NAME.into() } else { format!("pthread-{tid}") };
        let thread = Self::create(tx, process, Name::new(name.as_bytes()))?;
        thread.enlist(tx, Stage::Running)?;
        thread.tid.set(tx, tid);
        Ok(thread)
    }

    /// Lists the initial thread of a program that has been spawned but has made no call. It has no
    /// id until the program joins, so that a plain Linux program is never signalled.
    pub(super) fn foresee_initial(tx: &Txn, process: &Process) -> Result<()> {
        process.lock(tx)?;
        if !process.is_launching() || process.is_raw.get() || process.threads().next().is_some() {
            return Ok(());
        }
        Self::create(tx, process, Name::new(INITIAL_NAME.as_bytes()))?.enlist(tx, Stage::Running)
    }

    /// Lists the threads that the caller's process has as it joins. One that was foreseen becomes
    /// the initial thread, or ends if that has.
    pub(super) fn record_all(tx: &Txn, process: &Process, tids: &[Tid]) -> Result<()> {
        let is_foreseen =
            |thread: &&Self| thread.stage.get() == Stage::Running && thread.tid() == 0;
        let mut foreseen = process.threads().find(is_foreseen).filter(|_| !process.has_run.get());
        for &tid in tids {
            match foreseen.take_if(|_| tid == own_pid()) {
                Some(thread) => thread.lock(tx).map(|()| thread.tid.set(tx, tid))?,
                None => Self::record(tx, process, tid).map(drop)?,
            }
        }
        foreseen.map_or(Ok(()), |thread| thread.end(tx))
    }

    pub(super) fn enlist(&self, tx: &Txn, stage: Stage) -> Result<()> {
        self.retain(tx)?;
        self.process.lock(tx)?;
        self.process.threads.push_back(tx, self);
        self.stage.set(tx, stage);
        self.update_signals(tx, Signals::NONE, Signals::THREAD_RUNNING)
    }

    /// Makes the calling thread a thread of `process`.
    pub(in crate::object) fn adopt(tx: &Txn, process: &'static Process) -> Result<()> {
        // A record that is adopted already is that of an earlier thread, which died unannounced.
        let awaited = Self::find(tx, process, own_tid())?.filter(|thread| !thread.is_adopted());
        awaited.map_or_else(|| Self::record(tx, process, own_tid()), Ok)?.embody(tx)
    }

    /// Makes the calling thread this one.
    pub(in crate::object) fn embody(&self, tx: &Txn) -> Result<()> {
        self.lock_with_process(tx)?;
        self.tid.set(tx, own_tid());
        self.grant_wishes();
        self.context.point_to(tx, tx.context());
        Caller::of(tx).thread.point_to(tx, self);
        if !self.process.has_run.get() {
            self.process.has_run.set(tx, true);
            let is_awaited = self.process.has_job_debugger(tx)? || self.process.has_debugger(tx)?;
            self.debut.set(tx, is_awaited.then_some(ZX_EXCP_PROCESS_STARTING));
        }
        if self.is_held() || self.debut.get().is_some() {
            Caller::of(tx).summons.note_interrupt();
        }
        Ok(())
    }

    /// Has a new thread announce itself, if its process has a debugger.
    pub(super) fn plan_debut(&self, tx: &Txn) -> Result<()> {
        self.debut.set(tx, self.process.has_debugger(tx)?.then_some(ZX_EXCP_THREAD_STARTING));
        Ok(())
    }

    pub fn process(&self) -> &'static Process {
        self.process.get()
    }

    /// Linux's id for the thread, or zero if it has none.
    pub fn tid(&self) -> Tid {
        self.tid.get()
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

    #[inline]
    pub(in crate::object) fn report_wait(&self, state: zx_thread_state_t, deadline: zx_time_t) {
        self.deadline.store(deadline, Ordering::Relaxed);
        self.report_state(state);
    }

    pub fn info(&self, tx: &Txn) -> Result<zx_info_thread_t> {
        self.process.lock(tx)?;
        let channel_type = self.exception.get().map(|pending| pending.channel_type);
        let state = match self.stage.get() {
            Stage::New => ZX_THREAD_STATE_NEW,
            Stage::Dead => ZX_THREAD_STATE_DEAD,
            _ if self.is_ending() || self.process.is_ending() => ZX_THREAD_STATE_DYING,
            _ if channel_type.is_some() => ZX_THREAD_STATE_BLOCKED_EXCEPTION,
            _ if self.signals().contains(Signals::THREAD_SUSPENDED) => ZX_THREAD_STATE_SUSPENDED,
            _ => self.activity(),
        };
        let is_dead = state == ZX_THREAD_STATE_DEAD;
        Ok(zx_info_thread_t {
            state,
            wait_exception_channel_type: channel_type.unwrap_or(ZX_EXCEPTION_CHANNEL_TYPE_NONE),
            cpu_affinity_mask: if is_dead {
                Default::default()
            } else {
                self.wishes.get().cpus.unwrap_or_else(|| usage::affinity(self.tid()))
            },
        })
    }

    fn activity(&self) -> zx_thread_state_t {
        let reported = self.state.load(Ordering::Acquire);
        let host = self.process.host().filter(|_| reported == ZX_THREAD_STATE_RUNNING);
        host.and_then(|host| usage::blocked_in_libc(host.pid, self.tid())).unwrap_or(reported)
    }

    pub fn exception_report(&self) -> Result<zx_exception_report_t> {
        self.exception.get().map(|pending| pending.report).ok_or(Status::BAD_STATE)
    }

    pub(super) fn is_adopted(&self) -> bool {
        self.context.get().is_some()
    }

    pub fn is_ending(&self) -> bool {
        matches!(self.stage.get(), Stage::Dying | Stage::Dead)
    }

    pub(in crate::object) fn end(&self, tx: &Txn) -> Result<()> {
        self.lock_with_process(tx)?;
        if self.stage.get() != Stage::Dying {
            self.process.handlers.mourn(tx, self)?;
        }
        self.stage.set(tx, Stage::Dead);
        self.tid.set(tx, 0);
        self.note_delays(tx);
        self.context.set(tx, None);
        self.exception.set(tx, None);
        self.hide_registers(tx);
        self.restricted.unbind(tx)?;
        self.handlers.shut(tx)?;
        let alive = Signals::THREAD_RUNNING | Signals::THREAD_SUSPENDED;
        self.update_signals(tx, alive, Signals::THREAD_TERMINATED)?;
        self.process.threads.remove(tx, self);
        self.process.ended_threads.update(tx, |sum| sum + self.runtime.get());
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
        self.handlers.shut(tx)?;
        self.process.release(tx).map(|()| Progress::Done)
    }
}
