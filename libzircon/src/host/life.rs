//! A mutex that Linux releases when its holder dies.

use std::cell::UnsafeCell;
use std::mem::MaybeUninit;
use std::sync::atomic::{AtomicU32, Ordering};

use super::{clock, step};
use crate::prelude::*;

/// A robust mutex in shared memory. A thread that holds one for as long as it lives thereby shows
/// every other process that it is alive.
#[repr(transparent)]
pub struct Life(UnsafeCell<libc::pthread_mutex_t>);

// SAFETY: a pthread mutex is made to be shared.
unsafe impl Sync for Life {}

impl Life {
    /// Makes the mutex ready. Nobody else may know of it yet.
    pub fn initialize(&self) {
        let mut attributes = MaybeUninit::<libc::pthread_mutexattr_t>::uninit();
        let attributes = attributes.as_mut_ptr();
        // SAFETY: the first call initializes the attributes that the others use.
        unsafe {
            libc::pthread_mutexattr_init(attributes);
            libc::pthread_mutexattr_setpshared(attributes, libc::PTHREAD_PROCESS_SHARED);
            libc::pthread_mutexattr_setrobust(attributes, libc::PTHREAD_MUTEX_ROBUST);
            libc::pthread_mutex_init(self.0.get(), attributes);
        }
    }

    /// The id of the live thread that holds the mutex, or zero.
    pub fn holder(&self) -> u32 {
        // SAFETY: glibc's mutex starts with its futex word, which is only changed atomically.
        let word = unsafe { AtomicU32::from_ptr(self.0.get().cast()) };
        word.load(Ordering::Acquire) & libc::FUTEX_TID_MASK
    }

    pub fn hold(&self) {
        // SAFETY: the mutex is initialized, and the arena is never unmapped.
        self.acquired(unsafe { libc::pthread_mutex_lock(self.0.get()) });
    }

    /// Like `hold`, but gives up at `deadline`. Says whether the mutex is now the caller's.
    pub fn hold_before(&self, deadline: zx_instant_mono_t) -> bool {
        unsafe extern "C" {
            fn pthread_mutex_clocklock(
                mutex: *mut libc::pthread_mutex_t,
                clock: libc::clockid_t,
                deadline: &libc::timespec,
            ) -> i32;
        }
        let deadline = clock::timespec(deadline);
        let deadline = libc::timespec { tv_sec: deadline.tv_sec, tv_nsec: deadline.tv_nsec };
        // SAFETY: as in `hold`.
        self.acquired(unsafe {
            pthread_mutex_clocklock(self.0.get(), libc::CLOCK_MONOTONIC, &deadline)
        })
    }

    pub fn try_hold(&self) -> bool {
        // SAFETY: as in `hold`.
        self.acquired(unsafe { libc::pthread_mutex_trylock(self.0.get()) })
    }

    pub fn release(&self) {
        step::private();
        // SAFETY: as in `hold`. A robust mutex refuses a thread that does not hold it.
        unsafe { libc::pthread_mutex_unlock(self.0.get()) };
    }

    fn acquired(&self, result: i32) -> bool {
        step::private();
        if result == libc::EOWNERDEAD {
            // SAFETY: this thread now holds the mutex.
            unsafe { libc::pthread_mutex_consistent(self.0.get()) };
        }
        matches!(result, 0 | libc::EOWNERDEAD)
    }
}
