//! `<lib/sync/mutex.h>`: a lock for the threads of a process, which is not recursive.

use crate::*;

/// cbindgen:ignore
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct sync_mutex_t {
    pub futex: zx_futex_t,
}

unsafe extern "C" {
    /// Fails with `ZX_ERR_TIMED_OUT` at `deadline`.
    pub fn sync_mutex_timedlock(
        mutex: *mut sync_mutex_t,
        deadline: zx_instant_mono_t,
    ) -> zx_status_t;
    /// Fails with `ZX_ERR_BAD_STATE` if the mutex is held.
    pub fn sync_mutex_trylock(mutex: *mut sync_mutex_t) -> zx_status_t;
}

// These carry attributes for clang's lock analysis.
/// cbindgen:ignore
#[allow(unused_doc_comments)]
unsafe extern "C" {
    pub fn sync_mutex_lock(mutex: *mut sync_mutex_t);
    pub fn sync_mutex_lock_with_waiter(mutex: *mut sync_mutex_t);
    pub fn sync_mutex_unlock(mutex: *mut sync_mutex_t);
    pub fn sync_mutex_assert_held(mutex: *mut sync_mutex_t);
}
