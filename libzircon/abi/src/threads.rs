//! `<zircon/threads.h>`: the Zircon side of libc's threads.

use crate::*;

unsafe extern "C" {
    /// The handle of a thread of this process. It is borrowed, and is closed when the thread ends.
    pub fn thrd_get_zx_handle(thread: c_ulong) -> zx_handle_t;
}
