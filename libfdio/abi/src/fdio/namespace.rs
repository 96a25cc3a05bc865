//! `<lib/fdio/namespace.h>`: tables from absolute paths to directories.

use crate::*;

pub struct fdio_namespace {
    _opaque: [u8; 0],
}

pub type fdio_ns_t = fdio_namespace;

/// Opens a local entry: given storage to set up and its context, it stores the ops to use.
pub type fdio_open_local_func_t = Option<
    unsafe extern "C" fn(
        storage: *mut zxio_storage_t,
        context: *mut c_void,
        ops: *mut *const zxio_ops_t,
    ) -> zx_status_t,
>;

/// A namespace as two arrays of `count` elements.
#[repr(C)]
pub struct fdio_flat_namespace_t {
    pub count: usize,
    pub handle: *mut zx_handle_t,
    pub path: *const *const c_char,
}

unsafe extern "C" {
    pub fn fdio_ns_create(out: *mut *mut fdio_ns_t) -> zx_status_t;

    /// Gives up the namespace, which lasts while descriptors are open in it.
    pub fn fdio_ns_destroy(ns: *mut fdio_ns_t) -> zx_status_t;

    /// The namespace that the process's own paths go through. It is borrowed.
    pub fn fdio_ns_get_installed(ns: *mut *mut fdio_ns_t) -> zx_status_t;

    /// Binds the directory channel `remote` at the absolute `path`, which must not be at, above or
    /// below another bind. The handle is consumed unless the path is malformed.
    pub fn fdio_ns_bind(
        ns: *mut fdio_ns_t,
        path: *const c_char,
        remote: zx_handle_t,
    ) -> zx_status_t;

    /// Binds a new connection to the directory `fd`, which stays open.
    pub fn fdio_ns_bind_fd(ns: *mut fdio_ns_t, path: *const c_char, fd: c_int) -> zx_status_t;

    /// Binds an entry that `on_open` makes anew each time that it is opened.
    pub fn fdio_ns_bind_local(
        ns: *mut fdio_ns_t,
        path: *const c_char,
        on_open: fdio_open_local_func_t,
        context: *mut c_void,
    ) -> zx_status_t;

    pub fn fdio_ns_unbind(ns: *mut fdio_ns_t, path: *const c_char) -> zx_status_t;

    /// Whether a directory is bound at exactly `path`.
    pub fn fdio_ns_is_bound(ns: *mut fdio_ns_t, path: *const c_char) -> bool;

    /// A descriptor for the namespace's root, or -1 with `errno` set.
    pub fn fdio_ns_opendir(ns: *mut fdio_ns_t) -> c_int;

    /// Makes the namespace's root the working directory.
    pub fn fdio_ns_chdir(ns: *mut fdio_ns_t) -> zx_status_t;

    /// Lists the bound directories, each with a new connection. See `fdio_ns_free_flat_ns`.
    pub fn fdio_ns_export(ns: *mut fdio_ns_t, out: *mut *mut fdio_flat_namespace_t) -> zx_status_t;

    /// `fdio_ns_export` of the installed namespace.
    pub fn fdio_ns_export_root(out: *mut *mut fdio_flat_namespace_t) -> zx_status_t;

    /// Frees an exported list, and closes the handles that are still in it.
    pub fn fdio_ns_free_flat_ns(ns: *mut fdio_flat_namespace_t);

    /// `fdio_open3` in `ns`.
    pub fn fdio_ns_open3(
        ns: *mut fdio_ns_t,
        path: *const c_char,
        flags: u64,
        request: zx_handle_t,
    ) -> zx_status_t;

    /// `fdio_service_connect` in `ns`.
    pub fn fdio_ns_service_connect(
        ns: *mut fdio_ns_t,
        path: *const c_char,
        request: zx_handle_t,
    ) -> zx_status_t;

    /// `fdio_open` in `ns`, under both of its older names.
    pub fn fdio_ns_open(
        ns: *mut fdio_ns_t,
        path: *const c_char,
        flags: u32,
        request: zx_handle_t,
    ) -> zx_status_t;
    pub fn fdio_ns_connect(
        ns: *mut fdio_ns_t,
        path: *const c_char,
        flags: u32,
        request: zx_handle_t,
    ) -> zx_status_t;
}
