// Generated from libzircon/abi/src/dlfcn.rs; do not edit.
//
// <zircon/dlfcn.h>: shared libraries from VMOs, and the service that finds them by name.

#ifndef ZIRCON_DLFCN_H_
#define ZIRCON_DLFCN_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <zircon/compiler.h>

#include <zircon/types.h>

__BEGIN_CDECLS

// Like `dlopen`, for a library in an executable VMO. The handle is borrowed. The libraries
// that it needs come from the loader service if that has them, and otherwise from the host.
extern void *dlopen_vmo(zx_handle_t vmo, int mode);

// The same. As glibc chooses the address, `vmar` must be the process's root.
extern void *dlopen_vmo_vmar(zx_handle_t vmo, zx_handle_t vmar, int mode);

// Takes over a `fuchsia.ldsvc.Loader` channel, and hands over the earlier one, if any.
extern zx_handle_t dl_set_loader_service(zx_handle_t new_svc);

// Has the loader service make another connection. `ZX_ERR_UNAVAILABLE` if there is none.
extern zx_status_t dl_clone_loader_service(zx_handle_t *out);

__END_CDECLS

#include <dlfcn.h>
#include <zircon/types.h>

#endif  // ZIRCON_DLFCN_H_
