//! Suspend tokens, and getting the attention of a thread that may be anywhere.

use super::Thread;
use super::thread::Stage;
use crate::host::fault;
use crate::host::process::HostId;
use crate::host::thread::Tid;
use crate::object::caller::Caller;
use crate::object::ordering;
use crate::object::prelude::*;

/// While it has a handle, its thread or process does not run.
#[repr(C)]
pub struct SuspendToken {
    pub(in crate::object) object: Object,
    task: Ref<Object>,
}

/// The signals that remain to be sent once a transaction has committed.
#[must_use]
pub enum Interruption {
    /// None, or the other process's service thread will send them.
    Arranged,
    OwnProcess,
    /// A process that has no service thread, such as a child that has made no call since `fork`.
    Host(HostId),
}

impl SuspendToken {
    pub fn create(tx: &Txn, task: &Object) -> Result<(&'static Self, Interruption)> {
        let (process, tokens) = Self::parts(tx, task)?;
        let callers = [Thread::current(tx)?.koid(), Process::current(tx).koid()];
        require(!callers.contains(&task.koid()), Status::NOT_SUPPORTED)?;
        let is_ending = task.downcast::<Thread>().is_ok_and(Thread::is_ending);
        require(!is_ending && !process.is_ending(), Status::BAD_STATE)?;

        let token =
            Object::create(tx, Signals::NONE, |object| Self { object, task: Ref::to(task) })?;
        task.retain(tx)?;
        tokens.update(tx, |count| count + 1);
        for thread in token.threads(process) {
            thread.lock(tx)?;
            if !thread.signals().contains(Signals::THREAD_SUSPENDED) {
                thread.interrupt(tx);
            }
        }
        Ok((token, process.arrange_interrupts(tx)?))
    }

    /// Locks the task and its process, and returns that with the task's count of tokens.
    fn parts(tx: &Txn, task: &Object) -> Result<(&'static Process, &'static Field<u32>)> {
        let (process, tokens) = match task.downcast::<Thread>() {
            Ok(thread) => (thread.process(), &thread.suspend_tokens),
            Err(_) => task.downcast::<Process>().map(|it| (it, &it.suspend_tokens))?,
        };
        task.lock(tx)?;
        process.lock(tx).map(|()| (process, tokens))
    }

    fn threads(&self, process: &Process) -> impl Iterator<Item = &'static Thread> {
        let is_whole = self.task.koid() == process.koid();
        process.threads().filter(move |thread| is_whole || thread.koid() == self.task.koid())
    }
}

impl Behavior for SuspendToken {
    fn on_zero_handles(&self, tx: &Txn) -> Result<()> {
        let (process, tokens) = Self::parts(tx, &self.task)?;
        tokens.update(tx, |count| count - 1);
        self.threads(process).for_each(|thread| thread.wake(tx));
        Ok(())
    }

    fn tear_down(&self, tx: &Txn) -> Result<Progress> {
        self.task.release(tx).map(|()| Progress::Done)
    }
}

impl Interruption {
    pub fn send(self) {
        match self {
            Self::Arranged => {}
            Self::OwnProcess => signal_interrupted(),
            Self::Host(host) => host.interrupt(),
        }
    }
}

/// Signals the threads of this process that have been interrupted. Only their own process does, so
/// no reused id can lead a signal astray.
pub(super) fn signal_interrupted() {
    let tids: Result<Vec<Tid>> = transact(|tx| {
        let process = Process::current(tx);
        process.lock(tx)?;
        let waiting = process.threads().filter(|thread| thread.awaits_signal.get());
        Ok(waiting.inspect(|thread| thread.awaits_signal.set(tx, false)).map(Thread::tid).collect())
    });
    tids.unwrap_or_default().into_iter().for_each(fault::interrupt);
}

impl Process {
    /// Sees to it that the threads which this transaction has interrupted get their signals.
    pub(super) fn arrange_interrupts(&self, tx: &Txn) -> Result<Interruption> {
        if !self.threads().any(|thread| thread.awaits_signal.get()) {
            return Ok(Interruption::Arranged);
        }
        if self.koid() == Self::current(tx).koid() {
            return Ok(Interruption::OwnProcess);
        }
        self.request_service(tx)?;
        let unserved = self.host().filter(|_| self.service_thread.get().is_none());
        Ok(unserved.map_or(Interruption::Arranged, Interruption::Host))
    }
}

impl Thread {
    /// Whether a token holds the thread. It and its process must be locked.
    pub(super) fn is_held(&self) -> bool {
        let tokens = self.suspend_tokens.get() + self.process().suspend_tokens.get();
        tokens > 0 && self.stage.get() == Stage::Running
    }

    pub(super) fn show_suspended(&self, tx: &Txn, is_suspended: bool) -> Result<()> {
        let either = Signals::THREAD_RUNNING | Signals::THREAD_SUSPENDED;
        let now = if is_suspended { Signals::THREAD_SUSPENDED } else { Signals::THREAD_RUNNING };
        self.update_signals(tx, either, now)
    }

    /// Has the thread look at what is asked of it. A wait or the end of a transaction notices the
    /// summons; anywhere else it takes a signal. The process must be locked.
    pub(super) fn interrupt(&self, tx: &Txn) {
        self.context.get().inspect(|context| Caller::of_context(context).summons.note_interrupt());
        self.wake(tx);
        self.awaits_signal.set(tx, self.tid() != 0);
    }

    /// The thread or its process must be locked.
    pub(super) fn wake(&self, tx: &Txn) {
        if let Some(context) = self.context.get() {
            ordering::note_wake(&context);
            tx.ring(context);
        }
    }
}
