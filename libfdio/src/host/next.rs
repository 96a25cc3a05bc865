//! Reaching the functions of glibc that this library stands in front of.

use std::ffi::c_long;
use std::sync::atomic::AtomicPtr;

use super::{arch, errno, set_errno};
use crate::prelude::*;

/// The definition of a name that comes after ours, looked up when first needed.
pub struct Next {
    name: &'static str,
    address: AtomicPtr<c_void>,
}

impl Next {
    /// `name` ends in a NUL.
    pub const fn new(name: &'static str) -> Self {
        Self { name, address: AtomicPtr::new(std::ptr::null_mut()) }
    }

    #[inline(always)]
    pub fn address(&self) -> *mut c_void {
        let address = self.address.load(Relaxed);
        if address.is_null() { self.find() } else { address }
    }

    #[cold]
    fn find(&self) -> *mut c_void {
        /// Stands in for a function that this glibc is too old to have.
        extern "C" fn missing() -> isize {
            set_errno(libc::ENOSYS);
            -1
        }
        let (name, saved) = (self.name.as_ptr().cast(), errno());
        let version =
            arch::VERSIONS.iter().find(|pair| pair.0.to_bytes_with_nul() == self.name.as_bytes());
        // SAFETY: the name and the version end in a NUL.
        let found = unsafe {
            version.map_or_else(
                || libc::dlsym(libc::RTLD_NEXT, name),
                |pair| libc::dlvsym(libc::RTLD_NEXT, name, pair.1.as_ptr()),
            )
        };
        let address = if found.is_null() { missing as *mut c_void } else { found };
        self.address.store(address, Relaxed);
        set_errno(saved);
        address
    }
}

pub type Arguments = [usize; 6];

/// Makes a system call as glibc's `syscall` does.
///
/// # Safety
/// The arguments are what the call takes.
pub unsafe fn syscall(number: c_long, [a, b, c, d, e, f]: Arguments) -> c_long {
    static NEXT: Next = Next::new("syscall\0");
    type Signature = unsafe extern "C-unwind" fn(c_long, ...) -> c_long;
    // SAFETY: the caller's promise.
    unsafe {
        std::mem::transmute::<*mut c_void, Signature>(NEXT.address())(number, a, b, c, d, e, f)
    }
}
