// Generated from libfdio/abi/src/zxio/calls.rs; do not edit.
//
// <lib/zxio/zxio.h>: I/O on any `zxio_t`, through its table of operations.

#ifndef LIB_ZXIO_ZXIO_H_
#define LIB_ZXIO_ZXIO_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <zircon/compiler.h>

#include <lib/zxio/types.h>
#include <zircon/types.h>

__BEGIN_CDECLS

// Sets `storage` up as the object for a channel, socket, VMO or debuglog, which is consumed.
extern zx_status_t zxio_create(zx_handle_t handle, zxio_storage_t *storage);

// Frees what `io` holds. Nothing else may be using it, then or later.
extern void zxio_destroy(zxio_t *io);

// Tells the other end that `io` is done with, and waits. It must still be destroyed.
extern zx_status_t zxio_close(zxio_t *io);

// Takes the handle out of `io`, which is then good only for destroying.
extern zx_status_t zxio_release(zxio_t *io, zx_handle_t *out_handle);

// Lends the handle behind `io`.
extern zx_status_t zxio_borrow(zxio_t *io, zx_handle_t *out_handle);

// Makes another handle to the same thing.
extern zx_status_t zxio_clone(zxio_t *io, zx_handle_t *out_handle);

// Blocks until one of `signals` holds.
extern zx_status_t zxio_wait_one(zxio_t *io,
                                 zxio_signals_t signals,
                                 zx_time_t deadline,
                                 zxio_signals_t *out_observed);

// Says which signals of which borrowed handle stand for `zxio_signals`.
extern void zxio_wait_begin(zxio_t *io,
                            zxio_signals_t zxio_signals,
                            zx_handle_t *out_handle,
                            zx_signals_t *out_zx_signals);

// Translates back the signals that such a wait observed.
extern void zxio_wait_end(zxio_t *io, zx_signals_t zx_signals, zxio_signals_t *out_zxio_signals);

// The reads and writes never block on a socket: they give `ZX_ERR_SHOULD_WAIT`. Those that end
// in `_at` leave the position alone.
extern zx_status_t zxio_read(zxio_t *io,
                             void *buffer,
                             size_t capacity,
                             zxio_flags_t flags,
                             size_t *out_actual);

extern zx_status_t zxio_read_at(zxio_t *io,
                                zx_off_t offset,
                                void *buffer,
                                size_t capacity,
                                zxio_flags_t flags,
                                size_t *out_actual);

extern zx_status_t zxio_write(zxio_t *io,
                              const void *buffer,
                              size_t capacity,
                              zxio_flags_t flags,
                              size_t *out_actual);

extern zx_status_t zxio_write_at(zxio_t *io,
                                 zx_off_t offset,
                                 const void *buffer,
                                 size_t capacity,
                                 zxio_flags_t flags,
                                 size_t *out_actual);

extern zx_status_t zxio_readv(zxio_t *io,
                              const zx_iovec_t *vector,
                              size_t vector_count,
                              zxio_flags_t flags,
                              size_t *out_actual);

extern zx_status_t zxio_readv_at(zxio_t *io,
                                 zx_off_t offset,
                                 const zx_iovec_t *vector,
                                 size_t vector_count,
                                 zxio_flags_t flags,
                                 size_t *out_actual);

extern zx_status_t zxio_writev(zxio_t *io,
                               const zx_iovec_t *vector,
                               size_t vector_count,
                               zxio_flags_t flags,
                               size_t *out_actual);

extern zx_status_t zxio_writev_at(zxio_t *io,
                                  zx_off_t offset,
                                  const zx_iovec_t *vector,
                                  size_t vector_count,
                                  zxio_flags_t flags,
                                  size_t *out_actual);

// Moves the position, and reports its distance from the start.
extern zx_status_t zxio_seek(zxio_t *io,
                             zxio_seek_origin_t start,
                             int64_t offset,
                             size_t *out_offset);

// Fills in the attributes that `inout_attr->has` asks for, and says there which it could.
extern zx_status_t zxio_attr_get(zxio_t *io, zxio_node_attributes_t *inout_attr);

// Changes the attributes that `attr->has` marks.
extern zx_status_t zxio_attr_set(zxio_t *io, const zxio_node_attributes_t *attr);

extern zx_status_t zxio_sync(zxio_t *io);
extern zx_status_t zxio_truncate(zxio_t *io, uint64_t length);
extern zx_status_t zxio_flags_get(zxio_t *io, uint64_t *out_flags);
extern zx_status_t zxio_flags_set(zxio_t *io, uint64_t flags);
extern zx_status_t zxio_vmo_get(zxio_t *io, zxio_vmo_flags_t flags, zx_handle_t *out_vmo);
extern zx_status_t zxio_get_read_buffer_available(zxio_t *io, size_t *out_available);
extern zx_status_t zxio_isatty(zxio_t *io, bool *tty);

__END_CDECLS

#endif  // LIB_ZXIO_ZXIO_H_
