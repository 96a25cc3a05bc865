// Generated from libfdio/abi/src/zxio/null.rs; do not edit.
//
// <lib/zxio/null.h>: the operations of an object that does nothing.

#ifndef LIB_ZXIO_NULL_H_
#define LIB_ZXIO_NULL_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <zircon/compiler.h>

#include <lib/zxio/ops.h>

__BEGIN_CDECLS

// Makes `io` an object with `zxio_default_ops`.
extern zx_status_t zxio_default_init(zxio_t *io);

// Makes `io` an object that reads as empty and discards what is written.
extern zx_status_t zxio_null_init(zxio_t *io);

// The defaults. Reads, writes and seeks give `ZX_ERR_WRONG_TYPE`, socket calls the code
// `ENOTSOCK`, and most of the rest `ZX_ERR_NOT_SUPPORTED`.
extern void zxio_default_destroy(zxio_t *io);

extern zx_status_t zxio_default_close(zxio_t *io);
extern zx_status_t zxio_default_release(zxio_t *io, zx_handle_t *out_handle);
extern zx_status_t zxio_default_borrow(zxio_t *io, zx_handle_t *out_handle);
extern zx_status_t zxio_default_clone(zxio_t *io, zx_handle_t *out_handle);

extern void zxio_default_wait_begin(zxio_t *io,
                                    zxio_signals_t zxio_signals,
                                    zx_handle_t *out_handle,
                                    zx_signals_t *out_zx_signals);

extern void zxio_default_wait_end(zxio_t *io,
                                  zx_signals_t zx_signals,
                                  zxio_signals_t *out_zxio_signals);

extern zx_status_t zxio_default_sync(zxio_t *io);
extern zx_status_t zxio_default_attr_get(zxio_t *io, zxio_node_attributes_t *inout_attr);
extern zx_status_t zxio_default_attr_set(zxio_t *io, const zxio_node_attributes_t *attr);

extern zx_status_t zxio_default_readv(zxio_t *io,
                                      const zx_iovec_t *vector,
                                      size_t vector_count,
                                      zxio_flags_t flags,
                                      size_t *out_actual);

extern zx_status_t zxio_default_readv_at(zxio_t *io,
                                         zx_off_t offset,
                                         const zx_iovec_t *vector,
                                         size_t vector_count,
                                         zxio_flags_t flags,
                                         size_t *out_actual);

extern zx_status_t zxio_default_writev(zxio_t *io,
                                       const zx_iovec_t *vector,
                                       size_t vector_count,
                                       zxio_flags_t flags,
                                       size_t *out_actual);

extern zx_status_t zxio_default_writev_at(zxio_t *io,
                                          zx_off_t offset,
                                          const zx_iovec_t *vector,
                                          size_t vector_count,
                                          zxio_flags_t flags,
                                          size_t *out_actual);

extern zx_status_t zxio_default_seek(zxio_t *io,
                                     zxio_seek_origin_t start,
                                     int64_t offset,
                                     size_t *out_offset);

extern zx_status_t zxio_default_truncate(zxio_t *io, uint64_t length);
extern zx_status_t zxio_default_flags_get(zxio_t *io, uint64_t *out_flags);
extern zx_status_t zxio_default_flags_set(zxio_t *io, uint64_t flags);
extern zx_status_t zxio_default_vmo_get(zxio_t *io, zxio_vmo_flags_t flags, zx_handle_t *out_vmo);
extern zx_status_t zxio_default_on_mapped(zxio_t *io, void *address);
extern zx_status_t zxio_default_get_read_buffer_available(zxio_t *io, size_t *out_available);

extern zx_status_t zxio_default_shutdown(zxio_t *io,
                                         zxio_shutdown_options_t options,
                                         int16_t *out_code);

extern zx_status_t zxio_default_unlink(zxio_t *io, const char *name, size_t name_len, int flags);
extern zx_status_t zxio_default_token_get(zxio_t *io, zx_handle_t *out_token);

extern zx_status_t zxio_default_rename(zxio_t *io,
                                       const char *src_path,
                                       size_t src_path_len,
                                       zx_handle_t dst_token,
                                       const char *dst_path,
                                       size_t dst_path_len);

extern zx_status_t zxio_default_link(zxio_t *io,
                                     const char *src_path,
                                     size_t src_path_len,
                                     zx_handle_t dst_token,
                                     const char *dst_path,
                                     size_t dst_path_len);

extern zx_status_t zxio_default_link_into(zxio_t *io,
                                          zx_handle_t dst_token,
                                          const char *dst_path,
                                          size_t dst_path_len);

extern zx_status_t zxio_default_dirent_iterator_init(zxio_t *io, zxio_dirent_iterator_t *iterator);

extern zx_status_t zxio_default_dirent_iterator_next(zxio_t *io,
                                                     zxio_dirent_iterator_t *iterator,
                                                     zxio_dirent_t *inout_entry);

extern zx_status_t zxio_default_dirent_iterator_rewind(zxio_t *io,
                                                       zxio_dirent_iterator_t *iterator);

extern void zxio_default_dirent_iterator_destroy(zxio_t *io, zxio_dirent_iterator_t *iterator);
extern zx_status_t zxio_default_isatty(zxio_t *io, bool *tty);
extern zx_status_t zxio_default_get_window_size(zxio_t *io, uint32_t *width, uint32_t *height);
extern zx_status_t zxio_default_set_window_size(zxio_t *io, uint32_t width, uint32_t height);
extern zx_status_t zxio_default_advisory_lock(zxio_t *io, zxio_advisory_lock_req_t *request);

extern zx_status_t zxio_default_watch_directory(zxio_t *io,
                                                zxio_watch_directory_cb callback,
                                                zx_time_t deadline,
                                                void *context);

