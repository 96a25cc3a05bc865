//! `<lib/fdio/private.h>`: an older helper for paths.

use crate::*;

unsafe extern "C" {
    /// Writes `path` without `.`, `..` and spare slashes to `out`, which has `PATH_MAX` bytes.
    /// `is_dir` says whether the way that it was written makes it a directory.
    pub fn __fdio_cleanpath(
        path: *const c_char,
        out: *mut c_char,
        outlen: *mut usize,
        is_dir: *mut bool,
    ) -> zx_status_t;
}
