//! `<lib/fdio/watcher.h>`: following the entries of a directory.

use crate::*;

/// An entry is there: from the start, or newly.
pub const WATCH_EVENT_ADD_FILE: c_int = 1;
pub const WATCH_EVENT_REMOVE_FILE: c_int = 2;
/// Every entry that was there from the start has been reported.
pub const WATCH_EVENT_WAITING: c_int = 3;

pub type watchdir_func_t = Option<
    unsafe extern "C" fn(
        dirfd: c_int,
        event: c_int,
        name: *const c_char,
        cookie: *mut c_void,
    ) -> zx_status_t,
>;

unsafe extern "C" {
    /// Calls `callback` for each event, until `deadline` or until it returns something other than
    /// `ZX_OK`, which is then the result.
    pub fn fdio_watch_directory(
        dirfd: c_int,
        callback: watchdir_func_t,
        deadline: zx_time_t,
        cookie: *mut c_void,
    ) -> zx_status_t;
}
