// Generated from libzircon/abi/src/limits.rs; do not edit.
//
// <zircon/limits.h>: the page size, and its bounds on other machines.

#ifndef ZIRCON_LIMITS_H_
#define ZIRCON_LIMITS_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <zircon/compiler.h>

__BEGIN_CDECLS

#define ZX_PAGE_SHIFT 12u
#define ZX_MIN_PAGE_SHIFT 12u
#define ZX_MAX_PAGE_SHIFT 21u
#define ZX_PAGE_SIZE 0x1000uL
#define ZX_PAGE_MASK 0xfffuL
#define ZX_MIN_PAGE_SIZE 0x1000uL
#define ZX_MAX_PAGE_SIZE 0x200000uL

__END_CDECLS

#endif  // ZIRCON_LIMITS_H_
