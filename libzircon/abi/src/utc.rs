//! `<zircon/utc.h>`: the clock that a process takes for UTC.

use crate::*;

unsafe extern "C" {
    /// The process's UTC clock, or `ZX_HANDLE_INVALID` if it has none. The handle is borrowed.
    pub fn zx_utc_reference_get() -> zx_handle_t;
    /// Replaces the UTC clock with a readable clock, or with none, and hands over the old one. The
    /// new handle is always consumed.
    pub fn zx_utc_reference_swap(
        new_utc_reference: zx_handle_t,
        prev_utc_reference_out: *mut zx_handle_t,
    ) -> zx_status_t;
}
