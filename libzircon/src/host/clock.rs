//! The host's clocks, in nanoseconds.

use rustix::time::Timespec;

use crate::prelude::*;

pub const NANOS_PER_SECOND: i64 = 1_000_000_000;

pub fn monotonic() -> zx_instant_mono_t {
    read(libc::CLOCK_MONOTONIC)
}

pub fn boot() -> zx_instant_boot_t {
    read(libc::CLOCK_BOOTTIME)
}

/// Whether the monotonic clock has reached `deadline`. The extremes need no clock.
pub fn has_passed(deadline: zx_instant_mono_t) -> bool {
    deadline != ZX_TIME_INFINITE && (deadline <= 0 || deadline <= monotonic())
}

pub(super) fn timespec(nanos: i64) -> Timespec {
    let nanos = nanos.max(0);
    Timespec { tv_sec: nanos / NANOS_PER_SECOND, tv_nsec: nanos % NANOS_PER_SECOND }
}

fn read(clock: libc::clockid_t) -> i64 {
    let mut now = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: `now` is writable. The call cannot fail for these clocks.
    unsafe { libc::clock_gettime(clock, &mut now) };
    now.tv_sec * NANOS_PER_SECOND + now.tv_nsec
}
