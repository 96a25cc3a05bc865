// Generated from libfdio/abi/src/fdio/unsafe.rs; do not edit.
//
// <lib/fdio/unsafe.h>: waiting on descriptors from a loop that waits on handles.

#ifndef LIB_FDIO_UNSAFE_H_
#define LIB_FDIO_UNSAFE_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <zircon/compiler.h>

#include <lib/fdio/fdio.h>
#include <zircon/types.h>

__BEGIN_CDECLS

// Takes a reference to the object behind `fd`. Returns null if the descriptor is not open.
extern fdio_t *fdio_unsafe_fd_to_io(int fd);

// Gives up a reference.
extern void fdio_unsafe_release(fdio_t *io);

// The channel behind `io`, borrowed, or `ZX_HANDLE_INVALID`.
extern zx_handle_t fdio_unsafe_borrow_channel(fdio_t *io);

// Says which signals of which handle stand for the `poll` bits in `events`. The handle is
// borrowed from `io`, and is `ZX_HANDLE_INVALID` if `io` cannot be waited on.
extern void fdio_unsafe_wait_begin(fdio_t *io,
                                   uint32_t events,
                                   zx_handle_t *handle_out,
                                   zx_signals_t *signals_out);

// Turns the signals that such a wait observed into `poll` bits.
extern void fdio_unsafe_wait_end(fdio_t *io, zx_signals_t signals, uint32_t *events_out);

__END_CDECLS

#endif  // LIB_FDIO_UNSAFE_H_
