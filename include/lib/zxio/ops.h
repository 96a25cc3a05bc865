// Generated from libfdio/abi/src/zxio/ops.rs; do not edit.
//
// <lib/zxio/ops.h>: the table that gives a `zxio_t` its behaviour.

#ifndef LIB_ZXIO_OPS_H_
#define LIB_ZXIO_OPS_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <zircon/compiler.h>

#include <lib/zxio/types.h>
#include <lib/zxio/zxio.h>
#include <stdarg.h>
#include <sys/socket.h>
#include <zircon/types.h>

typedef struct sockaddr zxio_sockaddr_t;
typedef struct msghdr zxio_msghdr_t;

__BEGIN_CDECLS

typedef struct zxio_ops zxio_ops_t;

// One function for each operation. Start from a copy of `zxio_default_ops`, and replace some.
// An operation with an `out_code` stores an `errno` value there, or zero.
struct zxio_ops {
  void (*destroy)(zxio_t *io);
  zx_status_t (*close)(zxio_t *io);
  zx_status_t (*release)(zxio_t *io, zx_handle_t *out_handle);
  zx_status_t (*borrow)(zxio_t *io, zx_handle_t *out_handle);
  zx_status_t (*clone)(zxio_t *io, zx_handle_t *out_handle);
  void (*wait_begin)(zxio_t *io,
                     zxio_signals_t zxio_signals,
                     zx_handle_t *out_handle,
                     zx_signals_t *out_zx_signals);
  void (*wait_end)(zxio_t *io, zx_signals_t zx_signals, zxio_signals_t *out_zxio_signals);
  zx_status_t (*sync)(zxio_t *io);
  zx_status_t (*attr_get)(zxio_t *io, zxio_node_attributes_t *inout_attr);
  zx_status_t (*attr_set)(zxio_t *io, const zxio_node_attributes_t *attr);
  zx_status_t (*readv)(zxio_t *io,
                       const zx_iovec_t *vector,
                       size_t vector_count,
                       zxio_flags_t flags,
                       size_t *out_actual);
  zx_status_t (*readv_at)(zxio_t *io,
                          zx_off_t offset,
                          const zx_iovec_t *vector,
                          size_t vector_count,
                          zxio_flags_t flags,
                          size_t *out_actual);
  zx_status_t (*writev)(zxio_t *io,
                        const zx_iovec_t *vector,
                        size_t vector_count,
                        zxio_flags_t flags,
                        size_t *out_actual);
  zx_status_t (*writev_at)(zxio_t *io,
                           zx_off_t offset,
                           const zx_iovec_t *vector,
                           size_t vector_count,
                           zxio_flags_t flags,
                           size_t *out_actual);
  zx_status_t (*seek)(zxio_t *io, zxio_seek_origin_t start, int64_t offset, size_t *out_offset);
  zx_status_t (*truncate)(zxio_t *io, uint64_t length);
  zx_status_t (*flags_get)(zxio_t *io, uint64_t *out_flags);
  zx_status_t (*flags_set)(zxio_t *io, uint64_t flags);
  zx_status_t (*vmo_get)(zxio_t *io, zxio_vmo_flags_t flags, zx_handle_t *out_vmo);
  zx_status_t (*on_mapped)(zxio_t *io, void *address);
  zx_status_t (*get_read_buffer_available)(zxio_t *io, size_t *out_available);
  zx_status_t (*shutdown)(zxio_t *io, zxio_shutdown_options_t options, int16_t *out_code);
  zx_status_t (*unlink)(zxio_t *io, const char *name, size_t name_len, int flags);
  zx_status_t (*token_get)(zxio_t *io, zx_handle_t *out_token);
  zx_status_t (*rename)(zxio_t *io,
                        const char *src_path,
                        size_t src_path_len,
                        zx_handle_t dst_token,
                        const char *dst_path,
                        size_t dst_path_len);
  zx_status_t (*link)(zxio_t *io,
                      const char *src_path,
                      size_t src_path_len,
                      zx_handle_t dst_token,
                      const char *dst_path,
                      size_t dst_path_len);
  zx_status_t (*link_into)(zxio_t *io,
                           zx_handle_t dst_token,
                           const char *dst_path,
                           size_t dst_path_len);
  zx_status_t (*dirent_iterator_init)(zxio_t *io, zxio_dirent_iterator_t *iterator);
  zx_status_t (*dirent_iterator_next)(zxio_t *io,
                                      zxio_dirent_iterator_t *iterator,
                                      zxio_dirent_t *inout_entry);
  zx_status_t (*dirent_iterator_rewind)(zxio_t *io, zxio_dirent_iterator_t *iterator);
  void (*dirent_iterator_destroy)(zxio_t *io, zxio_dirent_iterator_t *iterator);
  zx_status_t (*isatty)(zxio_t *io, bool *tty);
  zx_status_t (*get_window_size)(zxio_t *io, uint32_t *width, uint32_t *height);
  zx_status_t (*set_window_size)(zxio_t *io, uint32_t width, uint32_t height);
  zx_status_t (*advisory_lock)(zxio_t *io, zxio_advisory_lock_req_t *request);
  zx_status_t (*watch_directory)(zxio_t *io,
                                 zxio_watch_directory_cb callback,
                                 zx_time_t deadline,
                                 void *context);
  zx_status_t (*bind)(zxio_t *io, const zxio_sockaddr_t *addr, socklen_t addrlen, int16_t *out_code);
  zx_status_t (*connect)(zxio_t *io,
                         const zxio_sockaddr_t *addr,
                         socklen_t addrlen,
                         int16_t *out_code);
  zx_status_t (*listen)(zxio_t *io, int backlog, int16_t *out_code);
  zx_status_t (*accept)(zxio_t *io,
                        zxio_sockaddr_t *addr,
                        socklen_t *addrlen,
                        zxio_storage_t *out_storage,
                        int16_t *out_code);
  zx_status_t (*getsockname)(zxio_t *io,
                             zxio_sockaddr_t *addr,
                             socklen_t *addrlen,
                             int16_t *out_code);
  zx_status_t (*getpeername)(zxio_t *io,
                             zxio_sockaddr_t *addr,
                             socklen_t *addrlen,
                             int16_t *out_code);
  zx_status_t (*getsockopt)(zxio_t *io,
                            int level,
                            int optname,
                            void *optval,
                            socklen_t *optlen,
                            int16_t *out_code);
  zx_status_t (*setsockopt)(zxio_t *io,
                            int level,
                            int optname,
                            const void *optval,
                            socklen_t optlen,
                            zx_handle_t access_token,
                            int16_t *out_code);
  zx_status_t (*recvmsg)(zxio_t *io,
                         zxio_msghdr_t *msg,
                         int flags,
                         size_t *out_actual,
                         int16_t *out_code);
  zx_status_t (*sendmsg)(zxio_t *io,
                         const zxio_msghdr_t *msg,
                         int flags,
                         size_t *out_actual,
                         int16_t *out_code);
  zx_status_t (*ioctl)(zxio_t *io, int request, int16_t *out_code, va_list arguments);
  zx_status_t (*read_link)(zxio_t *io, const uint8_t **out_target, size_t *out_target_len);
  zx_status_t (*create_symlink)(zxio_t *io,
                                const char *name,
                                size_t name_len,
                                const uint8_t *target,
                                size_t target_len,
                                zxio_storage_t *storage);
  zx_status_t (*xattr_list)(zxio_t *io, zxio_xattr_list_cb callback, void *context);
  zx_status_t (*xattr_get)(zxio_t *io,
                           const uint8_t *name,
                           size_t name_len,
                           zxio_xattr_get_cb callback,
                           void *context);
  zx_status_t (*xattr_set)(zxio_t *io,
                           const uint8_t *name,
                           size_t name_len,
                           const uint8_t *value,
                           size_t value_len,
                           zxio_xattr_set_mode_t mode);
  zx_status_t (*xattr_remove)(zxio_t *io, const uint8_t *name, size_t name_len);
  zx_status_t (*open)(zxio_t *io,
                      const char *path,
                      size_t path_len,
                      zxio_open_flags_t flags,
                      const zxio_open_options_t *options,
                      zxio_storage_t *storage);
  zx_status_t (*allocate)(zxio_t *io, uint64_t offset, uint64_t len, zxio_allocate_mode_t mode);
  zx_status_t (*enable_verity)(zxio_t *io, const zxio_fsverity_descriptor_t *descriptor);
};

// Makes `io` an object that behaves as `ops` says. The table must outlive it.
extern void zxio_init(zxio_t *io, const zxio_ops_t *ops);

extern const zxio_ops_t *zxio_get_ops(zxio_t *io);

__END_CDECLS

#endif  // LIB_ZXIO_OPS_H_
