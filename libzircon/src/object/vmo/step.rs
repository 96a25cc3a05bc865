//! Operations on memory that take more than one transaction.

use crate::host::thread;
use crate::object::prelude::*;
use crate::object::task::service;
use crate::object::vmar;
use crate::object::wait::{self, Attempt, Outcome, Waiter};

/// Why a step stopped short. Except after `Failed`, what it has done so far is committed and it is
/// run again, so it must halt only where things are in order.
pub enum Halt {
    Failed(Status),
    /// What it has prepared must be committed before it can go on.
    Again,
    /// It has asked a pager, or another process, for something.
    Blocked(Ref<Waiter>),
    /// Another thread of this process has something brief to do first.
    Later,
}

pub type Step<T> = std::result::Result<T, Halt>;

impl From<Status> for Halt {
    fn from(status: Status) -> Self {
        Self::Failed(status)
    }
}

/// Runs `step` until it has an answer, and until every mapping shows what it did.
#[inline]
pub fn drive<T>(step: impl FnMut(&Txn) -> Step<T>) -> Result<T> {
    drive_with_answers(step, |_| {})
}

/// Like [`drive`], and tells `on_answer` what each wait that succeeded was answered with.
#[inline]
pub fn drive_with_answers<T>(
    mut step: impl FnMut(&Txn) -> Step<T>,
    on_answer: impl Fn(u64),
) -> Result<T> {
    loop {
        let begin = |tx: &Txn| match step(tx) {
            Err(Halt::Failed(status)) => Err(status),
            Err(Halt::Blocked(waiter)) => Ok(Attempt::Blocked(waiter)),
            other => Ok(Attempt::Ready(other)),
        };
        let finish = |_: &Txn, waiter: &Ref<Waiter>| match waiter.outcome() {
            Outcome::Status(status) if status != Status::OK => Err(status),
            _ => {
                on_answer(waiter.key());
                Ok(Err(Halt::Again))
            }
        };
        let outcome = wait::block(ZX_THREAD_STATE_BLOCKED_PAGER, ZX_TIME_INFINITE, begin, finish);
        vmar::settle();
        match outcome? {
            Ok(answer) => return Ok(answer),
            Err(Halt::Later) => service::start().map(|()| thread::pause_briefly())?,
            Err(_) => {}
        }
    }
}
