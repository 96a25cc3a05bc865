//! Futexes: words that threads can sleep on.

use std::ops::Deref;
use std::sync::atomic::AtomicI32;

use crate::*;

#[repr(transparent)]
#[derive(Debug, Default)]
pub struct Futex(AtomicI32);

fn raw_owner(owner: Option<&Thread>) -> sys::zx_handle_t {
    owner.map_or(sys::ZX_HANDLE_INVALID, Thread::raw_handle)
}

impl Futex {
    pub const fn new(value: i32) -> Self {
        Self(AtomicI32::new(value))
    }

    /// Sleeps until woken. Fails with `BAD_STATE` unless the word holds `current_value`.
    pub fn wait(
        &self,
        current_value: i32,
        new_owner: Option<&Thread>,
        deadline: Time,
    ) -> Result<(), Status> {
        // SAFETY: the word is readable.
        ok(unsafe {
            sys::zx_futex_wait(
                self.as_ptr(),
                current_value,
                raw_owner(new_owner),
                deadline.into_nanos(),
            )
        })
    }

    pub fn wake(&self, wake_count: u32) {
        // SAFETY: the address is only a key. It is aligned, so the call cannot fail.
        unsafe { sys::zx_futex_wake(self.as_ptr(), wake_count) };
    }

    pub fn wake_all(&self) {
        self.wake(u32::MAX);
    }

    /// Wakes one thread, and makes it the owner.
    pub fn wake_single_owner(&self) {
        // SAFETY: the address is only a key. It is aligned, so the call cannot fail.
        unsafe { sys::zx_futex_wake_single_owner(self.as_ptr()) };
    }

    /// Wakes `wake_count` threads, and moves `requeue_count` more to `requeue_to`.
    pub fn requeue(
        &self,
        wake_count: u32,
        current_value: i32,
        requeue_to: &Self,
        requeue_count: u32,
        new_requeue_owner: Option<&Thread>,
    ) -> Result<(), Status> {
        let (to, owner) = (requeue_to.as_ptr(), raw_owner(new_requeue_owner));
        // SAFETY: both words are readable.
        ok(unsafe {
            sys::zx_futex_requeue(
                self.as_ptr(),
                wake_count,
                current_value,
                to,
                requeue_count,
                owner,
            )
        })
    }

    /// Like [`Self::requeue`], waking one thread and making it the owner.
    pub fn requeue_single_owner(
        &self,
        current_value: i32,
        requeue_to: &Self,
        requeue_count: u32,
        new_requeue_owner: Option<&Thread>,
    ) -> Result<(), Status> {
        let (to, owner) = (requeue_to.as_ptr(), raw_owner(new_requeue_owner));
        // SAFETY: both words are readable.
        ok(unsafe {
            sys::zx_futex_requeue_single_owner(
                self.as_ptr(),
                current_value,
                to,
                requeue_count,
                owner,
            )
        })
    }

    pub fn get_owner(&self) -> Option<Koid> {
        // SAFETY: the address is only a key, and `koid` is writable.
        let owner = output(|koid| unsafe { sys::zx_futex_get_owner(self.as_ptr(), koid) });
        owner.ok().filter(|&koid| koid != sys::ZX_KOID_INVALID).map(Koid::from_raw)
    }
}

impl Deref for Futex {
    type Target = AtomicI32;

    fn deref(&self) -> &AtomicI32 {
        &self.0
    }
}
