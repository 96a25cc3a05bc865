//! What `libzircon` exports for Zirconia's other libraries. No header declares it.

use crate::*;

/// The new program finds the caller's descriptor `source` at `target`.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct zirconia_exec_fd_t {
    pub source: c_int,
    pub target: c_int,
}

/// The new program gets `handle` from `zx_take_startup_handle(id)`.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct zirconia_exec_handle_t {
    pub id: u32,
    pub handle: zx_handle_t,
}

/// A Linux program, and everything that it starts with.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct zirconia_exec_t {
    pub path: *const c_char,
    pub argv: *const *const c_char,
    pub envp: *const *const c_char,
    pub fds: *const zirconia_exec_fd_t,
    pub num_fds: usize,
    pub handles: *const zirconia_exec_handle_t,
    pub num_handles: usize,
}

unsafe extern "C" {
    /// Makes a VMO that is the regular file `fd`, which must be open for reading and stays the
    /// caller's. The handle has `ZX_RIGHT_WRITE` if it is open for writing too.
    pub fn zirconia_vmo_from_file(fd: c_int, out: *mut zx_handle_t) -> zx_status_t;

    /// How many of the messages written to `channel` its peer has yet to read.
    pub fn zirconia_channel_backlog(channel: zx_handle_t, count: *mut u32) -> zx_status_t;

    /// Gives the caller a copy of the handle that the process `owner` knows as `handle`, just as a
    /// `fork` of that process would.
    pub fn zirconia_handle_import(
        owner: zx_koid_t,
        handle: zx_handle_t,
        out: *mut zx_handle_t,
    ) -> zx_status_t;

    /// Tells `zirconia run --leaks` that a handle has passed from a library to the program, which
    /// is then to close it, or the other way.
    pub fn zirconia_handle_assign(handle: zx_handle_t, is_the_programs: bool);

    /// From now on, each program that the calling process spawns has a process group of its own, so
    /// the signals of a terminal do not reach it.
    pub fn zirconia_detach_children();

    /// Starts a process from `zx_process_create` as a Linux program. The handles are always
    /// consumed. If the program cannot be run, the process ends.
    pub fn zirconia_process_exec(
        process: zx_handle_t,
        program: *const zirconia_exec_t,
    ) -> zx_status_t;
}
