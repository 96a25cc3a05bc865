//! `<lib/zxio/null.h>`: the operations of an object that does nothing.

use crate::*;

unsafe extern "C" {
    /// Makes `io` an object with `zxio_default_ops`.
    pub fn zxio_default_init(io: *mut zxio_t) -> zx_status_t;

    /// Makes `io` an object that reads as empty and discards what is written.
    pub fn zxio_null_init(io: *mut zxio_t) -> zx_status_t;

    /// The defaults. Reads, writes and seeks give `ZX_ERR_WRONG_TYPE`, socket calls the code
    /// `ENOTSOCK`, and most of the rest `ZX_ERR_NOT_SUPPORTED`.
    pub fn zxio_default_destroy(io: *mut zxio_t);
    pub fn zxio_default_close(io: *mut zxio_t) -> zx_status_t;
    pub fn zxio_default_release(io: *mut zxio_t, out_handle: *mut zx_handle_t) -> zx_status_t;
    pub fn zxio_default_borrow(io: *mut zxio_t, out_handle: *mut zx_handle_t) -> zx_status_t;
    pub fn zxio_default_clone(io: *mut zxio_t, out_handle: *mut zx_handle_t) -> zx_status_t;
    pub fn zxio_default_wait_begin(
        io: *mut zxio_t,
        zxio_signals: zxio_signals_t,
        out_handle: *mut zx_handle_t,
        out_zx_signals: *mut zx_signals_t,
    );
    pub fn zxio_default_wait_end(
        io: *mut zxio_t,
        zx_signals: zx_signals_t,
        out_zxio_signals: *mut zxio_signals_t,
    );
    pub fn zxio_default_sync(io: *mut zxio_t) -> zx_status_t;
    pub fn zxio_default_attr_get(
        io: *mut zxio_t,
        inout_attr: *mut zxio_node_attributes_t,
    ) -> zx_status_t;
    pub fn zxio_default_attr_set(
        io: *mut zxio_t,
        attr: *const zxio_node_attributes_t,
    ) -> zx_status_t;
    pub fn zxio_default_readv(
        io: *mut zxio_t,
        vector: *const zx_iovec_t,
        vector_count: usize,
        flags: zxio_flags_t,
        out_actual: *mut usize,
    ) -> zx_status_t;
    pub fn zxio_default_readv_at(
        io: *mut zxio_t,
        offset: zx_off_t,
        vector: *const zx_iovec_t,
        vector_count: usize,
        flags: zxio_flags_t,
        out_actual: *mut usize,
    ) -> zx_status_t;
    pub fn zxio_default_writev(
        io: *mut zxio_t,
        vector: *const zx_iovec_t,
        vector_count: usize,
        flags: zxio_flags_t,
        out_actual: *mut usize,
    ) -> zx_status_t;
    pub fn zxio_default_writev_at(
        io: *mut zxio_t,
        offset: zx_off_t,
        vector: *const zx_iovec_t,
        vector_count: usize,
        flags: zxio_flags_t,
        out_actual: *mut usize,
    ) -> zx_status_t;
    pub fn zxio_default_seek(
        io: *mut zxio_t,
        start: zxio_seek_origin_t,
        offset: i64,
        out_offset: *mut usize,
    ) -> zx_status_t;
    pub fn zxio_default_truncate(io: *mut zxio_t, length: u64) -> zx_status_t;
    pub fn zxio_default_flags_get(io: *mut zxio_t, out_flags: *mut u64) -> zx_status_t;
    pub fn zxio_default_flags_set(io: *mut zxio_t, flags: u64) -> zx_status_t;
    pub fn zxio_default_vmo_get(
        io: *mut zxio_t,
        flags: zxio_vmo_flags_t,
        out_vmo: *mut zx_handle_t,
    ) -> zx_status_t;
    pub fn zxio_default_on_mapped(io: *mut zxio_t, address: *mut c_void) -> zx_status_t;
    pub fn zxio_default_get_read_buffer_available(
        io: *mut zxio_t,
        out_available: *mut usize,
    ) -> zx_status_t;
    pub fn zxio_default_shutdown(
        io: *mut zxio_t,
        options: zxio_shutdown_options_t,
        out_code: *mut i16,
    ) -> zx_status_t;
    pub fn zxio_default_unlink(
        io: *mut zxio_t,
        name: *const c_char,
        name_len: usize,
        flags: c_int,
    ) -> zx_status_t;
    pub fn zxio_default_token_get(io: *mut zxio_t, out_token: *mut zx_handle_t) -> zx_status_t;
    pub fn zxio_default_rename(
        io: *mut zxio_t,
        src_path: *const c_char,
        src_path_len: usize,
        dst_token: zx_handle_t,
        dst_path: *const c_char,
        dst_path_len: usize,
    ) -> zx_status_t;
    pub fn zxio_default_link(
        io: *mut zxio_t,
        src_path: *const c_char,
        src_path_len: usize,
        dst_token: zx_handle_t,
        dst_path: *const c_char,
        dst_path_len: usize,
    ) -> zx_status_t;
    pub fn zxio_default_link_into(
        io: *mut zxio_t,
        dst_token: zx_handle_t,
        dst_path: *const c_char,
        dst_path_len: usize,
    ) -> zx_status_t;
    pub fn zxio_default_dirent_iterator_init(
        io: *mut zxio_t,
        iterator: *mut zxio_dirent_iterator_t,
    ) -> zx_status_t;
    pub fn zxio_default_dirent_iterator_next(
        io: *mut zxio_t,
        iterator: *mut zxio_dirent_iterator_t,
        inout_entry: *mut zxio_dirent_t,
    ) -> zx_status_t;
    pub fn zxio_default_dirent_iterator_rewind(
        io: *mut zxio_t,
        iterator: *mut zxio_dirent_iterator_t,
    ) -> zx_status_t;
    pub fn zxio_default_dirent_iterator_destroy(
        io: *mut zxio_t,
        iterator: *mut zxio_dirent_iterator_t,
    );
    pub fn zxio_default_isatty(io: *mut zxio_t, tty: *mut bool) -> zx_status_t;
    pub fn zxio_default_get_window_size(
        io: *mut zxio_t,
        width: *mut u32,
        height: *mut u32,
    ) -> zx_status_t;
    pub fn zxio_default_set_window_size(io: *mut zxio_t, width: u32, height: u32) -> zx_status_t;
    pub fn zxio_default_advisory_lock(
        io: *mut zxio_t,
        request: *mut zxio_advisory_lock_req_t,
    ) -> zx_status_t;
    pub fn zxio_default_watch_directory(
        io: *mut zxio_t,
        callback: zxio_watch_directory_cb,
        deadline: zx_time_t,
        context: *mut c_void,
    ) -> zx_status_t;
    pub fn zxio_default_bind(
        io: *mut zxio_t,
        addr: *const zxio_sockaddr_t,
        addrlen: socklen_t,
        out_code: *mut i16,
    ) -> zx_status_t;
    pub fn zxio_default_connect(
        io: *mut zxio_t,
        addr: *const zxio_sockaddr_t,
        addrlen: socklen_t,
        out_code: *mut i16,
    ) -> zx_status_t;
    pub fn zxio_default_listen(io: *mut zxio_t, backlog: c_int, out_code: *mut i16) -> zx_status_t;
    pub fn zxio_default_accept(
        io: *mut zxio_t,
        addr: *mut zxio_sockaddr_t,
        addrlen: *mut socklen_t,
        out_storage: *mut zxio_storage_t,
        out_code: *mut i16,
    ) -> zx_status_t;
    pub fn zxio_default_getsockname(
        io: *mut zxio_t,
        addr: *mut zxio_sockaddr_t,
        addrlen: *mut socklen_t,
        out_code: *mut i16,
    ) -> zx_status_t;
    pub fn zxio_default_getpeername(
        io: *mut zxio_t,
        addr: *mut zxio_sockaddr_t,
        addrlen: *mut socklen_t,
        out_code: *mut i16,
    ) -> zx_status_t;
    pub fn zxio_default_getsockopt(
        io: *mut zxio_t,
        level: c_int,
        optname: c_int,
        optval: *mut c_void,
        optlen: *mut socklen_t,
        out_code: *mut i16,
    ) -> zx_status_t;
    pub fn zxio_default_setsockopt(
        io: *mut zxio_t,
        level: c_int,
        optname: c_int,
        optval: *const c_void,
        optlen: socklen_t,
        access_token: zx_handle_t,
        out_code: *mut i16,
    ) -> zx_status_t;
    pub fn zxio_default_recvmsg(
        io: *mut zxio_t,
        msg: *mut zxio_msghdr_t,
        flags: c_int,
        out_actual: *mut usize,
        out_code: *mut i16,
    ) -> zx_status_t;
    pub fn zxio_default_sendmsg(
        io: *mut zxio_t,
        msg: *const zxio_msghdr_t,
        flags: c_int,
        out_actual: *mut usize,
        out_code: *mut i16,
    ) -> zx_status_t;
    pub fn zxio_default_ioctl(
        io: *mut zxio_t,
        request: c_int,
        out_code: *mut i16,
        arguments: va_list,
    ) -> zx_status_t;
    pub fn zxio_default_read_link(
        io: *mut zxio_t,
        out_target: *mut *const u8,
        out_target_len: *mut usize,
    ) -> zx_status_t;
    pub fn zxio_default_create_symlink(
        io: *mut zxio_t,
        name: *const c_char,
        name_len: usize,
        target: *const u8,
        target_len: usize,
        storage: *mut zxio_storage_t,
    ) -> zx_status_t;
    pub fn zxio_default_xattr_list(
        io: *mut zxio_t,
        callback: zxio_xattr_list_cb,
        context: *mut c_void,
    ) -> zx_status_t;
    pub fn zxio_default_xattr_get(
        io: *mut zxio_t,
        name: *const u8,
        name_len: usize,
        callback: zxio_xattr_get_cb,
        context: *mut c_void,
    ) -> zx_status_t;
    pub fn zxio_default_xattr_set(
        io: *mut zxio_t,
        name: *const u8,
        name_len: usize,
        value: *const u8,
        value_len: usize,
        mode: zxio_xattr_set_mode_t,
    ) -> zx_status_t;
    pub fn zxio_default_xattr_remove(
        io: *mut zxio_t,
        name: *const u8,
        name_len: usize,
    ) -> zx_status_t;
    pub fn zxio_default_open(
        io: *mut zxio_t,
        path: *const c_char,
        path_len: usize,
        flags: zxio_open_flags_t,
        options: *const zxio_open_options_t,
        storage: *mut zxio_storage_t,
    ) -> zx_status_t;
    pub fn zxio_default_allocate(
        io: *mut zxio_t,
        offset: u64,
        len: u64,
        mode: zxio_allocate_mode_t,
    ) -> zx_status_t;
    pub fn zxio_default_enable_verity(
        io: *mut zxio_t,
        descriptor: *const zxio_fsverity_descriptor_t,
    ) -> zx_status_t;
}
