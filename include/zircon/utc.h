// Generated from libzircon/abi/src/utc.rs; do not edit.
//
// <zircon/utc.h>: the clock that a process takes for UTC.

#ifndef ZIRCON_UTC_H_
#define ZIRCON_UTC_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <zircon/compiler.h>

#include <zircon/types.h>

__BEGIN_CDECLS

// The process's UTC clock, or `ZX_HANDLE_INVALID` if it has none. The handle is borrowed.
extern zx_handle_t zx_utc_reference_get(void);
extern zx_handle_t _zx_utc_reference_get(void);

// Replaces the UTC clock with a readable clock, or with none, and hands over the old one. The
// new handle is always consumed.
extern zx_status_t zx_utc_reference_swap(zx_handle_t new_utc_reference,
                                         zx_handle_t *prev_utc_reference_out);
extern zx_status_t _zx_utc_reference_swap(zx_handle_t new_utc_reference,
                                          zx_handle_t *prev_utc_reference_out);

__END_CDECLS

#endif  // ZIRCON_UTC_H_
