// Generated from libzircon/abi/src/syscalls/resource.rs; do not edit.
//
// <zircon/syscalls/resource.h>: resource kinds.

#ifndef ZIRCON_SYSCALLS_RESOURCE_H_
#define ZIRCON_SYSCALLS_RESOURCE_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <zircon/compiler.h>

#include <zircon/types.h>

__BEGIN_CDECLS

typedef uint32_t zx_rsrc_kind_t;
typedef uint32_t zx_rsrc_flags_t;
typedef uint64_t zx_rsrc_system_base_t;
#define ZX_RSRC_KIND_MMIO 0u
#define ZX_RSRC_KIND_IRQ 1u
#define ZX_RSRC_KIND_IOPORT 2u

// Gone from today's Zircon. It stands for every other kind.
#define ZX_RSRC_KIND_ROOT 3u

#define ZX_RSRC_KIND_SMC 4u
#define ZX_RSRC_KIND_SYSTEM 5u
#define ZX_RSRC_KIND_COUNT 6u
#define ZX_RSRC_FLAG_EXCLUSIVE 0x10000u
#define ZX_RSRC_FLAGS_MASK 0x10000u
#define ZX_RSRC_SYSTEM_HYPERVISOR_BASE 0uL
#define ZX_RSRC_SYSTEM_VMEX_BASE 1uL
#define ZX_RSRC_SYSTEM_DEBUG_BASE 2uL
#define ZX_RSRC_SYSTEM_INFO_BASE 3uL
#define ZX_RSRC_SYSTEM_CPU_BASE 4uL
#define ZX_RSRC_SYSTEM_POWER_BASE 5uL
#define ZX_RSRC_SYSTEM_MEXEC_BASE 6uL
#define ZX_RSRC_SYSTEM_ENERGY_INFO_BASE 7uL
#define ZX_RSRC_SYSTEM_IOMMU_BASE 8uL
#define ZX_RSRC_SYSTEM_PROFILE_BASE 10uL
#define ZX_RSRC_SYSTEM_MSI_BASE 11uL
#define ZX_RSRC_SYSTEM_DEBUGLOG_BASE 12uL
#define ZX_RSRC_SYSTEM_STALL_BASE 13uL
#define ZX_RSRC_SYSTEM_TRACING_BASE 14uL
#define ZX_RSRC_SYSTEM_SAMPLING_BASE 15uL
#define ZX_RSRC_SYSTEM_COUNT 16uL

__END_CDECLS

// The two halves of the options of zx_resource_create().
#define ZX_RSRC_EXTRACT_KIND(options) (0xFFFF & (options))
#define ZX_RSRC_EXTRACT_FLAGS(options) (0xFFFF0000 & (options))

#endif  // ZIRCON_SYSCALLS_RESOURCE_H_
