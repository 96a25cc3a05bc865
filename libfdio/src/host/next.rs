//! Reaching the functions of glibc that this library stands in front of.

use std::ffi::c_long;
use std::sync::atomic::{AtomicBool, AtomicPtr};

use super::{arch, errno, set_errno};
use crate::prelude::*;

/// The definition of a name that comes after ours, looked up when first needed.
pub struct Next {
    name: &'static str,
    address: AtomicPtr<c_void>,
}

/// The address of the definition of `$name` that comes after ours.
macro_rules! address_of_next {
    ($name:expr) => {{
        // The optimizer does not know that `find_all` reads it.
        #[used]
        #[unsafe(link_section = "fdio_next")]
        static NEXT: $crate::host::next::Next = $crate::host::next::Next::new(concat!($name, "\0"));
        NEXT.address()
    }};
}
pub(crate) use address_of_next;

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
        let found = self.look_up();
        let address = if found.is_null() { missing as *mut c_void } else { found };
        self.address.store(address, Relaxed);
        address
    }

    fn look_up(&self) -> *mut c_void {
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
        set_errno(saved);
        found
    }
}

// The linker would export the two.
std::arch::global_asm!(".hidden __start_fdio_next, __stop_fdio_next");

/// For before a `dlopen`. A look-up takes the loader's lock, which that holds while a constructor
/// runs, and the constructor may wait for another thread.
pub fn find_all() {
    unsafe extern "C" {
        static __start_fdio_next: u8;
        static __stop_fdio_next: u8;
    }
    static IS_DONE: AtomicBool = AtomicBool::new(false);
    if IS_DONE.load(Relaxed) {
        return;
    }
    let [start, end] =
        [&raw const __start_fdio_next, &raw const __stop_fdio_next].map(<*const u8>::addr);
    let first = std::ptr::with_exposed_provenance::<Next>(start);
    // SAFETY: the linker marks both ends of the section, in which the macro puts nothing else.
    let all = unsafe { std::slice::from_raw_parts(first, (end - start) / size_of::<Next>()) };
    for next in all.iter().filter(|next| next.address.load(Relaxed).is_null()) {
        next.address.store(next.look_up(), Relaxed);
    }
    IS_DONE.store(true, Relaxed);
}

pub type Arguments = [usize; 6];

/// Makes a system call as glibc's `syscall` does.
///
/// # Safety
/// The arguments are what the call takes.
pub unsafe fn syscall(number: c_long, [a, b, c, d, e, f]: Arguments) -> c_long {
    let address = address_of_next!("syscall");
    type Signature = unsafe extern "C-unwind" fn(c_long, ...) -> c_long;
    // SAFETY: the caller's promise.
    unsafe { std::mem::transmute::<*mut c_void, Signature>(address)(number, a, b, c, d, e, f) }
}
