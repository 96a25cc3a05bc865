//! `<zircon/exception.h>`: the names of exceptions.

use crate::*;

unsafe extern "C" {
    /// The name of an exception type, such as `"ZX_EXCP_GENERAL"`, or `"(UNKNOWN)"`. It is never freed.
    pub fn zx_exception_get_string(exception: zx_excp_type_t) -> *const c_char;
}
