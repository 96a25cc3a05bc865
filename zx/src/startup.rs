//! The handles that a process starts with.

use crate::*;

/// Labels a startup handle: a `PA_*` kind and its argument, as the C macro `PA_HND` does.
pub const fn handle_id(kind: u32, argument: u16) -> u32 {
    (kind & 0xff) | ((argument as u32) << 16)
}

/// Hands over the startup handle labelled `id`, once.
pub fn take_startup_handle(id: u32) -> Option<Handle> {
    // SAFETY: the kernel gives each startup handle out once, so nothing else owns it.
    let handle = unsafe { Handle::from_raw(sys::zx_take_startup_handle(id)) };
    (!handle.is_invalid()).then_some(handle)
}

pub fn process_self() -> Unowned<'static, Process> {
    // SAFETY: the handle is open for as long as the process lives.
    unsafe { Unowned::from_raw_handle(sys::zx_process_self()) }
}

pub fn vmar_root_self() -> Unowned<'static, Vmar> {
    // SAFETY: the handle is open for as long as the process lives.
    unsafe { Unowned::from_raw_handle(sys::zx_vmar_root_self()) }
}

/// The job for new processes. It is invalid if the parent gave none.
pub fn job_default() -> Unowned<'static, Job> {
    // SAFETY: the handle is open for as long as the process lives.
    unsafe { Unowned::from_raw_handle(sys::zx_job_default()) }
}

/// The process's UTC clock. It is invalid if the parent gave none.
pub fn utc_clock() -> Unowned<'static, Clock> {
    // SAFETY: only `zx_utc_reference_swap` could close the handle, and that is unsafe.
    unsafe { Unowned::from_raw_handle(sys::zx_utc_reference_get()) }
}

/// Lends the calling thread's handle, which closes when the thread ends.
pub fn with_thread_self<R>(use_it: impl FnOnce(&Thread) -> R) -> R {
    // SAFETY: the thread cannot end during the call.
    use_it(&*unsafe { Unowned::from_raw_handle(sys::zx_thread_self()) })
}
