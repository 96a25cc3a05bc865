//! `<lib/fdio/unsafe.h>`: waiting on descriptors from a loop that waits on handles.

use crate::*;

unsafe extern "C" {
    /// Takes a reference to the object behind `fd`. Returns null if the descriptor is not open.
    pub fn fdio_unsafe_fd_to_io(fd: c_int) -> *mut fdio_t;

    /// Gives up a reference.
    pub fn fdio_unsafe_release(io: *mut fdio_t);

    /// The channel behind `io`, borrowed, or `ZX_HANDLE_INVALID`.
    pub fn fdio_unsafe_borrow_channel(io: *mut fdio_t) -> zx_handle_t;

    /// Says which signals of which handle stand for the `poll` bits in `events`. The handle is
    /// borrowed from `io`, and is `ZX_HANDLE_INVALID` if `io` cannot be waited on.
    pub fn fdio_unsafe_wait_begin(
        io: *mut fdio_t,
        events: u32,
        handle_out: *mut zx_handle_t,
        signals_out: *mut zx_signals_t,
    );

    /// Turns the signals that such a wait observed into `poll` bits.
    pub fn fdio_unsafe_wait_end(io: *mut fdio_t, signals: zx_signals_t, events_out: *mut u32);
}
