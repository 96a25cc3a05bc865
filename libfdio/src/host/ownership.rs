//! Handles that cross between this library and the program.
//!
//! `zirconia run --leaks` takes a handle for the business of whoever made it, unless it is told.

use crate::prelude::*;

/// Gives a handle to the program, which is to close it.
pub fn give(handle: impl Into<Handle>) -> zx_handle_t {
    let raw = handle.into().into_raw();
    // SAFETY: the call only takes note.
    unsafe { zirconia_handle_assign(raw, true) };
    raw
}

/// Takes a handle from the program, perhaps for as long as the process lives.
///
/// # Safety
/// `raw` is the caller's to give away.
pub unsafe fn take(raw: zx_handle_t) -> Handle {
    // SAFETY: the caller's promise.
    unsafe {
        zirconia_handle_assign(raw, false);
        Handle::from_raw(raw)
    }
}
