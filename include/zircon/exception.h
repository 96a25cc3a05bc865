// Generated from libzircon/abi/src/exception.rs; do not edit.
//
// <zircon/exception.h>: the names of exceptions.

#ifndef ZIRCON_EXCEPTION_H_
#define ZIRCON_EXCEPTION_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <zircon/compiler.h>

#include <zircon/syscalls/exception.h>

__BEGIN_CDECLS

// The name of an exception type, such as `"ZX_EXCP_GENERAL"`, or `"(UNKNOWN)"`. It is never freed.
extern const char *zx_exception_get_string(zx_excp_type_t exception);
extern const char *_zx_exception_get_string(zx_excp_type_t exception);

__END_CDECLS

#endif  // ZIRCON_EXCEPTION_H_
