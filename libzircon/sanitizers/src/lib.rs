//! What libzircon and libfdio need in common to live beside the sanitizers and valgrind.

#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
#[path = "x86_64.rs"]
mod arch;
mod imports;
pub mod thread;

use std::ffi::CStr;

pub use arch::valgrind_request;
use rustix::mm::MprotectFlags;

const PAGE: usize = 4096;

const BYPASSED: [&CStr; 12] = [
    c"__tls_get_addr",
    c"bcmp",
    c"clock_gettime",
    c"memcmp",
    c"memcpy",
    c"memmove",
    c"memset",
    c"pthread_mutex_init",
    c"pthread_mutex_lock",
    c"pthread_mutex_trylock",
    c"pthread_mutex_unlock",
    c"strlen",
];

#[inline(always)]
pub fn has_thread_sanitizer() -> bool {
    weak!("__tsan_acquire", unsafe extern "C" fn(usize)).is_some()
}

#[inline]
pub fn has_address_sanitizer() -> bool {
    weak!("__asan_region_is_poisoned", unsafe extern "C" fn(u64, u64) -> u64).is_some()
}

pub fn has_valgrind() -> bool {
    const RUNNING_ON_VALGRIND: u64 = 0x1001;
    valgrind_request([RUNNING_ON_VALGRIND, 0, 0]) != 0
}

/// It comes before the library's own constructors.
#[used]
#[unsafe(link_section = ".init_array.00101")]
static ON_LOAD: extern "C" fn() = bypass_interceptors;

/// Binds the library that links this crate to glibc's own memory and mutex functions, where
/// ThreadSanitizer has put its interceptors in front.
///
/// The sanitizer sees none of the library's own locks, so each `memcpy` under one would look like a
/// race. And each mutex that it did see would order threads that have nothing to do with each other.
extern "C" fn bypass_interceptors() {
    if has_thread_sanitizer() {
        rebind_all();
    }
}

#[cold]
fn rebind_all() {
    // SAFETY: the name ends in a NUL, and nothing new is loaded.
    let glibc = unsafe { libc::dlopen(c"libc.so.6".as_ptr(), libc::RTLD_LAZY | libc::RTLD_NOLOAD) };
    for (name, slot) in imports::all().filter(|(name, _)| BYPASSED.contains(name)) {
        let page = slot.map_addr(|address| address - address % PAGE).cast();
        let access = MprotectFlags::READ | MprotectFlags::WRITE;
        // SAFETY: the slot gets a function of the type that it had, before the library has a caller.
        // Its page stays writable, as nothing says whether it shares that with ordinary data.
        unsafe {
            let function = glibc.as_mut().map(|glibc| libc::dlsym(glibc, name.as_ptr()));
            if let Some(function) = function.filter(|function| !function.is_null())
                && rustix::mm::mprotect(page, PAGE, access).is_ok()
            {
                slot.write_volatile(function);
            }
        }
    }
}
