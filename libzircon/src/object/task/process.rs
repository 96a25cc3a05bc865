//! Processes, from creation to the freeing of their last handle.

use std::sync::atomic::{AtomicI32, Ordering};

use super::critical::Critical;
use super::exception::Handlers;
use super::peek::Probes;
use super::startup::Startup;
use super::vdso::Landmarks;
use super::{Job, Thread};
use crate::arena::Context;
use crate::host::clock;
use crate::host::process::{Fate, HostId};
use crate::host::usage::Runtime;
use crate::object::caller::Caller;
use crate::object::checks::History;
use crate::object::futex::FutexTable;
use crate::object::handle_table::HandleTable;
use crate::object::prelude::*;
use crate::object::system::System;
use crate::object::timer::schedule::Schedule;
use crate::object::vmar::Space;

/// Until it has ended, its job's list holds a reference to it.
#[repr(C)]
pub struct Process {
    pub(in crate::object) object: Object,
    pub handles: HandleTable,
    pub(in crate::object) history: History,
    pub(in crate::object) of_job: Links<Process>,
    of_system: Links<Process>,
    pub(in crate::object) job: Ref<Job>,
    pub(super) critical: Field<Option<Critical>>,
    pub(in crate::object) name: Field<Name>,
    pub(in crate::object) stage: Field<Stage>,
    verdict: Field<Verdict>,
    start_time: Field<Option<zx_instant_mono_t>>,
    /// Written by Linux as it makes the child, so that not even the parent's death can lose it.
    pub(in crate::object) spawned_pid: AtomicI32,
    /// When the spawn began, by the boot clock.
    pub(super) spawn_time: Field<zx_instant_boot_t>,
    /// The process that must collect this one's zombie, when that is not the program's business.
    pub(super) spawner: Link<Process>,
    pub(super) service_thread: Link<Context>,
    pub(in crate::object) threads: List<Thread>,
    /// Whether any thread has come into the library yet.
    pub(super) has_run: Field<bool>,
    /// Whether another process has left its service thread something to do.
    pub(super) has_requests: Field<bool>,
    pub(super) probes: Probes,
    /// Settled as it is launched, under the system's lock too.
    pub(super) is_raw: Field<bool>,
    pub landmarks: Landmarks,
    pub(super) suspend_tokens: Field<u32>,
    pub(super) handlers: Handlers,
    /// As it was last read, and the part of it that is over.
    pub(super) runtime: Field<Runtime>,
    pub(super) ended_threads: Field<Runtime>,
    pub startup: Startup,
    pub(in crate::object) schedule: Link<Schedule>,
    pub(in crate::object) futexes: FutexTable,
    pub(in crate::object) space: Link<Space>,
}

pub(in crate::object) struct OfJob;
pub struct OfSystem;

#[repr(C, u32)]
#[derive(Clone, Copy, PartialEq)]
pub(in crate::object) enum Stage {
    New,
    /// A thread is forking or spawning it.
    Launching,
    Running(HostId),
    /// Linux is done with it, and its handles are being closed from this index on.
    Closing(u32),
    Dead,
}

/// What is known of the return code.
#[repr(C, u32)]
#[derive(Clone, Copy, PartialEq)]
pub enum Verdict {
    Open,
    /// It has called `exit`, but could still crash in an exit handler.
    Announced(i64),
    /// It is ending itself, or has ended.
    Final(i64),
    Killed(i64),
}

impl Linked<OfJob> for Process {
    fn links(&self) -> &Links<Self> {
        &self.of_job
    }
}

impl Linked<OfSystem> for Process {
    fn links(&self) -> &Links<Self> {
        &self.of_system
    }
}

