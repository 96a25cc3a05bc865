//! `lib/sync`: completions, mutexes and conditions, each of which is one futex word.
//!
//! They reach the arena only when a thread must sleep or wake. They are library functions, not
//! syscalls, so a bad pointer faults in the program, as it does on Fuchsia.

mod completion;
mod condition;
mod mutex;

use super::futex::futex_wake;
use super::prelude::*;
use super::trace::as_syscall;
use crate::host::clock;
use crate::host::thread::{self, Tid};
use crate::object::futex::{self, Futex};

/// The word that each of the three types starts with.
type Word = UserIn<zx_futex_t>;

fn word_of<T: Copy>(object: UserOut<T>) -> Word {
    object.input().cast()
}

/// Sleeps while `word` is `value`, possibly waking for no reason. Fails only with `TIMED_OUT`.
fn sleep(
    word: Word,
    value: zx_futex_t,
    owner: Option<Tid>,
    deadline: zx_instant_mono_t,
) -> Result<()> {
    let enqueue = |tx: &Txn| {
        let futex = Futex::at(tx, word)?;
        futex.expect(value)?;
        futex.enqueue_behind(tx, owner)
    };
    match as_wait(word, value, deadline, || futex::block(deadline, enqueue)) {
        Err(Status::TIMED_OUT) => Err(Status::TIMED_OUT),
        Err(Status::NO_MEMORY | Status::NO_RESOURCES) => poll(deadline),
        _ => Ok(()),
    }
}

/// Shows `wait` to a tracer as the system call that Fuchsia's library would make.
fn as_wait(
    word: Word,
    value: zx_futex_t,
    deadline: zx_instant_mono_t,
    wait: impl FnMut() -> Result<()>,
) -> Result<()> {
    let arguments =
        [word.address() as u64, value as u64, ZX_HANDLE_INVALID.into(), deadline as u64];
    as_syscall("zx_futex_wait", arguments, wait)
}

/// Stands in for sleeping when there is no room for a waiter, which these calls cannot report.
fn poll(deadline: zx_instant_mono_t) -> Result<()> {
    thread::pause_briefly();
    require(!clock::has_passed(deadline), Status::TIMED_OUT)
}

/// The word may have been freed by now. Only its address is used.
fn wake(word: Word, count: u32) {
    let arguments = [word.address() as u64, count.into()];
    let attempt = || as_syscall("zx_futex_wake", arguments, || futex_wake(word, count));
    // A thread's first call can find the system full, and a lost wake would be a hang.
    while matches!(attempt(), Err(Status::NO_MEMORY | Status::NO_RESOURCES)) {
        thread::pause_briefly();
    }
}
