//! Sleeping on a word of shared memory.

use std::num::NonZeroU32;
use std::sync::atomic::{AtomicU32, Ordering};

use rustix::io::Errno;
use rustix::thread::futex::{self, Flags};

use super::{arch, clock};
use crate::prelude::*;

/// Sleeps while `word` is `expected`, possibly waking for no reason. Fails only with `TIMED_OUT`.
pub fn wait(word: &AtomicU32, expected: u32, deadline: zx_instant_mono_t) -> Result<()> {
    #[cfg(test)]
    if let Some(model) = super::step::model() {
        return model.futex_wait(word, expected, deadline);
    }
    let deadline = (deadline != ZX_TIME_INFINITE).then(|| clock::timespec(deadline));
    match futex::wait_bitset(word, Flags::empty(), expected, deadline.as_ref(), NonZeroU32::MAX) {
        Err(Errno::TIMEDOUT) => Err(Status::TIMED_OUT),
        _ => Ok(()),
    }
}

pub fn wake_all(word: &AtomicU32) {
    #[cfg(test)]
    if let Some(model) = super::step::model() {
        return model.futex_wake(word);
    }
    // Waking a mapped, aligned word cannot fail.
    let _ = futex::wake(word, Flags::empty(), i32::MAX as u32);
}

/// Stores a value that is not zero for [`await_post`].
///
/// # Safety
/// The word must be valid until it has been stored to. Its reader may free it at once.
pub unsafe fn post(word: *const AtomicU32, value: u32) {
    // SAFETY: the caller's promise. Waking an address that has been freed is harmless.
    unsafe {
        (*word).store(value, Ordering::Release);
        let _ = arch::syscall(libc::SYS_futex, [word.addr(), libc::FUTEX_WAKE as usize, 1]);
    }
}

pub fn await_post(word: &AtomicU32) -> u32 {
    while word.load(Ordering::Acquire) == 0 {
        let _ = wait(word, 0, ZX_TIME_INFINITE);
    }
    word.load(Ordering::Acquire)
}
