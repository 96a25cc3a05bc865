//! Reading the time, and sleeping. A tick is a nanosecond.

use super::prelude::*;
use crate::host::{clock, thread};
use crate::object::task::membership;
use crate::object::wait;

#[syscall]
fn clock_get_monotonic() -> zx_instant_mono_t {
    clock::monotonic()
}

#[syscall]
fn clock_get_boot() -> zx_instant_boot_t {
    clock::boot()
}

/// The call of 2021, whose clocks are numbered as they were then.
#[syscall]
fn clock_get(clock: zx_clock_t, out: UserOut<zx_time_t>) -> Result<()> {
    const UTC: zx_clock_t = 1;
    out.write(match clock {
        ZX_CLOCK_MONOTONIC => clock::monotonic(),
        UTC => clock::utc(),
        ZX_CLOCK_THREAD => clock::thread_runtime(),
        _ => return Err(Status::INVALID_ARGS),
    })
}

#[syscall]
fn ticks_get() -> zx_instant_mono_ticks_t {
    clock::monotonic()
}

#[syscall]
fn ticks_get_boot() -> zx_instant_boot_ticks_t {
    clock::boot()
}

#[syscall]
fn ticks_per_second() -> zx_ticks_t {
    clock::NANOS_PER_SECOND
}

#[syscall]
fn deadline_after(duration: zx_duration_mono_t) -> zx_instant_mono_t {
    clock::monotonic().saturating_add(duration)
}

#[syscall]
fn nanosleep(deadline: zx_instant_mono_t) -> Result<()> {
    // Until the process joins a system, nobody could ask what state the thread is in.
    while !clock::has_passed(deadline) && membership::await_joining(deadline).is_ok() {
        // A full system cannot adopt the thread, which is no reason to wake early.
        if wait::sleep(ZX_THREAD_STATE_BLOCKED_SLEEPING, deadline).is_err() {
            thread::sleep_for(deadline - clock::monotonic());
        }
    }
    Ok(())
}

#[syscall]
fn thread_legacy_yield(options: u32) -> Result<()> {
    require(options == 0, Status::INVALID_ARGS).map(|()| thread::yield_now())
}