impl Process {
    /// The caller's process. It is not locked by this.
    #[inline]
    pub fn current(tx: &Txn) -> &'static Self {
        Caller::of(tx).process()
    }

    pub fn create(tx: &Txn, job: &Job, name: Name) -> Result<&'static Self> {
        let handles =
            HandleTable::new(tx, (System::new_koids(1) as u32).wrapping_mul(0x9e37_79b1) >> 20)?;
        let process = Object::create(tx, Signals::NONE, |object| Self {
            object,
            handles,
            history: History::default(),
            of_job: Links::default(),
            of_system: Links::default(),
            job: Ref::to(job),
            critical: Field::new(None),
            name: Field::new(name),
            stage: Field::new(Stage::New),
            verdict: Field::new(Verdict::Open),
            start_time: Field::new(None),
            spawned_pid: AtomicI32::new(0),
            spawn_time: Field::new(0),
            spawner: Link::default(),
            service_thread: Link::default(),
            threads: List::default(),
            has_run: Field::new(false),
            has_requests: Field::new(false),
            probes: Probes::default(),
            is_raw: Field::new(false),
            landmarks: Landmarks::default(),
            suspend_tokens: Field::new(0),
            handlers: Handlers::default(),
            runtime: Field::default(),
            ended_threads: Field::default(),
            startup: Startup::default(),
            schedule: Link::default(),
            futexes: FutexTable::default(),
            space: Link::default(),
        })?;
        process.retain(tx)?;
        job.add_process(tx, process)?;
        Ok(process)
    }

    pub fn job(&self) -> &'static Job {
        self.job.get()
    }

    pub fn threads(&self) -> impl Iterator<Item = &'static Thread> {
        self.threads.iter()
    }

    /// The Linux process, while there is one. It changes only under the system's lock and the
    /// process's together, so either is enough for reading it.
    pub fn host(&self) -> Option<HostId> {
        match self.stage.get() {
            Stage::Running(host) => Some(host),
            _ => None,
        }
    }

    pub fn info(&self, tx: &Txn) -> Result<zx_info_process_t> {
        let mut info = zx_info_process_t::default();
        if self.has_debugger(tx)? {
            info.flags |= ZX_INFO_PROCESS_FLAG_DEBUGGER_ATTACHED;
        }
        if let Some(start_time) = self.start_time.get() {
            info.start_time = start_time;
            info.flags |= ZX_INFO_PROCESS_FLAG_STARTED;
        }
        // As on Zircon, this holds before the threads have gone, and even if there never were any.
        if let Verdict::Final(code) | Verdict::Killed(code) = self.verdict.get() {
            info.return_code = code;
            info.flags |= ZX_INFO_PROCESS_FLAG_STARTED | ZX_INFO_PROCESS_FLAG_EXITED;
        }
        Ok(info)
    }

    /// Records what the return code will be, unless that is settled already.
    pub fn pronounce(&self, tx: &Txn, verdict: Verdict) -> Result<()> {
        self.lock(tx)?;
        if matches!(self.verdict.get(), Verdict::Open | Verdict::Announced(_)) {
            self.verdict.set(tx, verdict);
        }
        Ok(())
    }

    /// Marks the process as killed. One that is running still needs its signal: see
    /// [`super::launch::signal_killed`].
    pub fn kill(&self, tx: &Txn, return_code: i64) -> Result<()> {
        self.pronounce(tx, Verdict::Killed(return_code))?;
        if self.stage.get() == Stage::New { self.end(tx, Fate::Killed) } else { Ok(()) }
    }

    pub(super) fn is_killed(&self) -> bool {
        matches!(self.verdict.get(), Verdict::Killed(_))
    }

    pub fn is_new(&self) -> bool {
        self.stage.get() == Stage::New
    }

    pub(super) fn has_started(&self) -> bool {
        self.start_time.get().is_some()
    }

    /// Whether its fate is sealed.
    pub(super) fn is_ending(&self) -> bool {
        matches!(self.verdict.get(), Verdict::Final(_) | Verdict::Killed(_))
    }

    pub(super) fn is_launching(&self) -> bool {
        self.stage.get() == Stage::Launching
    }

    /// Whether this is the process that Linux knows as `host`. The system must be locked.
    pub(super) fn runs_as(&self, host: HostId) -> bool {
        match self.stage.get() {
            Stage::Running(own) => own.matches(host),
            Stage::Launching => self.spawned_pid.load(Ordering::Acquire) == host.pid,
            _ => false,
        }
    }

    pub(super) fn begin_launch(&self, tx: &Txn) -> Result<()> {
        self.lock(tx)?;
        require(self.stage.get() == Stage::New, Status::BAD_STATE)?;
        System::locked(tx)?.processes.push_back(tx, self);
        self.stage.set(tx, Stage::Launching);
        Ok(())
    }

    /// Notes that Linux is running the process. The parent and the child may both say so.
    pub(super) fn launched(&self, tx: &Txn, host: HostId) -> Result<()> {
        System::locked(tx)?;
        self.lock(tx)?;
        if self.is_launching() {
            self.stage.set(tx, Stage::Running(host));
            self.start_time.set(tx, Some(clock::monotonic()));
        }
        Ok(())
    }

    /// Starts closing a process that never ran, or whose threads are all dead and tidied.
    pub(super) fn end(&self, tx: &Txn, fate: Fate) -> Result<()> {
        self.lock(tx)?;
        if self.stage.get() != Stage::New {
            System::locked(tx)?.processes.remove(tx, self);
        }
        let return_code = match (self.verdict.get(), fate) {
            (Verdict::Announced(code), Fate::Exited(low_byte)) if code as u8 == low_byte => code,
            (Verdict::Announced(code), Fate::Unknown) => code,
            (_, Fate::Exited(code)) => code.into(),
            (_, Fate::Crashed) => ZX_TASK_RETCODE_EXCEPTION_KILL,
            (_, Fate::Killed | Fate::Unknown) => ZX_TASK_RETCODE_SYSCALL_KILL,
        };
        self.pronounce(tx, Verdict::Final(return_code))?;
        self.stage.set(tx, Stage::Closing(0));
        self.defer(tx)
    }

    /// Lets go of what belonged to the program that was running, at `exec` and at the end.
    pub(super) fn drop_image(&self, tx: &Txn) -> Result<()> {
        self.lock(tx)?;
        self.service_thread.set(tx, None);
        self.history.clear(tx);
        Schedule::abandon(tx, self)?;
        if self.has_run.get() || self.is_ending() {
            self.probes.cancel(tx)?;
        }
        self.drop_mappings(tx)?;
        self.threads
            .iter()
            .filter(|thread| !thread.is_adopted() && thread.tid() != 0)
            .try_for_each(|thread| thread.end(tx))
    }

    fn finish_closing(&self, tx: &Txn) -> Result<()> {
        self.drop_image(tx)?;
        self.drop_space(tx)?;
        self.threads.iter().try_for_each(|thread| thread.end(tx))?;
        self.handlers.shut(tx)?;
        self.runtime.update(tx, |last| last.max(self.ended_threads.get()));
        self.startup.clear(tx);
        if let Some(spawner) = self.spawner.take(tx) {
            spawner.wake_service_thread(tx)?;
            spawner.release(tx)?;
        }
        self.stage.set(tx, Stage::Dead);
        self.update_signals(tx, Signals::NONE, Signals::PROCESS_TERMINATED)?;
        self.job.remove_process(tx, self)?;
        self.take_job_along(tx)?;
        self.release(tx)
    }
}

impl Behavior for Process {
    fn related_koid(&self) -> zx_koid_t {
        self.job.koid()
    }

    fn name(&self) -> Option<&Field<Name>> {
        Some(&self.name)
    }

    /// Nobody could start it now.
    fn on_zero_handles(&self, tx: &Txn) -> Result<()> {
        if self.stage.get() == Stage::New { self.kill(tx, 0) } else { Ok(()) }
    }

    /// Closes one handle. Chores are a stack, so all that follows from that is done before the next
    /// step, and before anybody sees `TERMINATED`.
    fn continue_deferred(&self, tx: &Txn) -> Result<Progress> {
        let Stage::Closing(from) = self.stage.get() else { return Ok(Progress::Done) };
        let next = (from..self.handles.high_water())
            .find_map(|index| Some((index, self.handles.at(index)?)));
        let Some((index, held)) = next else {
            return self.finish_closing(tx).map(|()| Progress::Done);
        };
        self.stage.set(tx, Stage::Closing(index + 1));
        self.close_handle(tx, held.id.value).map(|()| Progress::More)
    }

    fn tear_down(&self, tx: &Txn) -> Result<Progress> {
        self.handles.free(tx);
        self.job.release(tx).map(|()| Progress::Done)
    }
}
