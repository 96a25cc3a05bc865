//! Exceptions: a thread stops, and one handler after another is asked what is to become of it.
//!
//! The thread delivers its own exception, from a signal handler. Each handler gets an [`Exception`]
//! of its own and answers by closing it, so one that dies has answered too.

mod crash;
mod delivery;
mod handlers;

pub use crash::report_crash;
pub(super) use delivery::{Audience, announce, deliver};
pub use handlers::Handlers;

use super::stop::{self, Resolution};
use super::{Thread, policy};
use crate::host::arch::frame::report_of;
use crate::host::{fault, process};
use crate::object::caller::Caller;
use crate::object::prelude::*;

#[repr(C)]
pub struct Exception {
    pub(in crate::object) object: Object,
    pub(in crate::object) thread: Ref<Thread>,
    channel_type: u32,
    /// Those of the handle that the channel was made with.
    task_rights: Rights,
    answer: Field<Answer>,
}

/// The two properties of an exception.
#[repr(C)]
#[derive(Clone, Copy)]
struct Answer {
    state: u32,
    strategy: u32,
}

/// The exception that a thread is in. Guarded by the thread's lock.
#[repr(C)]
#[derive(Clone, Copy)]
pub(super) struct Pending {
    koid: zx_koid_t,
    pub report: zx_exception_report_t,
    pub channel_type: u32,
    answer: Option<Answer>,
}

impl Exception {
    pub fn thread_handle(&self, tx: &Txn) -> Result<Handle> {
        Handle::new(tx, &self.thread, self.task_rights)
    }

    pub fn process_handle(&self, tx: &Txn) -> Result<Handle> {
        require(self.channel_type != ZX_EXCEPTION_CHANNEL_TYPE_THREAD, Status::ACCESS_DENIED)?;
        Handle::new(tx, self.thread.process(), self.task_rights)
    }

    pub fn state(&self) -> u32 {
        self.answer.get().state
    }

    pub fn set_state(&self, tx: &Txn, state: u32) -> Result<()> {
        require(state <= ZX_EXCEPTION_STATE_THREAD_EXIT, Status::INVALID_ARGS)?;
        self.answer.update(tx, |answer| Answer { state, ..answer });
        Ok(())
    }

    pub fn strategy(&self) -> u32 {
        self.answer.get().strategy
    }

    pub fn set_strategy(&self, tx: &Txn, strategy: u32) -> Result<()> {
        require(self.channel_type == ZX_EXCEPTION_CHANNEL_TYPE_DEBUGGER, Status::BAD_STATE)?;
        require(strategy <= ZX_EXCEPTION_STRATEGY_SECOND_CHANCE, Status::INVALID_ARGS)?;
        self.answer.update(tx, |answer| Answer { strategy, ..answer });
        Ok(())
    }
}

impl Behavior for Exception {
    fn on_zero_handles(&self, tx: &Txn) -> Result<()> {
        let thread = self.thread.get();
        thread.lock(tx)?;
        if let Some(pending) = thread.exception.get().filter(|it| it.koid == self.koid()) {
            thread.exception.set(tx, Some(Pending { answer: Some(self.answer.get()), ..pending }));
            thread.wake(tx);
        }
        Ok(())
    }

    fn tear_down(&self, tx: &Txn) -> Result<Progress> {
        self.thread.release(tx).map(|()| Progress::Done)
    }
}

/// Has the calling thread take an exception when this transaction is over, even if it fails.
pub fn raise_policy_exception(tx: &Txn, code: u32) {
    Caller::of(tx).summons.note_violation(code);
}

pub(super) fn take_policy_exception(code: u32) {
    if code == policy::FATAL {
        return policy::kill_caller();
    }
    let report = report_of(ZX_EXCP_POLICY_ERROR, code, 0);
    fault::capture(|frame| {
        if !stop::halt(Some(frame), || deliver(&report, Audience::Everyone)) {
            fault::report_crash(libc::SIGABRT, || report_crash(frame, &report, libc::SIGABRT));
            process::die_of(libc::SIGABRT);
        }
    });
}

/// Shows an exception of the program's own making to the debuggers of the jobs above the caller.
pub fn raise_user_exception(code: u32, data: u32) -> Result<()> {
    if transact(|tx| Process::current(tx).has_job_debugger(tx))? {
        let report = report_of(ZX_EXCP_USER, code, data);
        fault::capture(|frame| {
            stop::halt(Some(frame), || {
                announce(&report);
                Resolution::Resume
            });
        });
    }
    Ok(())
}