extern zx_status_t zxio_default_bind(zxio_t *io,
                                     const zxio_sockaddr_t *addr,
                                     socklen_t addrlen,
                                     int16_t *out_code);

extern zx_status_t zxio_default_connect(zxio_t *io,
                                        const zxio_sockaddr_t *addr,
                                        socklen_t addrlen,
                                        int16_t *out_code);

extern zx_status_t zxio_default_listen(zxio_t *io, int backlog, int16_t *out_code);

extern zx_status_t zxio_default_accept(zxio_t *io,
                                       zxio_sockaddr_t *addr,
                                       socklen_t *addrlen,
                                       zxio_storage_t *out_storage,
                                       int16_t *out_code);

extern zx_status_t zxio_default_getsockname(zxio_t *io,
                                            zxio_sockaddr_t *addr,
                                            socklen_t *addrlen,
                                            int16_t *out_code);

extern zx_status_t zxio_default_getpeername(zxio_t *io,
                                            zxio_sockaddr_t *addr,
                                            socklen_t *addrlen,
                                            int16_t *out_code);

extern zx_status_t zxio_default_getsockopt(zxio_t *io,
                                           int level,
                                           int optname,
                                           void *optval,
                                           socklen_t *optlen,
                                           int16_t *out_code);

extern zx_status_t zxio_default_setsockopt(zxio_t *io,
                                           int level,
                                           int optname,
                                           const void *optval,
                                           socklen_t optlen,
                                           zx_handle_t access_token,
                                           int16_t *out_code);

extern zx_status_t zxio_default_recvmsg(zxio_t *io,
                                        zxio_msghdr_t *msg,
                                        int flags,
                                        size_t *out_actual,
                                        int16_t *out_code);

extern zx_status_t zxio_default_sendmsg(zxio_t *io,
                                        const zxio_msghdr_t *msg,
                                        int flags,
                                        size_t *out_actual,
                                        int16_t *out_code);

extern zx_status_t zxio_default_ioctl(zxio_t *io,
                                      int request,
                                      int16_t *out_code,
                                      va_list arguments);

extern zx_status_t zxio_default_read_link(zxio_t *io,
                                          const uint8_t **out_target,
                                          size_t *out_target_len);

extern zx_status_t zxio_default_create_symlink(zxio_t *io,
                                               const char *name,
                                               size_t name_len,
                                               const uint8_t *target,
                                               size_t target_len,
                                               zxio_storage_t *storage);

extern zx_status_t zxio_default_xattr_list(zxio_t *io, zxio_xattr_list_cb callback, void *context);

extern zx_status_t zxio_default_xattr_get(zxio_t *io,
                                          const uint8_t *name,
                                          size_t name_len,
                                          zxio_xattr_get_cb callback,
                                          void *context);

extern zx_status_t zxio_default_xattr_set(zxio_t *io,
                                          const uint8_t *name,
                                          size_t name_len,
                                          const uint8_t *value,
                                          size_t value_len,
                                          zxio_xattr_set_mode_t mode);

extern zx_status_t zxio_default_xattr_remove(zxio_t *io, const uint8_t *name, size_t name_len);

extern zx_status_t zxio_default_open(zxio_t *io,
                                     const char *path,
                                     size_t path_len,
                                     zxio_open_flags_t flags,
                                     const zxio_open_options_t *options,
                                     zxio_storage_t *storage);

extern zx_status_t zxio_default_allocate(zxio_t *io,
                                         uint64_t offset,
                                         uint64_t len,
                                         zxio_allocate_mode_t mode);

extern zx_status_t zxio_default_enable_verity(zxio_t *io,
                                              const zxio_fsverity_descriptor_t *descriptor);

__END_CDECLS

// It is defined here so that C++ can copy it in a constant expression.
__UNUSED static __CONSTEXPR const zxio_ops_t zxio_default_ops = {
    zxio_default_destroy,
    zxio_default_close,
    zxio_default_release,
    zxio_default_borrow,
    zxio_default_clone,
    zxio_default_wait_begin,
    zxio_default_wait_end,
    zxio_default_sync,
    zxio_default_attr_get,
    zxio_default_attr_set,
    zxio_default_readv,
    zxio_default_readv_at,
    zxio_default_writev,
    zxio_default_writev_at,
    zxio_default_seek,
    zxio_default_truncate,
    zxio_default_flags_get,
    zxio_default_flags_set,
    zxio_default_vmo_get,
    zxio_default_on_mapped,
    zxio_default_get_read_buffer_available,
    zxio_default_shutdown,
    zxio_default_unlink,
    zxio_default_token_get,
    zxio_default_rename,
    zxio_default_link,
    zxio_default_link_into,
    zxio_default_dirent_iterator_init,
    zxio_default_dirent_iterator_next,
    zxio_default_dirent_iterator_rewind,
    zxio_default_dirent_iterator_destroy,
    zxio_default_isatty,
    zxio_default_get_window_size,
    zxio_default_set_window_size,
    zxio_default_advisory_lock,
    zxio_default_watch_directory,
    zxio_default_bind,
    zxio_default_connect,
    zxio_default_listen,
    zxio_default_accept,
    zxio_default_getsockname,
    zxio_default_getpeername,
    zxio_default_getsockopt,
    zxio_default_setsockopt,
    zxio_default_recvmsg,
    zxio_default_sendmsg,
    zxio_default_ioctl,
    zxio_default_read_link,
    zxio_default_create_symlink,
    zxio_default_xattr_list,
    zxio_default_xattr_get,
    zxio_default_xattr_set,
    zxio_default_xattr_remove,
    zxio_default_open,
    zxio_default_allocate,
    zxio_default_enable_verity,
};

#endif  // LIB_ZXIO_NULL_H_
