//! `<lib/sync/condition.h>`: waiting for a change to what a `sync_mutex_t` guards.

use crate::*;

/// cbindgen:ignore
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct sync_condition_t {
    pub futex: zx_futex_t,
    pub reserved: [*mut c_void; 2],
}

unsafe extern "C" {
    /// Frees `mutex`, sleeps until the condition is signalled, and takes `mutex` again.
    pub fn sync_condition_wait(condition: *mut sync_condition_t, mutex: *mut sync_mutex_t);
    /// Like `sync_condition_wait`, but fails with `ZX_ERR_TIMED_OUT` at `deadline`, holding `mutex`.
    pub fn sync_condition_timedwait(
        condition: *mut sync_condition_t,
        mutex: *mut sync_mutex_t,
        deadline: zx_instant_mono_t,
    ) -> zx_status_t;
    /// Wakes the thread that has waited longest.
    pub fn sync_condition_signal(condition: *mut sync_condition_t);
    /// Wakes every thread that is waiting.
    pub fn sync_condition_broadcast(condition: *mut sync_condition_t);
}
