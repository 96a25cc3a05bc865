//! `<zircon/dlfcn.h>`: shared libraries from VMOs, and the service that finds them by name.

use crate::*;

unsafe extern "C" {
    /// Like `dlopen`, for a library in an executable VMO. The handle is borrowed. The libraries
    /// that it needs come from the loader service if that has them, and otherwise from the host.
    pub fn dlopen_vmo(vmo: zx_handle_t, mode: c_int) -> *mut c_void;
    /// The same. As glibc chooses the address, `vmar` must be the process's root.
    pub fn dlopen_vmo_vmar(vmo: zx_handle_t, vmar: zx_handle_t, mode: c_int) -> *mut c_void;
    /// Takes over a `fuchsia.ldsvc.Loader` channel, and hands over the earlier one, if any.
    pub fn dl_set_loader_service(new_svc: zx_handle_t) -> zx_handle_t;
    /// Has the loader service make another connection. `ZX_ERR_UNAVAILABLE` if there is none.
    pub fn dl_clone_loader_service(out: *mut zx_handle_t) -> zx_status_t;
}
