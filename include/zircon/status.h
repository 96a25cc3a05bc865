// Generated from libzircon/abi/src/status.rs; do not edit.
//
// <zircon/status.h>: the names of statuses.

#ifndef ZIRCON_STATUS_H_
#define ZIRCON_STATUS_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <zircon/compiler.h>

#include <zircon/types.h>

__BEGIN_CDECLS

// The name of a status, such as `"ZX_ERR_TIMED_OUT"`, or `"(UNKNOWN)"`. It is never freed.
extern const char *zx_status_get_string(zx_status_t status);
extern const char *_zx_status_get_string(zx_status_t status);

__END_CDECLS

#endif  // ZIRCON_STATUS_H_
