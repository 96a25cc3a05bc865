//! The host's clocks, in nanoseconds.

use rustix::time::Timespec;

use crate::prelude::*;

pub const NANOS_PER_SECOND: i64 = 1_000_000_000;

/// What a deadline or a clock is measured against. The values are those of `zx_clock_t`.
#[repr(u8)]
#[derive(Clone, Copy)]
pub enum Timeline {
    Monotonic = 0,
    /// It goes on while the host is suspended.
    Boot = 1,
}

impl Timeline {
    pub fn now(self) -> zx_time_t {
        match self {
            Self::Monotonic => monotonic(),
            Self::Boot => boot(),
        }
    }

    /// The same instant on the monotonic timeline, rounded up.
    pub fn to_monotonic(self, time: zx_time_t) -> zx_instant_mono_t {
        match self {
            Self::Boot if time != ZX_TIME_INFINITE => {
                time.saturating_sub(boot()).saturating_add(monotonic())
            }
            _ => time,
        }
    }
}

pub fn monotonic() -> zx_instant_mono_t {
    #[cfg(test)]
    if let Some(model) = super::step::model() {
        return model.monotonic();
    }
    read(libc::CLOCK_MONOTONIC)
}

pub fn boot() -> zx_instant_boot_t {
    read(libc::CLOCK_BOOTTIME)
}

/// The host's calendar time, since 1970.
pub fn utc() -> zx_time_t {
    read(libc::CLOCK_REALTIME)
}

/// How long the calling thread has run.
pub fn thread_runtime() -> zx_duration_t {
    read(libc::CLOCK_THREAD_CPUTIME_ID)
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
