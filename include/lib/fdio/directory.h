// Generated from libfdio/abi/src/fdio/directory.rs; do not edit.
//
// <lib/fdio/directory.h>: opening paths as channels and descriptors.

#ifndef LIB_FDIO_DIRECTORY_H_
#define LIB_FDIO_DIRECTORY_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <zircon/compiler.h>

#include <lib/fdio/fd.h>
#include <lib/fdio/fdio.h>
#include <unistd.h>
#include <zircon/types.h>

__BEGIN_CDECLS

// Sends `request` to the service at the absolute `path`, without waiting for an answer.
// Here and below, `request` is always consumed.
extern zx_status_t fdio_service_connect(const char *path, zx_handle_t request);

// Sends `request` to the service at `path` below the channel `directory`.
extern zx_status_t fdio_service_connect_at(zx_handle_t directory,
                                           const char *path,
                                           zx_handle_t request);

// Sends `request` to the service called `name` in `/svc`.
extern zx_status_t fdio_service_connect_by_name(const char *name, zx_handle_t request);

// Has the node at the absolute `path` served on `request`. `flags` are `fuchsia.io/Flags`.
extern zx_status_t fdio_open3(const char *path, uint64_t flags, zx_handle_t request);

// Has the node at `path` below the channel `directory` served on `request`.
extern zx_status_t fdio_open3_at(zx_handle_t directory,
                                 const char *path,
                                 uint64_t flags,
                                 zx_handle_t request);

// Opens `path` as a descriptor, and waits for the outcome.
extern zx_status_t fdio_open3_fd(const char *path, uint64_t flags, int *out_fd);

// Opens the relative `path` below `dir_fd` as a descriptor, and waits for the outcome.
extern zx_status_t fdio_open3_fd_at(int dir_fd, const char *path, uint64_t flags, int *out_fd);

// The older form of `fdio_open3`. In these four, `flags` are `fuchsia.io/OpenFlags`.
extern zx_status_t fdio_open(const char *path, uint32_t flags, zx_handle_t request);

extern zx_status_t fdio_open_at(zx_handle_t directory,
                                const char *path,
                                uint32_t flags,
                                zx_handle_t request);

extern zx_status_t fdio_open_fd(const char *path, uint32_t flags, int *out_fd);
extern zx_status_t fdio_open_fd_at(int dir_fd, const char *path, uint32_t flags, int *out_fd);

// Returns another connection to `node`, or `ZX_HANDLE_INVALID`.
extern zx_handle_t fdio_service_clone(zx_handle_t node);

// Has `node` served on `request` too.
extern zx_status_t fdio_service_clone_to(zx_handle_t node, zx_handle_t request);

__END_CDECLS

#endif  // LIB_FDIO_DIRECTORY_H_
