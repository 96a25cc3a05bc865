//! `<lib/sync/completion.h>`: a flag that the threads of a process can wait for.

use crate::*;

/// cbindgen:ignore
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct sync_completion_t {
    pub futex: zx_futex_t,
}

unsafe extern "C" {
    /// Waits for the flag to be raised. Fails with `ZX_ERR_TIMED_OUT` after `timeout`.
    pub fn sync_completion_wait(
        completion: *mut sync_completion_t,
        timeout: zx_duration_mono_t,
    ) -> zx_status_t;
    /// Waits for the flag to be raised. Fails with `ZX_ERR_TIMED_OUT` at `deadline`.
    pub fn sync_completion_wait_deadline(
        completion: *mut sync_completion_t,
        deadline: zx_instant_mono_t,
    ) -> zx_status_t;
    /// Raises the flag and wakes every waiter.
    pub fn sync_completion_signal(completion: *mut sync_completion_t);
    /// Raises the flag, but leaves the waiters asleep until `requeue_target` is woken.
    pub fn sync_completion_signal_requeue(
        completion: *mut sync_completion_t,
        requeue_target: *mut zx_futex_t,
        requeue_target_owner: zx_handle_t,
    );
    /// Lowers the flag. A waiter that has not yet run since it was raised goes on waiting.
    pub fn sync_completion_reset(completion: *mut sync_completion_t);
    pub fn sync_completion_signaled(completion: *const sync_completion_t) -> bool;
}
