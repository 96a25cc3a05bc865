//! `zxio_default_*`: the operations of an object that does nothing.

#![allow(unsafe_code)]

use crate::prelude::*;

/// Exports the operations, and gathers them in `OPS`. Each body is an `unsafe` block, because its
/// caller passes valid pointers.
macro_rules! defaults {
    ($($field:ident = fn $name:ident($($argument:tt: $type:ty),*) $(-> $output:ty)? $body:block)*) => {
        pub const OPS: zxio_ops_t = zxio_ops_t { $($field: $name,)* };
        $(
            #[unsafe(no_mangle)]
            #[allow(unused_unsafe)]
            unsafe extern "C" fn $name($($argument: $type),*) $(-> $output)? {
                // SAFETY: see `defaults`.
                unsafe { $body }
            }
        )*
    };
}

/// `OPS`, at an address that lasts.
pub static TABLE: zxio_ops_t = OPS;

/// # Safety
/// `out` is writable.
unsafe fn answer<T>(out: *mut T, value: T) -> zx_status_t {
    // SAFETY: the caller's promise.
    unsafe { out.write(value) };
    ZX_OK
}

/// # Safety
/// `code` is writable.
unsafe fn not_a_socket(code: *mut i16) -> zx_status_t {
    // SAFETY: the caller's promise.
    unsafe { answer(code, libc::ENOTSOCK as i16) }
}

