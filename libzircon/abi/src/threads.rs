//! `<zircon/threads.h>`: the Zircon side of libc's threads.

use crate::*;

/// What a thread makes other threads with. The process must be its own, and glibc finds the stacks
/// their memory without these VMARs.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct thrd_zx_create_handles_t {
    pub process: zx_handle_t,
    pub machine_stack_vmar: zx_handle_t,
    pub security_stack_vmar: zx_handle_t,
    pub thread_block_vmar: zx_handle_t,
}

unsafe extern "C" {
    /// The handle of a thread of this process. It is borrowed, and is closed when the thread ends.
    pub fn thrd_get_zx_handle(thread: c_ulong) -> zx_handle_t;
    /// Returns the earlier handles. All are borrowed, and a new thread starts with its creator's.
    pub fn thrd_set_zx_create_handles(
        handles: thrd_zx_create_handles_t,
    ) -> thrd_zx_create_handles_t;
    pub fn thrd_get_zx_create_handles() -> thrd_zx_create_handles_t;
    /// The same for the process alone.
    pub fn thrd_set_zx_process(process: zx_handle_t) -> zx_handle_t;
    pub fn thrd_get_zx_process() -> zx_handle_t;
}
