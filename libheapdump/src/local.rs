//! What each thread keeps to itself.

#![allow(unsafe_code)]

use std::cell::Cell;
use std::ffi::c_int;
use std::sync::atomic::{Ordering, compiler_fence};

use crate::x86_64;

/// All zeros is a thread that has done nothing yet.
pub struct Local {
    is_busy: Cell<bool>,
    /// Its key in the resources table, which is never zero.
    pub key: Cell<u32>,
    pub allocated: Cell<u64>,
    pub deallocated: Cell<u64>,
}

impl Local {
    #[inline]
    pub fn get() -> &'static Self {
        // SAFETY: it lasts as long as the thread, and `Cell` keeps references from other threads.
        unsafe { &*x86_64::local() }
    }

    /// Forgets what belongs to the session of another process.
    pub fn reset(&self) {
        self.key.set(0);
        self.allocated.set(0);
        self.deallocated.set(0);
    }
}

/// While this lives, the thread's calls go straight to the real allocator. They are the library's
/// own, or the real allocator's, or those of a signal handler that has interrupted either.
pub struct Busy(&'static Local);

impl Busy {
    /// `None` if the thread is busy already.
    #[inline]
    pub fn enter() -> Option<Self> {
        let local = Local::get();
        let was_busy = local.is_busy.replace(true);
        compiler_fence(Ordering::SeqCst);
        (!was_busy).then(|| Self(local))
    }
}

impl Drop for Busy {
    #[inline]
    fn drop(&mut self) {
        compiler_fence(Ordering::SeqCst);
        self.0.is_busy.set(false);
    }
}

#[inline]
pub fn set_errno(errno: c_int) {
    // SAFETY: the location is valid for as long as the calling thread lives.
    unsafe { *libc::__errno_location() = errno };
}

#[inline]
pub fn preserving_errno<T>(work: impl FnOnce() -> T) -> T {
    // SAFETY: the location is valid for as long as the calling thread lives.
    let errno = unsafe { &*libc::__errno_location().cast::<Cell<c_int>>() };
    let (before, result) = (errno.get(), work());
    errno.set(before);
    result
}