defaults! {
    destroy = fn zxio_default_destroy(_: *mut zxio_t) {}
    close = fn zxio_default_close(_: *mut zxio_t) -> zx_status_t { ZX_ERR_NOT_SUPPORTED }
    release = fn zxio_default_release(_: *mut zxio_t, _: *mut zx_handle_t) -> zx_status_t {
        ZX_ERR_NOT_SUPPORTED
    }
    borrow = fn zxio_default_borrow(_: *mut zxio_t, _: *mut zx_handle_t) -> zx_status_t {
        ZX_ERR_NOT_SUPPORTED
    }
    clone = fn zxio_default_clone(_: *mut zxio_t, _: *mut zx_handle_t) -> zx_status_t {
        ZX_ERR_NOT_SUPPORTED
    }
    wait_begin = fn zxio_default_wait_begin(
        _: *mut zxio_t, _: zxio_signals_t, out_handle: *mut zx_handle_t,
        out_zx_signals: *mut zx_signals_t
    ) { (*out_handle, *out_zx_signals) = (ZX_HANDLE_INVALID, ZX_SIGNAL_NONE) }
    wait_end = fn zxio_default_wait_end(
        _: *mut zxio_t, _: zx_signals_t, out_zxio_signals: *mut zxio_signals_t
    ) { *out_zxio_signals = ZXIO_SIGNAL_NONE }
    sync = fn zxio_default_sync(_: *mut zxio_t) -> zx_status_t { ZX_ERR_NOT_SUPPORTED }
    attr_get = fn zxio_default_attr_get(
        _: *mut zxio_t, _: *mut zxio_node_attributes_t
    ) -> zx_status_t { ZX_ERR_NOT_SUPPORTED }
    attr_set = fn zxio_default_attr_set(
        _: *mut zxio_t, _: *const zxio_node_attributes_t
    ) -> zx_status_t { ZX_ERR_NOT_SUPPORTED }
    readv = fn zxio_default_readv(
        _: *mut zxio_t, _: *const zx_iovec_t, _: usize, _: zxio_flags_t, _: *mut usize
    ) -> zx_status_t { ZX_ERR_WRONG_TYPE }
    readv_at = fn zxio_default_readv_at(
        _: *mut zxio_t, _: zx_off_t, _: *const zx_iovec_t, _: usize, _: zxio_flags_t, _: *mut usize
    ) -> zx_status_t { ZX_ERR_WRONG_TYPE }
    writev = fn zxio_default_writev(
        _: *mut zxio_t, _: *const zx_iovec_t, _: usize, _: zxio_flags_t, _: *mut usize
    ) -> zx_status_t { ZX_ERR_WRONG_TYPE }
    writev_at = fn zxio_default_writev_at(
        _: *mut zxio_t, _: zx_off_t, _: *const zx_iovec_t, _: usize, _: zxio_flags_t, _: *mut usize
    ) -> zx_status_t { ZX_ERR_WRONG_TYPE }
    seek = fn zxio_default_seek(
        _: *mut zxio_t, _: zxio_seek_origin_t, _: i64, _: *mut usize
    ) -> zx_status_t { ZX_ERR_WRONG_TYPE }
    truncate = fn zxio_default_truncate(_: *mut zxio_t, _: u64) -> zx_status_t {
        ZX_ERR_NOT_SUPPORTED
    }
    flags_get = fn zxio_default_flags_get(_: *mut zxio_t, out_flags: *mut u64) -> zx_status_t {
        answer(out_flags, 0)
    }
    flags_set = fn zxio_default_flags_set(_: *mut zxio_t, _: u64) -> zx_status_t {
        ZX_ERR_NOT_SUPPORTED
    }
    vmo_get = fn zxio_default_vmo_get(
        _: *mut zxio_t, _: zxio_vmo_flags_t, _: *mut zx_handle_t
    ) -> zx_status_t { ZX_ERR_NOT_SUPPORTED }
    on_mapped = fn zxio_default_on_mapped(_: *mut zxio_t, _: *mut c_void) -> zx_status_t { ZX_OK }
    get_read_buffer_available = fn zxio_default_get_read_buffer_available(
        _: *mut zxio_t, _: *mut usize
    ) -> zx_status_t { ZX_ERR_NOT_SUPPORTED }
    shutdown = fn zxio_default_shutdown(
        _: *mut zxio_t, _: zxio_shutdown_options_t, out_code: *mut i16
    ) -> zx_status_t { not_a_socket(out_code) }
    unlink = fn zxio_default_unlink(
        _: *mut zxio_t, _: *const c_char, _: usize, _: c_int
    ) -> zx_status_t { ZX_ERR_NOT_SUPPORTED }
    token_get = fn zxio_default_token_get(_: *mut zxio_t, _: *mut zx_handle_t) -> zx_status_t {
        ZX_ERR_NOT_SUPPORTED
    }
    rename = fn zxio_default_rename(
        _: *mut zxio_t, _: *const c_char, _: usize, dst_token: zx_handle_t, _: *const c_char,
        _: usize
    ) -> zx_status_t {
        zx_handle_close(dst_token);
        ZX_ERR_NOT_SUPPORTED
    }
    link = fn zxio_default_link(
        _: *mut zxio_t, _: *const c_char, _: usize, dst_token: zx_handle_t, _: *const c_char,
        _: usize
    ) -> zx_status_t {
        zx_handle_close(dst_token);
        ZX_ERR_NOT_SUPPORTED
    }
    link_into = fn zxio_default_link_into(
        _: *mut zxio_t, dst_token: zx_handle_t, _: *const c_char, _: usize
    ) -> zx_status_t {
        zx_handle_close(dst_token);
        ZX_ERR_NOT_SUPPORTED
    }
    dirent_iterator_init = fn zxio_default_dirent_iterator_init(
        io: *mut zxio_t, iterator: *mut zxio_dirent_iterator_t
    ) -> zx_status_t {
        (*iterator).io = io;
        ZX_ERR_NOT_SUPPORTED
    }
    dirent_iterator_next = fn zxio_default_dirent_iterator_next(
        _: *mut zxio_t, _: *mut zxio_dirent_iterator_t, _: *mut zxio_dirent_t
    ) -> zx_status_t { ZX_ERR_NOT_SUPPORTED }
    dirent_iterator_rewind = fn zxio_default_dirent_iterator_rewind(
        _: *mut zxio_t, _: *mut zxio_dirent_iterator_t
    ) -> zx_status_t { ZX_ERR_NOT_SUPPORTED }
    dirent_iterator_destroy = fn zxio_default_dirent_iterator_destroy(
        _: *mut zxio_t, iterator: *mut zxio_dirent_iterator_t
    ) { (*iterator).io = std::ptr::null_mut() }
    isatty = fn zxio_default_isatty(_: *mut zxio_t, tty: *mut bool) -> zx_status_t {
        answer(tty, false)
    }
    get_window_size = fn zxio_default_get_window_size(
        _: *mut zxio_t, _: *mut u32, _: *mut u32
    ) -> zx_status_t { ZX_ERR_NOT_SUPPORTED }
    set_window_size = fn zxio_default_set_window_size(
        _: *mut zxio_t, _: u32, _: u32
    ) -> zx_status_t { ZX_ERR_NOT_SUPPORTED }
    advisory_lock = fn zxio_default_advisory_lock(
        _: *mut zxio_t, _: *mut zxio_advisory_lock_req_t
    ) -> zx_status_t { ZX_ERR_NOT_SUPPORTED }
    watch_directory = fn zxio_default_watch_directory(
        _: *mut zxio_t, _: zxio_watch_directory_cb, _: zx_time_t, _: *mut c_void
    ) -> zx_status_t { ZX_ERR_NOT_SUPPORTED }
    bind = fn zxio_default_bind(
        _: *mut zxio_t, _: *const zxio_sockaddr_t, _: socklen_t, out_code: *mut i16
    ) -> zx_status_t { not_a_socket(out_code) }
    connect = fn zxio_default_connect(
        _: *mut zxio_t, _: *const zxio_sockaddr_t, _: socklen_t, out_code: *mut i16
    ) -> zx_status_t { not_a_socket(out_code) }
    listen = fn zxio_default_listen(_: *mut zxio_t, _: c_int, out_code: *mut i16) -> zx_status_t {
        not_a_socket(out_code)
    }
    accept = fn zxio_default_accept(
        _: *mut zxio_t, _: *mut zxio_sockaddr_t, _: *mut socklen_t, _: *mut zxio_storage_t,
        out_code: *mut i16
    ) -> zx_status_t { not_a_socket(out_code) }
    getsockname = fn zxio_default_getsockname(
        _: *mut zxio_t, _: *mut zxio_sockaddr_t, _: *mut socklen_t, out_code: *mut i16
    ) -> zx_status_t { not_a_socket(out_code) }
    getpeername = fn zxio_default_getpeername(
        _: *mut zxio_t, _: *mut zxio_sockaddr_t, _: *mut socklen_t, out_code: *mut i16
    ) -> zx_status_t { not_a_socket(out_code) }
    getsockopt = fn zxio_default_getsockopt(
        _: *mut zxio_t, _: c_int, _: c_int, _: *mut c_void, _: *mut socklen_t, out_code: *mut i16
    ) -> zx_status_t { not_a_socket(out_code) }
    setsockopt = fn zxio_default_setsockopt(
        _: *mut zxio_t, _: c_int, _: c_int, _: *const c_void, _: socklen_t,
        access_token: zx_handle_t, out_code: *mut i16
    ) -> zx_status_t {
        zx_handle_close(access_token);
        not_a_socket(out_code)
    }
    recvmsg = fn zxio_default_recvmsg(
        _: *mut zxio_t, _: *mut zxio_msghdr_t, _: c_int, _: *mut usize, out_code: *mut i16
    ) -> zx_status_t { not_a_socket(out_code) }
    sendmsg = fn zxio_default_sendmsg(
        _: *mut zxio_t, _: *const zxio_msghdr_t, _: c_int, _: *mut usize, out_code: *mut i16
    ) -> zx_status_t { not_a_socket(out_code) }
    ioctl = fn zxio_default_ioctl(
        _: *mut zxio_t, _: c_int, out_code: *mut i16, _: va_list
    ) -> zx_status_t { answer(out_code, libc::ENOTTY as i16) }
    read_link = fn zxio_default_read_link(
        _: *mut zxio_t, _: *mut *const u8, _: *mut usize
    ) -> zx_status_t { ZX_ERR_NOT_SUPPORTED }
    create_symlink = fn zxio_default_create_symlink(
        _: *mut zxio_t, _: *const c_char, _: usize, _: *const u8, _: usize, _: *mut zxio_storage_t
    ) -> zx_status_t { ZX_ERR_NOT_SUPPORTED }
    xattr_list = fn zxio_default_xattr_list(
        _: *mut zxio_t, _: zxio_xattr_list_cb, _: *mut c_void
    ) -> zx_status_t { ZX_ERR_NOT_SUPPORTED }
    xattr_get = fn zxio_default_xattr_get(
        _: *mut zxio_t, _: *const u8, _: usize, _: zxio_xattr_get_cb, _: *mut c_void
    ) -> zx_status_t { ZX_ERR_NOT_SUPPORTED }
    xattr_set = fn zxio_default_xattr_set(
        _: *mut zxio_t, _: *const u8, _: usize, _: *const u8, _: usize, _: zxio_xattr_set_mode_t
    ) -> zx_status_t { ZX_ERR_NOT_SUPPORTED }
    xattr_remove = fn zxio_default_xattr_remove(
        _: *mut zxio_t, _: *const u8, _: usize
    ) -> zx_status_t { ZX_ERR_NOT_SUPPORTED }
    open = fn zxio_default_open(
        _: *mut zxio_t, _: *const c_char, _: usize, _: zxio_open_flags_t,
        _: *const zxio_open_options_t, _: *mut zxio_storage_t
    ) -> zx_status_t { ZX_ERR_NOT_SUPPORTED }
    allocate = fn zxio_default_allocate(
        _: *mut zxio_t, _: u64, _: u64, _: zxio_allocate_mode_t
    ) -> zx_status_t { ZX_ERR_NOT_SUPPORTED }
    enable_verity = fn zxio_default_enable_verity(
        _: *mut zxio_t, _: *const zxio_fsverity_descriptor_t
    ) -> zx_status_t { ZX_ERR_NOT_SUPPORTED }
}
