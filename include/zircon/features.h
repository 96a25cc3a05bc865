// Generated from libzircon/abi/src/features.rs; do not edit.
//
// <zircon/features.h>: what `zx_system_get_features` can be asked.

#ifndef ZIRCON_FEATURES_H_
#define ZIRCON_FEATURES_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <zircon/compiler.h>

__BEGIN_CDECLS

#define ZX_FEATURE_KIND_CPU 0u
#define ZX_FEATURE_KIND_HW_BREAKPOINT_COUNT 1u
#define ZX_FEATURE_KIND_HW_WATCHPOINT_COUNT 2u
#define ZX_FEATURE_KIND_ADDRESS_TAGGING 3u
#define ZX_FEATURE_KIND_VM 4u
#define ZX_HAS_CPU_FEATURES 1u
#define ZX_VM_FEATURE_CAN_MAP_XOM 1u

__END_CDECLS

#endif  // ZIRCON_FEATURES_H_
