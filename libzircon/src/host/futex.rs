//! Sleeping on a word of shared memory.

use std::num::NonZeroU32;
use std::sync::atomic::AtomicU32;

use rustix::io::Errno;
use rustix::thread::futex::{self, Flags};

use super::clock;
use crate::prelude::*;

/// Sleeps while `word` is `expected`, possibly waking for no reason. Fails only with `TIMED_OUT`.
pub fn wait(word: &AtomicU32, expected: u32, deadline: zx_instant_mono_t) -> Result<()> {
    let deadline = (deadline != ZX_TIME_INFINITE).then(|| clock::timespec(deadline));
    match futex::wait_bitset(word, Flags::empty(), expected, deadline.as_ref(), NonZeroU32::MAX) {
        Err(Errno::TIMEDOUT) => Err(Status::TIMED_OUT),
        _ => Ok(()),
    }
}

pub fn wake_all(word: &AtomicU32) {
    // Waking a mapped, aligned word cannot fail.
    let _ = futex::wake(word, Flags::empty(), i32::MAX as u32);
}
