// Generated from libzircon/abi/src/syscalls/profile.rs; do not edit.
//
// <zircon/syscalls/profile.h>: scheduling profiles.

#ifndef ZIRCON_SYSCALLS_PROFILE_H_
#define ZIRCON_SYSCALLS_PROFILE_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <zircon/compiler.h>

#include <zircon/syscalls/scheduler.h>
#include <zircon/types.h>

__BEGIN_CDECLS

typedef struct zx_profile_info zx_profile_info_t;

#define ZX_PRIORITY_LOWEST 0
#define ZX_PRIORITY_LOW 8
#define ZX_PRIORITY_DEFAULT 16
#define ZX_PRIORITY_HIGH 24
#define ZX_PRIORITY_HIGHEST 31
#define ZX_PROFILE_INFO_FLAG_PRIORITY 1
#define ZX_PROFILE_INFO_FLAG_CPU_MASK 2
#define ZX_PROFILE_INFO_FLAG_DEADLINE 4
#define ZX_PROFILE_INFO_FLAG_NO_INHERIT 8
#define ZX_PROFILE_INFO_FLAG_MEMORY_PRIORITY 16
#define ZX_PROFILE_INFO_FLAG_CRITICAL 32

struct zx_profile_info {
  uint32_t flags;
  uint8_t padding1[4];
  union {
    struct {
      int32_t priority;
      uint8_t padding2[20];
    };
    zx_sched_deadline_params_t deadline_params;
  };
  zx_cpu_set_t cpu_affinity_mask;
};

__END_CDECLS

#endif  // ZIRCON_SYSCALLS_PROFILE_H_
