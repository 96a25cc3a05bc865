//! `<lib/fdio/fdio.h>`: the objects behind descriptors.

use crate::*;

/// What a descriptor refers to. It is counted; `fdio_unsafe_release` gives up one reference.
pub struct fdio_t {
    _opaque: [u8; 0],
}

unsafe extern "C" {
    /// Wraps a channel, socket, VMO or debuglog. `handle` is always consumed.
    pub fn fdio_create(handle: zx_handle_t, out_io: *mut *mut fdio_t) -> zx_status_t;

    /// Makes an object that refuses every operation.
    pub fn fdio_default_create() -> *mut fdio_t;

    /// Makes an object that reads as empty and discards what is written.
    pub fn fdio_null_create() -> *mut fdio_t;

    /// Makes an object whose storage the caller may set up anew with `zxio_init`. The storage
    /// lasts as long as the object.
    pub fn fdio_zxio_create(out_storage: *mut *mut zxio_storage_t) -> *mut fdio_t;

    /// The zxio side of `io`, which lasts as long as `io` does.
    pub fn fdio_get_zxio(io: *mut fdio_t) -> *mut zxio_t;

    /// A descriptor for `fdio_null_create()`, or -1 with `errno` set.
    pub fn fdio_fd_create_null() -> c_int;

    /// Puts `io` at `fd`, or if that is negative at the first free number from `starting_fd`.
    /// Returns the number, or -1 with `errno` set. The caller's reference is always consumed.
    pub fn fdio_bind_to_fd(io: *mut fdio_t, fd: c_int, starting_fd: c_int) -> c_int;

    /// Closes `fd` and hands over its object: `ZX_ERR_UNAVAILABLE` if that is still in use.
    pub fn fdio_unbind_from_fd(fd: c_int, io_out: *mut *mut fdio_t) -> zx_status_t;

    /// Closes `fd` and hands over the channel behind it.
    pub fn fdio_get_service_handle(fd: c_int, out: *mut zx_handle_t) -> zx_status_t;

    /// How many descriptors are open, host ones included.
    pub fn fdio_currently_allocated_fd_count() -> usize;
}
