//! `<lib/fdio/fd.h>`: turning handles into descriptors, and back.

use crate::*;

unsafe extern "C" {
    /// Makes a descriptor of a channel, socket, VMO or debuglog. `handle` is always consumed.
    pub fn fdio_fd_create(handle: zx_handle_t, fd_out: *mut c_int) -> zx_status_t;

    /// Makes a new connection to the working directory.
    pub fn fdio_cwd_clone(out_handle: *mut zx_handle_t) -> zx_status_t;

    /// Makes a new handle to what `fd` refers to. The descriptor stays open.
    pub fn fdio_fd_clone(fd: c_int, out_handle: *mut zx_handle_t) -> zx_status_t;

    /// Closes `fd` and hands over its handle: `ZX_ERR_UNAVAILABLE` if that is still in use.
    pub fn fdio_fd_transfer(fd: c_int, out_handle: *mut zx_handle_t) -> zx_status_t;

    /// Closes `fd` and hands over its handle, or a new one if that is still in use.
    pub fn fdio_fd_transfer_or_clone(fd: c_int, out_handle: *mut zx_handle_t) -> zx_status_t;
}
