//! Calling another library's definition of a function, which is found when it is first needed.
//!
//! Finding one takes the loader's lock. A thread that is running a library's constructor holds that,
//! and may be waiting for the caller. So all are found before the program has a second thread.

#![allow(unsafe_code)]

use std::ffi::{CStr, c_void};
use std::sync::atomic::{AtomicBool, AtomicPtr, Ordering};
use std::{ptr, slice};

use crate::host::preserving_errno;

type Find = fn(&AtomicPtr<c_void>, &CStr) -> *mut c_void;

pub struct Definition {
    name: &'static CStr,
    find: Find,
    address: AtomicPtr<c_void>,
}

/// Calls the definition of a function that `$find` picks.
macro_rules! call_found {
    ($find:ident, $name:literal, fn($($argument:ident: $type:ty),* $(,)?) -> $output:ty) => {{
        use $crate::syscalls::onward::Definition;
        // The optimizer does not know that `find_all` reads it.
        #[used]
        #[unsafe(link_section = "zirconia_onward")]
        static DEFINITION: Definition = Definition::new($name, $crate::host::library::$find);
        let address = DEFINITION.address();
        // SAFETY: that definition has this signature, and gets what the program passed.
        unsafe { std::mem::transmute::<*mut c_void, unsafe extern "C-unwind" fn($($type),*) -> $output>(address)($($argument),*) }
    }};
}

/// Calls the definition of a function that this library's own hides.
macro_rules! next {
    ($($call:tt)*) => { $crate::syscalls::onward::call_found!(find_next, $($call)*) };
}

/// Calls a function as the program would, and so through a sanitizer if there is one.
macro_rules! first {
    ($($call:tt)*) => { $crate::syscalls::onward::call_found!(find_first, $($call)*) };
}
pub(super) use {call_found, first, next};

impl Definition {
    pub const fn new(name: &'static CStr, find: Find) -> Self {
        Self { name, find, address: AtomicPtr::new(ptr::null_mut()) }
    }

    #[inline]
    pub fn address(&self) -> *mut c_void {
        let known = self.address.load(Ordering::Relaxed);
        if known.is_null() { (self.find)(&self.address, self.name) } else { known }
    }
}

// The linker would export the two.
std::arch::global_asm!(".hidden __start_zirconia_onward, __stop_zirconia_onward");

/// For when the program is about to start a thread.
pub fn find_all() {
    unsafe extern "C" {
        static __start_zirconia_onward: u8;
        static __stop_zirconia_onward: u8;
    }
    static IS_DONE: AtomicBool = AtomicBool::new(false);
    if IS_DONE.swap(true, Ordering::Relaxed) {
        return;
    }
    let [start, end] = [&raw const __start_zirconia_onward, &raw const __stop_zirconia_onward];
    let first = ptr::with_exposed_provenance::<Definition>(start.addr());
    // SAFETY: the linker marks both ends of the section, in which `call_found` puts nothing else.
    let all = unsafe {
        slice::from_raw_parts(first, (end.addr() - start.addr()) / size_of::<Definition>())
    };
    preserving_errno(|| all.iter().for_each(|definition| _ = definition.address()));
}
