//! `<lib/fdio/io.h>`: waiting on descriptors, pipes, and files as VMOs.

use crate::*;

/// The events are `poll`'s: `POLLIN`, `POLLOUT`, `POLLERR` and `POLLRDHUP`.
pub const FDIO_EVT_READABLE: c_int = 0x1;
pub const FDIO_EVT_WRITABLE: c_int = 0x4;
pub const FDIO_EVT_ERROR: c_int = 0x8;
pub const FDIO_EVT_PEER_CLOSED: c_int = 0x2000;
pub const FDIO_EVT_ALL: c_int = 0x200d;

unsafe extern "C" {
    /// Waits until one of `events` holds for `fd`. `pending` may be null.
    pub fn fdio_wait_fd(
        fd: c_int,
        events: u32,
        pending: *mut u32,
        deadline: zx_time_t,
    ) -> zx_status_t;

    /// Makes a descriptor that polls as readable on `signals_in` and writable on `signals_out`.
    /// Unless `shared_handle` is set, it owns `handle`. Returns -1 with `errno` set on failure.
    pub fn fdio_handle_fd(
        handle: zx_handle_t,
        signals_in: zx_signals_t,
        signals_out: zx_signals_t,
        shared_handle: bool,
    ) -> c_int;

    /// Makes a socket, with one end as a descriptor and the other as a handle.
    pub fn fdio_pipe_half(out_fd: *mut c_int, out_handle: *mut zx_handle_t) -> zx_status_t;

    /// Makes a channel, with one end as a descriptor that can only be cloned and transferred.
    pub fn fdio_transferable_fd(out_fd: *mut c_int, out_handle: *mut zx_handle_t) -> zx_status_t;

    /// The file's content as a read-only VMO: a clone if there can be one, and otherwise a copy.
    pub fn fdio_get_vmo_copy(fd: c_int, out_vmo: *mut zx_handle_t) -> zx_status_t;

    /// A read-only, copy-on-write child of the file's VMO.
    pub fn fdio_get_vmo_clone(fd: c_int, out_vmo: *mut zx_handle_t) -> zx_status_t;

    /// A read-only handle to the very VMO that holds the file.
    pub fn fdio_get_vmo_exact(fd: c_int, out_vmo: *mut zx_handle_t) -> zx_status_t;

    /// Like `fdio_get_vmo_clone`, with `ZX_RIGHT_EXECUTE`.
    pub fn fdio_get_vmo_exec(fd: c_int, out_vmo: *mut zx_handle_t) -> zx_status_t;
}
