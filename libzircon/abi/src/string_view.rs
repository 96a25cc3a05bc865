//! `<zircon/string_view.h>`: text that is not owned and need not end in a NUL.

use crate::*;

/// cbindgen:ignore
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct zx_string_view_t {
    pub c_str: *const c_char,
    pub length: usize,
}
