//! Facts about the machine, and its random numbers.

use crate::*;

/// Fills `buffer` with cryptographically secure random bytes.
pub fn cprng_draw(buffer: &mut [u8]) {
    // SAFETY: `buffer` is writable for its length.
    unsafe { sys::zx_cprng_draw(buffer.as_mut_ptr().cast(), buffer.len()) }
}

pub fn cprng_add_entropy(buffer: &[u8]) -> Result<(), Status> {
    // SAFETY: `buffer` is readable for its length.
    ok(unsafe { sys::zx_cprng_add_entropy(buffer.as_ptr().cast(), buffer.len()) })
}

pub fn system_get_page_size() -> u32 {
    // SAFETY: the call takes nothing.
    unsafe { sys::zx_system_get_page_size() }
}

pub fn system_get_dcache_line_size() -> u32 {
    // SAFETY: the call takes nothing.
    unsafe { sys::zx_system_get_dcache_line_size() }
}

pub fn system_get_num_cpus() -> u32 {
    // SAFETY: the call takes nothing.
    unsafe { sys::zx_system_get_num_cpus() }
}

pub fn system_get_physmem() -> u64 {
    // SAFETY: the call takes nothing.
    unsafe { sys::zx_system_get_physmem() }
}

pub fn system_get_version_string() -> &'static str {
    // SAFETY: the text is a constant of a library that is never unloaded.
    let text = unsafe {
        let view = sys::zx_system_get_version_string();
        std::slice::from_raw_parts(view.c_str.cast(), view.length)
    };
    str::from_utf8(text).unwrap_or_default()
}
