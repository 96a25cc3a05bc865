// Generated from libfdio/abi/src/fdio/fd.rs; do not edit.
//
// <lib/fdio/fd.h>: turning handles into descriptors, and back.

#ifndef LIB_FDIO_FD_H_
#define LIB_FDIO_FD_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <zircon/compiler.h>

#include <zircon/types.h>

__BEGIN_CDECLS

// Makes a descriptor of a channel, socket, VMO or debuglog. `handle` is always consumed.
extern zx_status_t fdio_fd_create(zx_handle_t handle, int *fd_out);

// Makes a new connection to the working directory.
extern zx_status_t fdio_cwd_clone(zx_handle_t *out_handle);

// Makes a new handle to what `fd` refers to. The descriptor stays open.
extern zx_status_t fdio_fd_clone(int fd, zx_handle_t *out_handle);

// Closes `fd` and hands over its handle: `ZX_ERR_UNAVAILABLE` if that is still in use.
extern zx_status_t fdio_fd_transfer(int fd, zx_handle_t *out_handle);

// Closes `fd` and hands over its handle, or a new one if that is still in use.
extern zx_status_t fdio_fd_transfer_or_clone(int fd, zx_handle_t *out_handle);

__END_CDECLS

#endif  // LIB_FDIO_FD_H_
