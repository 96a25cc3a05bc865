//! `<lib/fdio/directory.h>`: opening paths as channels and descriptors.

use crate::*;

unsafe extern "C" {
    /// Sends `request` to the service at the absolute `path`, without waiting for an answer.
    /// Here and below, `request` is always consumed.
    pub fn fdio_service_connect(path: *const c_char, request: zx_handle_t) -> zx_status_t;

    /// Sends `request` to the service at `path` below the channel `directory`.
    pub fn fdio_service_connect_at(
        directory: zx_handle_t,
        path: *const c_char,
        request: zx_handle_t,
    ) -> zx_status_t;

    /// Sends `request` to the service called `name` in `/svc`.
    pub fn fdio_service_connect_by_name(name: *const c_char, request: zx_handle_t) -> zx_status_t;

    /// Has the node at the absolute `path` served on `request`. `flags` are `fuchsia.io/Flags`.
    pub fn fdio_open3(path: *const c_char, flags: u64, request: zx_handle_t) -> zx_status_t;

    /// Has the node at `path` below the channel `directory` served on `request`.
    pub fn fdio_open3_at(
        directory: zx_handle_t,
        path: *const c_char,
        flags: u64,
        request: zx_handle_t,
    ) -> zx_status_t;

    /// Opens `path` as a descriptor, and waits for the outcome.
    pub fn fdio_open3_fd(path: *const c_char, flags: u64, out_fd: *mut c_int) -> zx_status_t;

    /// Opens the relative `path` below `dir_fd` as a descriptor, and waits for the outcome.
    pub fn fdio_open3_fd_at(
        dir_fd: c_int,
        path: *const c_char,
        flags: u64,
        out_fd: *mut c_int,
    ) -> zx_status_t;

    /// The older form of `fdio_open3`. In these four, `flags` are `fuchsia.io/OpenFlags`.
    pub fn fdio_open(path: *const c_char, flags: u32, request: zx_handle_t) -> zx_status_t;
    pub fn fdio_open_at(
        directory: zx_handle_t,
        path: *const c_char,
        flags: u32,
        request: zx_handle_t,
    ) -> zx_status_t;
    pub fn fdio_open_fd(path: *const c_char, flags: u32, out_fd: *mut c_int) -> zx_status_t;
    pub fn fdio_open_fd_at(
        dir_fd: c_int,
        path: *const c_char,
        flags: u32,
        out_fd: *mut c_int,
    ) -> zx_status_t;

    /// Returns another connection to `node`, or `ZX_HANDLE_INVALID`.
    pub fn fdio_service_clone(node: zx_handle_t) -> zx_handle_t;

    /// Has `node` served on `request` too.
    pub fn fdio_service_clone_to(node: zx_handle_t, request: zx_handle_t) -> zx_status_t;
}
