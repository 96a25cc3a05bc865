//! `sync_completion_t`: a flag that threads can wait for.

use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use super::{Word, sleep, wake, word_of};
use crate::host::clock;
use crate::host::tools::tsan;
use crate::syscalls::futex::futex_requeue;
use crate::syscalls::prelude::*;

const CLEAR: zx_futex_t = 0;
/// Clear, and threads may be asleep.
const AWAITED: zx_futex_t = 1;
const SIGNALED: zx_futex_t = 2;

#[export]
fn sync_completion_wait(
    completion: UserOut<sync_completion_t>,
    timeout: zx_duration_mono_t,
) -> Result<()> {
    sync_completion_wait_deadline(completion, clock::monotonic().saturating_add(timeout))
}

#[export]
fn sync_completion_wait_deadline(
    completion: UserOut<sync_completion_t>,
    deadline: zx_instant_mono_t,
) -> Result<()> {
    let word = word_of(completion);
    while word.atomic().compare_exchange(CLEAR, AWAITED, Acquire, Acquire) != Err(SIGNALED) {
        sleep(word, AWAITED, None, deadline)?;
    }
    tsan::acquire(word.atomic());
    Ok(())
}

#[export]
fn sync_completion_signal(completion: UserOut<sync_completion_t>) {
    let word = word_of(completion);
    if set(word) {
        wake(word, u32::MAX);
    }
}

#[export]
fn sync_completion_signal_requeue(
    completion: UserOut<sync_completion_t>,
    target: UserOut<zx_futex_t>,
    target_owner: zx_handle_t,
) {
    let word = word_of(completion);
    if set(word)
        && futex_requeue(word, 0, SIGNALED, target.input(), u32::MAX, target_owner).is_err()
    {
        // It has been reset already, or the target is bad. Either way the sleepers must look again.
        wake(word, u32::MAX);
    }
}

#[export]
fn sync_completion_reset(completion: UserOut<sync_completion_t>) {
    // One that is clear already must not forget its sleepers.
    let _ = word_of(completion).atomic().compare_exchange(SIGNALED, CLEAR, Release, Relaxed);
}

#[export]
fn sync_completion_signaled(completion: UserIn<sync_completion_t>) -> bool {
    let word: Word = completion.cast();
    let is_signaled = word.atomic().load(Acquire) == SIGNALED;
    if is_signaled {
        tsan::acquire(word.atomic());
    }
    is_signaled
}

/// Signals the completion, and says whether threads may be asleep on it.
#[inline]
fn set(word: Word) -> bool {
    tsan::release(word.atomic());
    word.atomic().swap(SIGNALED, Release) == AWAITED
}
