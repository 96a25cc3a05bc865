//! `<zircon/process.h>`: the handles that a process starts with.

use crate::*;

unsafe extern "C" {
    /// The calling thread. The handle is borrowed, and is closed when the thread ends.
    pub fn zx_thread_self() -> zx_handle_t;
    /// The calling process. The handle is borrowed.
    pub fn zx_process_self() -> zx_handle_t;
    /// The address space of the calling process. The handle is borrowed.
    pub fn zx_vmar_root_self() -> zx_handle_t;
    /// The job for new processes, if the parent gave one. The handle is borrowed.
    pub fn zx_job_default() -> zx_handle_t;
    /// Hands over the startup handle labelled `hnd_info`, once.
    pub fn zx_take_startup_handle(hnd_info: u32) -> zx_handle_t;
}
