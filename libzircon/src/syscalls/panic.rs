//! `__zx_panic`, behind the macros of `<zircon/assert.h>`.

#![allow(unsafe_code)]

use std::ffi::c_char;

use crate::host::arch::jump_to;

unsafe extern "C" {
    fn print_and_abort(format: *const c_char, ...) -> !;
}

/// A Rust library exports only what Rust defines, so this stands in front of the C function.
#[unsafe(naked)]
#[unsafe(no_mangle)]
unsafe extern "C" fn __zx_panic() -> ! {
    jump_to!(print_and_abort)
}
