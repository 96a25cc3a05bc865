// Generated from libfdio/abi/src/fdio/io.rs; do not edit.
//
// <lib/fdio/io.h>: waiting on descriptors, pipes, and files as VMOs.

#ifndef LIB_FDIO_IO_H_
#define LIB_FDIO_IO_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <zircon/compiler.h>

#include <lib/fdio/limits.h>
#include <lib/fdio/processargs.h>
#include <limits.h>
#include <poll.h>
#include <unistd.h>
#include <zircon/types.h>

__BEGIN_CDECLS

// The events are `poll`'s: `POLLIN`, `POLLOUT`, `POLLERR` and `POLLRDHUP`.
#define FDIO_EVT_READABLE 1

#define FDIO_EVT_WRITABLE 4
#define FDIO_EVT_ERROR 8
#define FDIO_EVT_PEER_CLOSED 8192
#define FDIO_EVT_ALL 8205

// Waits until one of `events` holds for `fd`. `pending` may be null.
extern zx_status_t fdio_wait_fd(int fd, uint32_t events, uint32_t *pending, zx_time_t deadline);

// Makes a descriptor that polls as readable on `signals_in` and writable on `signals_out`.
// Unless `shared_handle` is set, it owns `handle`. Returns -1 with `errno` set on failure.
extern int fdio_handle_fd(zx_handle_t handle,
                          zx_signals_t signals_in,
                          zx_signals_t signals_out,
                          bool shared_handle);

// Makes a socket, with one end as a descriptor and the other as a handle.
extern zx_status_t fdio_pipe_half(int *out_fd, zx_handle_t *out_handle);

// Makes a channel, with one end as a descriptor that can only be cloned and transferred.
extern zx_status_t fdio_transferable_fd(int *out_fd, zx_handle_t *out_handle);

// The file's content as a read-only VMO: a clone if there can be one, and otherwise a copy.
extern zx_status_t fdio_get_vmo_copy(int fd, zx_handle_t *out_vmo);

// A read-only, copy-on-write child of the file's VMO.
extern zx_status_t fdio_get_vmo_clone(int fd, zx_handle_t *out_vmo);

// A read-only handle to the very VMO that holds the file.
extern zx_status_t fdio_get_vmo_exact(int fd, zx_handle_t *out_vmo);

// Like `fdio_get_vmo_clone`, with `ZX_RIGHT_EXECUTE`.
extern zx_status_t fdio_get_vmo_exec(int fd, zx_handle_t *out_vmo);

__END_CDECLS

#endif  // LIB_FDIO_IO_H_
