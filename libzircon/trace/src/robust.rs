//! A mutex that nobody waits for, and that Linux frees when its holder dies.

#![allow(unsafe_code)]

use std::cell::UnsafeCell;
use std::mem::MaybeUninit;
use std::sync::atomic::{AtomicU32, Ordering};

#[repr(transparent)]
pub struct Claim(UnsafeCell<libc::pthread_mutex_t>);

impl Claim {
    /// Nobody else may know of it yet.
    pub fn initialize(&self) {
        let mut attributes = MaybeUninit::uninit();
        // SAFETY: the first call initializes the attributes that the others use.
        unsafe {
            libc::pthread_mutexattr_init(attributes.as_mut_ptr());
            libc::pthread_mutexattr_setpshared(attributes.as_mut_ptr(), 1);
            libc::pthread_mutexattr_setrobust(attributes.as_mut_ptr(), libc::PTHREAD_MUTEX_ROBUST);
            libc::pthread_mutex_init(self.0.get(), attributes.as_ptr());
        }
    }

    pub fn try_take(&self) -> bool {
        // SAFETY: the mutex is initialized, and its memory is never unmapped.
        unsafe {
            match libc::pthread_mutex_trylock(self.0.get()) {
                libc::EOWNERDEAD => libc::pthread_mutex_consistent(self.0.get()) == 0,
                error => error == 0,
            }
        }
    }

    pub fn give_up(&self) {
        // SAFETY: as above. A robust mutex refuses a thread that does not hold it.
        unsafe { libc::pthread_mutex_unlock(self.0.get()) };
    }

    pub fn is_taken(&self) -> bool {
        // SAFETY: glibc's mutex starts with its futex word, which is only changed atomically.
        let word = unsafe { AtomicU32::from_ptr(self.0.get().cast()) };
        word.load(Ordering::Relaxed) & libc::FUTEX_TID_MASK != 0
    }
}
