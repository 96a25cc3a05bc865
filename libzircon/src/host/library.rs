//! Loading a shared library from bytes, with glibc's loader.

use std::ffi::{CStr, CString, c_int, c_void};
use std::os::fd::{AsFd, AsRawFd};
use std::sync::atomic::{AtomicPtr, AtomicU64, Ordering};

use rustix::fs::MemfdFlags;
use rustix::io::retry_on_intr;

use super::process::own_pid;
use super::{descriptors, preserving_errno, status_of};
use crate::prelude::*;

/// A reference from `dlopen`, which is given back unless it is handed on.
pub struct Library(*mut c_void);

impl Library {
    /// The library that is loaded under `name` already, if there is one.
    pub fn find(name: &CStr, mode: c_int) -> Option<Self> {
        Self::open(name, mode | libc::RTLD_NOLOAD)
    }

    /// `None` if glibc refuses, in which case `dlerror` says why.
    pub fn load(image: &[u8], mode: c_int) -> Result<Option<Self>> {
        static LOADS: AtomicU64 = AtomicU64::new(1);
        let file =
            rustix::fs::memfd_create(c"dlopen_vmo", MemfdFlags::CLOEXEC).map_err(status_of)?;
        let file = descriptors::copy_high(file.as_fd()).unwrap_or(file);
        let mut rest = image;
        while !rest.is_empty() {
            rest = &rest[retry_on_intr(|| rustix::io::write(&file, rest)).map_err(status_of)?..];
        }
        // glibc takes the same path for the same library, so each load spells the folder anew. A
        // debugger opens the path too, which rules out `self`.
        let serial = format!("{:b}", LOADS.fetch_add(1, Ordering::Relaxed));
        let detour = serial.replace('0', "/").replace('1', "./");
        let path = format!("/proc/{}/fd/{detour}{}", own_pid(), file.as_raw_fd());
        Ok(Self::open(&CString::new(path).or(Err(Status::INTERNAL))?, mode))
    }

    /// Leaves `reason` for `dlerror`. Only glibc can do that, so it is asked for a file of that name.
    pub fn report_failure(reason: &str) {
        let path = CString::new(format!("/dev/null/dlopen_vmo: {reason}")).unwrap_or_default();
        Self::open(&path, libc::RTLD_LAZY);
    }

    pub fn into_raw(self) -> *mut c_void {
        std::mem::ManuallyDrop::new(self).0
    }

    fn open(path: &CStr, mode: c_int) -> Option<Self> {
        // SAFETY: the path is a C string, and the program has asked for the library's code to run.
        let library = preserving_errno(|| unsafe { libc::dlopen(path.as_ptr(), mode) });
        (!library.is_null()).then(|| Self(library))
    }
}

impl Drop for Library {
    fn drop(&mut self) {
        // SAFETY: the reference is this value's own.
        unsafe { libc::dlclose(self.0) };
    }
}

/// The definition of a function that this library's own hides.
pub fn find_next(cache: &AtomicPtr<c_void>, name: &CStr) -> *mut c_void {
    // When only another library needs this one, it comes after glibc, and nothing is next.
    find(cache, name, &[libc::RTLD_NEXT, libc::RTLD_DEFAULT])
}

/// The definition of a function that the program's own calls reach.
pub fn find_first(cache: &AtomicPtr<c_void>, name: &CStr) -> *mut c_void {
    find(cache, name, &[libc::RTLD_DEFAULT])
}

/// Whether the program was linked with this library, so that its calls come here first.
pub fn precedes_glibc() -> bool {
    let first = find_first(&AtomicPtr::default(), c"thrd_create");
    super::image::addresses().contains(&(first.addr() as u64))
}

#[inline]
fn find(cache: &AtomicPtr<c_void>, name: &CStr, scopes: &[*mut c_void]) -> *mut c_void {
    if cache.load(Ordering::Relaxed).is_null() {
        // SAFETY: the name ends in a NUL.
        let mut found = scopes.iter().map(|&scope| unsafe { libc::dlsym(scope, name.as_ptr()) });
        cache.store(found.find(|it| !it.is_null()).unwrap_or_default(), Ordering::Relaxed);
    }
    cache.load(Ordering::Relaxed)
}

/// Takes the message that `dlerror` has for the program.
pub fn take_error() -> String {
    // SAFETY: the call has no preconditions, and its result is null or a C string.
    let message = unsafe { libc::dlerror().as_ref().map(|text| CStr::from_ptr(text)) };
    message.map(|message| message.to_string_lossy().into()).unwrap_or_default()
}
