//! A lock for the little state that is private to a process.

use std::cell::UnsafeCell;
use std::sync::atomic::{AtomicI32, Ordering};

use super::{process, thread};

/// A lock for rare, short work, which is safe in a signal handler and across `fork`.
///
/// It records the pid of its holder, so a child can tell that the holder was left in the parent.
/// The child may then find that holder's work half done.
pub struct PrivateLock<T> {
    holder: AtomicI32,
    value: UnsafeCell<T>,
}

// SAFETY: `with` lends the value to one thread at a time.
unsafe impl<T: Send> Sync for PrivateLock<T> {}

impl<T> PrivateLock<T> {
    pub const fn new(value: T) -> Self {
        Self { holder: AtomicI32::new(0), value: UnsafeCell::new(value) }
    }

    pub fn with<R>(&self, work: impl FnOnce(&mut T) -> R) -> R {
        struct Release<'a>(&'a AtomicI32);
        impl Drop for Release<'_> {
            fn drop(&mut self) {
                self.0.store(0, Ordering::Release);
            }
        }

        let _quiet = thread::SignalsBlocked::new();
        let pid = process::own_pid();
        while self.holder.swap(pid, Ordering::Acquire) == pid {
            thread::pause_briefly();
        }
        let _release = Release(&self.holder);
        // SAFETY: this thread holds the lock, and no signal handler can interrupt it.
        work(unsafe { &mut *self.value.get() })
    }
}
