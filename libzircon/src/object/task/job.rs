//! Jobs: the tree that processes belong to.

use super::exception::Handlers;
use super::policy::Policy;
use super::process::OfJob;
use crate::host::usage::Runtime;
use crate::object::prelude::*;

/// How many levels of jobs there can be below the root.
const MAX_DEPTH: u32 = 32;

/// Zircon raises this when a job is empty, though no header names it.
const NO_CHILDREN: Signals = Signals::from_bits_retain(1 << 6);
const EMPTY: Signals = Signals::JOB_NO_JOBS.union(Signals::JOB_NO_PROCESSES).union(NO_CHILDREN);

/// A child keeps its job alive, and not the other way round.
#[repr(C)]
pub struct Job {
    pub(in crate::object) object: Object,
    pub(in crate::object) siblings: Links<Job>,
    pub(in crate::object) parent: Option<Ref<Job>>,
    depth: u32,
    pub(in crate::object) name: Field<Name>,
    state: Field<State>,
    return_code: Field<i64>,
    policy: Field<Policy>,
    pub kill_on_oom: Field<bool>,
    pub(in crate::object) jobs: List<Job>,
    pub(in crate::object) processes: List<Process, OfJob>,
    pub(super) handlers: Handlers,
    pub(super) ended_processes: Field<Runtime>,
}

#[repr(u32)]
#[derive(Clone, Copy, PartialEq)]
enum State {
    Open,
    /// Killed, and waiting for its children to end.
    Dying,
    Dead,
}

impl Linked for Job {
    fn links(&self) -> &Links<Self> {
        &self.siblings
    }
}

impl Job {
    /// Makes a child of `parent`, or the root.
    pub fn create(tx: &Txn, parent: Option<&Self>) -> Result<&'static Self> {
        let job = Object::create(tx, EMPTY, |object| Self {
            object,
            siblings: Links::default(),
            parent: parent.map(Ref::to),
            depth: parent.map_or(0, |parent| parent.depth + 1),
            name: Field::new(Name::new(if parent.is_none() { b"root" } else { b"" })),
            state: Field::new(State::Open),
            return_code: Field::new(0),
            policy: Field::new(parent.map(Self::policy).unwrap_or_default()),
            kill_on_oom: Field::new(false),
            jobs: List::default(),
            processes: List::default(),
            handlers: Handlers::default(),
            ended_processes: Field::default(),
        })?;
        require(job.depth <= MAX_DEPTH, Status::OUT_OF_RANGE)?;
        if let Some(parent) = parent {
            parent.admit(tx)?;
            parent.jobs.push_back(tx, job);
            parent.on_children_changed(tx)?;
        }
        Ok(job)
    }

    pub fn parent(&self) -> Option<&'static Self> {
        self.parent.map(Ref::get)
    }

    pub(super) fn is_killed(&self) -> bool {
        self.state.get() != State::Open
    }

    pub fn jobs(&self) -> impl Iterator<Item = &'static Self> {
        self.jobs.iter()
    }

    pub fn processes(&self) -> impl Iterator<Item = &'static Process> {
        self.processes.iter()
    }

    pub fn info(&self, tx: &Txn) -> Result<zx_info_job_t> {
        let debugger_attached = self.handlers.has(tx, ZX_EXCEPTION_CHANNEL_TYPE_JOB_DEBUGGER)?;
        Ok(zx_info_job_t {
            return_code: self.return_code.get(),
            exited: self.state.get() != State::Open,
            kill_on_oom: self.kill_on_oom.get(),
            debugger_attached,
            ..Default::default()
        })
    }

    #[inline]
    pub(super) fn policy(&self) -> Policy {
        self.policy.get()
    }

    pub fn change_policy(&self, tx: &Txn, change: impl Fn(Policy) -> Result<Policy>) -> Result<()> {
        require(self.signals().contains(NO_CHILDREN), Status::BAD_STATE)?;
        change(self.policy()).map(|policy| self.policy.set(tx, policy))
    }

    /// Locks this job and all below it, and lists them with each parent before its children.
    pub fn tree(&self, tx: &Txn) -> Result<Vec<&'static Self>> {
        let (mut tree, mut done) = (vec![Ref::to(self).get()], 0);
        while let Some(&job) = tree.get(done) {
            job.lock(tx)?;
            tree.extend(job.jobs());
            done += 1;
        }
        Ok(tree)
    }

    /// Kills the deepest job that is to go when memory runs out, unless one is still dying of that.
    pub fn sacrifice(&self, tx: &Txn) -> Result<()> {
        let victim = self.tree(tx)?.into_iter().rfind(|job| job.kill_on_oom.get());
        victim.map_or(Ok(()), |job| job.kill(tx, ZX_TASK_RETCODE_OOM_KILL))
    }

    /// Kills everything below this job, which then takes no more children.
    pub fn kill(&self, tx: &Txn, return_code: i64) -> Result<()> {
        self.lock(tx)?;
        if self.state.get() != State::Open {
            return Ok(());
        }
        self.state.set(tx, State::Dying);
        self.return_code.set(tx, return_code);
        self.jobs.iter().try_for_each(|job| job.kill(tx, return_code))?;
        self.processes.iter().try_for_each(|process| process.kill(tx, return_code))?;
        self.on_children_changed(tx)
    }

    pub(super) fn add_process(&self, tx: &Txn, process: &Process) -> Result<()> {
        self.admit(tx)?;
        self.processes.push_back(tx, process);
        self.on_children_changed(tx)
    }

    /// Unlists a process that has ended. Its reference to the job lasts as long as it does.
    pub(super) fn remove_process(&self, tx: &Txn, process: &Process) -> Result<()> {
        self.lock(tx)?;
        self.processes.remove(tx, process);
        self.ended_processes.update(tx, |sum| sum + process.runtime.get());
        self.on_children_changed(tx)
    }

    fn admit(&self, tx: &Txn) -> Result<()> {
        self.retain(tx)?;
        require(self.state.get() == State::Open, Status::BAD_STATE)
    }

    fn on_children_changed(&self, tx: &Txn) -> Result<()> {
        let mut signals = Signals::NONE;
        signals.set(Signals::JOB_NO_JOBS, self.jobs.is_empty());
        signals.set(Signals::JOB_NO_PROCESSES, self.processes.is_empty());
        signals.set(NO_CHILDREN, self.jobs.is_empty() && self.processes.is_empty());
        if signals == EMPTY && self.state.get() == State::Dying {
            self.leave_parent(tx)?;
            signals |= Signals::JOB_TERMINATED;
        }
        self.update_signals(tx, EMPTY, signals)
    }

    fn leave_parent(&self, tx: &Txn) -> Result<()> {
        self.state.set(tx, State::Dead);
        self.handlers.shut(tx)?;
        let Some(parent) = self.parent else { return Ok(()) };
        parent.lock(tx)?;
        parent.jobs.remove(tx, self);
        parent.on_children_changed(tx)
    }
}

impl Behavior for Job {
    fn related_koid(&self) -> zx_koid_t {
        self.parent.map_or(ZX_KOID_INVALID, |parent| parent.koid())
    }

    fn name(&self) -> Option<&Field<Name>> {
        Some(&self.name)
    }

    fn tear_down(&self, tx: &Txn) -> Result<Progress> {
        if self.state.get() != State::Dead {
            self.leave_parent(tx)?;
        }
        self.parent.map_or(Ok(()), |parent| parent.release(tx)).map(|()| Progress::Done)
    }
}
