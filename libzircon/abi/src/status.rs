//! `<zircon/status.h>`: the names of statuses.

use crate::*;

unsafe extern "C" {
    /// The name of a status, such as `"ZX_ERR_TIMED_OUT"`, or `"(UNKNOWN)"`. It is never freed.
    pub fn zx_status_get_string(status: zx_status_t) -> *const c_char;
}
