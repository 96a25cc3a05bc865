// Generated from libfdio/abi/src/fdio/object.rs; do not edit.
//
// <lib/fdio/fdio.h>: the objects behind descriptors.

#ifndef LIB_FDIO_FDIO_H_
#define LIB_FDIO_FDIO_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <zircon/compiler.h>

#include <lib/zxio/types.h>
#include <unistd.h>
#include <zircon/types.h>

__BEGIN_CDECLS

// What a descriptor refers to. It is counted; `fdio_unsafe_release` gives up one reference.
typedef struct fdio fdio_t;

// Wraps a channel, socket, VMO or debuglog. `handle` is always consumed.
extern zx_status_t fdio_create(zx_handle_t handle, fdio_t **out_io);

// Makes an object that refuses every operation.
extern fdio_t *fdio_default_create(void);

// Makes an object that reads as empty and discards what is written.
extern fdio_t *fdio_null_create(void);

// Makes an object whose storage the caller may set up anew with `zxio_init`. The storage
// lasts as long as the object.
extern fdio_t *fdio_zxio_create(zxio_storage_t **out_storage);

// The zxio side of `io`, which lasts as long as `io` does.
extern zxio_t *fdio_get_zxio(fdio_t *io);

// A descriptor for `fdio_null_create()`, or -1 with `errno` set.
extern int fdio_fd_create_null(void);

// Puts `io` at `fd`, or if that is negative at the first free number from `starting_fd`.
// Returns the number, or -1 with `errno` set. The caller's reference is always consumed.
extern int fdio_bind_to_fd(fdio_t *io, int fd, int starting_fd);

// Closes `fd` and hands over its object: `ZX_ERR_UNAVAILABLE` if that is still in use.
extern zx_status_t fdio_unbind_from_fd(int fd, fdio_t **io_out);

// Closes `fd` and hands over the channel behind it.
extern zx_status_t fdio_get_service_handle(int fd, zx_handle_t *out);

// How many descriptors are open, host ones included.
extern size_t fdio_currently_allocated_fd_count(void);

__END_CDECLS

#endif  // LIB_FDIO_FDIO_H_
