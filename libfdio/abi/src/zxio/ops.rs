//! `<lib/zxio/ops.h>`: the table that gives a `zxio_t` its behaviour.

use crate::*;

/// cbindgen:ignore
pub type va_list = *mut c_void;
/// cbindgen:ignore
pub type socklen_t = u32;
/// cbindgen:ignore
pub type zxio_sockaddr_t = c_void;
/// cbindgen:ignore
pub type zxio_msghdr_t = c_void;

/// One function for each operation. Start from a copy of `zxio_default_ops`, and replace some.
/// An operation with an `out_code` stores an `errno` value there, or zero.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct zxio_ops_t {
    pub destroy: unsafe extern "C" fn(io: *mut zxio_t),
    pub close: unsafe extern "C" fn(io: *mut zxio_t) -> zx_status_t,
    pub release: unsafe extern "C" fn(io: *mut zxio_t, out_handle: *mut zx_handle_t) -> zx_status_t,
    pub borrow: unsafe extern "C" fn(io: *mut zxio_t, out_handle: *mut zx_handle_t) -> zx_status_t,
    pub clone: unsafe extern "C" fn(io: *mut zxio_t, out_handle: *mut zx_handle_t) -> zx_status_t,
    pub wait_begin: unsafe extern "C" fn(
        io: *mut zxio_t,
        zxio_signals: zxio_signals_t,
        out_handle: *mut zx_handle_t,
        out_zx_signals: *mut zx_signals_t,
    ),
    pub wait_end: unsafe extern "C" fn(
        io: *mut zxio_t,
        zx_signals: zx_signals_t,
        out_zxio_signals: *mut zxio_signals_t,
    ),
    pub sync: unsafe extern "C" fn(io: *mut zxio_t) -> zx_status_t,
    pub attr_get: unsafe extern "C" fn(
        io: *mut zxio_t,
        inout_attr: *mut zxio_node_attributes_t,
    ) -> zx_status_t,
    pub attr_set:
        unsafe extern "C" fn(io: *mut zxio_t, attr: *const zxio_node_attributes_t) -> zx_status_t,
    pub readv: unsafe extern "C" fn(
        io: *mut zxio_t,
        vector: *const zx_iovec_t,
        vector_count: usize,
        flags: zxio_flags_t,
        out_actual: *mut usize,
    ) -> zx_status_t,
    pub readv_at: unsafe extern "C" fn(
        io: *mut zxio_t,
        offset: zx_off_t,
        vector: *const zx_iovec_t,
        vector_count: usize,
        flags: zxio_flags_t,
        out_actual: *mut usize,
    ) -> zx_status_t,
    pub writev: unsafe extern "C" fn(
        io: *mut zxio_t,
        vector: *const zx_iovec_t,
        vector_count: usize,
        flags: zxio_flags_t,
        out_actual: *mut usize,
    ) -> zx_status_t,
    pub writev_at: unsafe extern "C" fn(
        io: *mut zxio_t,
        offset: zx_off_t,
        vector: *const zx_iovec_t,
        vector_count: usize,
        flags: zxio_flags_t,
        out_actual: *mut usize,
    ) -> zx_status_t,
    pub seek: unsafe extern "C" fn(
        io: *mut zxio_t,
        start: zxio_seek_origin_t,
        offset: i64,
        out_offset: *mut usize,
    ) -> zx_status_t,
    pub truncate: unsafe extern "C" fn(io: *mut zxio_t, length: u64) -> zx_status_t,
    pub flags_get: unsafe extern "C" fn(io: *mut zxio_t, out_flags: *mut u64) -> zx_status_t,
    pub flags_set: unsafe extern "C" fn(io: *mut zxio_t, flags: u64) -> zx_status_t,
    pub vmo_get: unsafe extern "C" fn(
        io: *mut zxio_t,
        flags: zxio_vmo_flags_t,
        out_vmo: *mut zx_handle_t,
    ) -> zx_status_t,
    pub on_mapped: unsafe extern "C" fn(io: *mut zxio_t, address: *mut c_void) -> zx_status_t,
    pub get_read_buffer_available:
        unsafe extern "C" fn(io: *mut zxio_t, out_available: *mut usize) -> zx_status_t,
    pub shutdown: unsafe extern "C" fn(
        io: *mut zxio_t,
        options: zxio_shutdown_options_t,
        out_code: *mut i16,
    ) -> zx_status_t,
    pub unlink: unsafe extern "C" fn(
        io: *mut zxio_t,
        name: *const c_char,
        name_len: usize,
        flags: c_int,
    ) -> zx_status_t,
    pub token_get:
        unsafe extern "C" fn(io: *mut zxio_t, out_token: *mut zx_handle_t) -> zx_status_t,
    pub rename: unsafe extern "C" fn(
        io: *mut zxio_t,
        src_path: *const c_char,
        src_path_len: usize,
        dst_token: zx_handle_t,
        dst_path: *const c_char,
        dst_path_len: usize,
    ) -> zx_status_t,
    pub link: unsafe extern "C" fn(
        io: *mut zxio_t,
        src_path: *const c_char,
        src_path_len: usize,
        dst_token: zx_handle_t,
        dst_path: *const c_char,
        dst_path_len: usize,
    ) -> zx_status_t,
    pub link_into: unsafe extern "C" fn(
        io: *mut zxio_t,
        dst_token: zx_handle_t,
        dst_path: *const c_char,
        dst_path_len: usize,
    ) -> zx_status_t,
    pub dirent_iterator_init:
        unsafe extern "C" fn(io: *mut zxio_t, iterator: *mut zxio_dirent_iterator_t) -> zx_status_t,
    pub dirent_iterator_next: unsafe extern "C" fn(
        io: *mut zxio_t,
        iterator: *mut zxio_dirent_iterator_t,
        inout_entry: *mut zxio_dirent_t,
    ) -> zx_status_t,
    pub dirent_iterator_rewind:
        unsafe extern "C" fn(io: *mut zxio_t, iterator: *mut zxio_dirent_iterator_t) -> zx_status_t,
    pub dirent_iterator_destroy:
        unsafe extern "C" fn(io: *mut zxio_t, iterator: *mut zxio_dirent_iterator_t),
    pub isatty: unsafe extern "C" fn(io: *mut zxio_t, tty: *mut bool) -> zx_status_t,
    pub get_window_size:
        unsafe extern "C" fn(io: *mut zxio_t, width: *mut u32, height: *mut u32) -> zx_status_t,
    pub set_window_size:
        unsafe extern "C" fn(io: *mut zxio_t, width: u32, height: u32) -> zx_status_t,
    pub advisory_lock: unsafe extern "C" fn(
        io: *mut zxio_t,
        request: *mut zxio_advisory_lock_req_t,
    ) -> zx_status_t,
    pub watch_directory: unsafe extern "C" fn(
        io: *mut zxio_t,
        callback: zxio_watch_directory_cb,
        deadline: zx_time_t,
        context: *mut c_void,
    ) -> zx_status_t,
    pub bind: unsafe extern "C" fn(
        io: *mut zxio_t,
        addr: *const zxio_sockaddr_t,
        addrlen: socklen_t,
        out_code: *mut i16,
    ) -> zx_status_t,
    pub connect: unsafe extern "C" fn(
        io: *mut zxio_t,
        addr: *const zxio_sockaddr_t,
        addrlen: socklen_t,
        out_code: *mut i16,
    ) -> zx_status_t,
    pub listen:
        unsafe extern "C" fn(io: *mut zxio_t, backlog: c_int, out_code: *mut i16) -> zx_status_t,
    pub accept: unsafe extern "C" fn(
        io: *mut zxio_t,
        addr: *mut zxio_sockaddr_t,
        addrlen: *mut socklen_t,
        out_storage: *mut zxio_storage_t,
        out_code: *mut i16,
    ) -> zx_status_t,
    pub getsockname: unsafe extern "C" fn(
        io: *mut zxio_t,
        addr: *mut zxio_sockaddr_t,
        addrlen: *mut socklen_t,
        out_code: *mut i16,
    ) -> zx_status_t,
    pub getpeername: unsafe extern "C" fn(
        io: *mut zxio_t,
        addr: *mut zxio_sockaddr_t,
        addrlen: *mut socklen_t,
        out_code: *mut i16,
    ) -> zx_status_t,
    pub getsockopt: unsafe extern "C" fn(
        io: *mut zxio_t,
        level: c_int,
        optname: c_int,
        optval: *mut c_void,
        optlen: *mut socklen_t,
        out_code: *mut i16,
    ) -> zx_status_t,
    pub setsockopt: unsafe extern "C" fn(
        io: *mut zxio_t,
        level: c_int,
        optname: c_int,
        optval: *const c_void,
        optlen: socklen_t,
        access_token: zx_handle_t,
        out_code: *mut i16,
    ) -> zx_status_t,
    pub recvmsg: unsafe extern "C" fn(
        io: *mut zxio_t,
        msg: *mut zxio_msghdr_t,
        flags: c_int,
        out_actual: *mut usize,
        out_code: *mut i16,
    ) -> zx_status_t,
    pub sendmsg: unsafe extern "C" fn(
        io: *mut zxio_t,
        msg: *const zxio_msghdr_t,
        flags: c_int,
        out_actual: *mut usize,
        out_code: *mut i16,
    ) -> zx_status_t,
    pub ioctl: unsafe extern "C" fn(
        io: *mut zxio_t,
        request: c_int,
        out_code: *mut i16,
        arguments: va_list,
    ) -> zx_status_t,
    pub read_link: unsafe extern "C" fn(
        io: *mut zxio_t,
        out_target: *mut *const u8,
        out_target_len: *mut usize,
    ) -> zx_status_t,
    pub create_symlink: unsafe extern "C" fn(
        io: *mut zxio_t,
        name: *const c_char,
        name_len: usize,
        target: *const u8,
        target_len: usize,
        storage: *mut zxio_storage_t,
    ) -> zx_status_t,
    pub xattr_list: unsafe extern "C" fn(
        io: *mut zxio_t,
        callback: zxio_xattr_list_cb,
        context: *mut c_void,
    ) -> zx_status_t,
    pub xattr_get: unsafe extern "C" fn(
        io: *mut zxio_t,
        name: *const u8,
        name_len: usize,
        callback: zxio_xattr_get_cb,
        context: *mut c_void,
    ) -> zx_status_t,
    pub xattr_set: unsafe extern "C" fn(
        io: *mut zxio_t,
        name: *const u8,
        name_len: usize,
        value: *const u8,
        value_len: usize,
        mode: zxio_xattr_set_mode_t,
    ) -> zx_status_t,
    pub xattr_remove:
        unsafe extern "C" fn(io: *mut zxio_t, name: *const u8, name_len: usize) -> zx_status_t,
    pub open: unsafe extern "C" fn(
        io: *mut zxio_t,
        path: *const c_char,
        path_len: usize,
        flags: zxio_open_flags_t,
        options: *const zxio_open_options_t,
        storage: *mut zxio_storage_t,
    ) -> zx_status_t,
    pub allocate: unsafe extern "C" fn(
        io: *mut zxio_t,
        offset: u64,
        len: u64,
        mode: zxio_allocate_mode_t,
    ) -> zx_status_t,
    pub enable_verity: unsafe extern "C" fn(
        io: *mut zxio_t,
        descriptor: *const zxio_fsverity_descriptor_t,
    ) -> zx_status_t,
}

unsafe extern "C" {
    /// Makes `io` an object that behaves as `ops` says. The table must outlive it.
    pub fn zxio_init(io: *mut zxio_t, ops: *const zxio_ops_t);

    pub fn zxio_get_ops(io: *mut zxio_t) -> *const zxio_ops_t;
}
