// Generated from libzircon/abi/src/syscalls/system.rs; do not edit.
//
// <zircon/syscalls/system.h>: power and performance control.

#ifndef ZIRCON_SYSCALLS_SYSTEM_H_
#define ZIRCON_SYSCALLS_SYSTEM_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <zircon/compiler.h>

#include <zircon/types.h>

__BEGIN_CDECLS

typedef struct zx_cpu_performance_scale zx_cpu_performance_scale_t;
typedef struct zx_cpu_performance_info zx_cpu_performance_info_t;
typedef struct zx_cpu_perf_limit zx_cpu_perf_limit_t;
typedef struct zx_acpi_transition_s_state zx_acpi_transition_s_state_t;
typedef struct zx_x86_power_limit zx_x86_power_limit_t;
typedef struct zx_system_powerctl_arg zx_system_powerctl_arg_t;

#define ZX_SYSTEM_POWERCTL_ENABLE_ALL_CPUS 1u
#define ZX_SYSTEM_POWERCTL_DISABLE_ALL_CPUS_BUT_PRIMARY 2u
#define ZX_SYSTEM_POWERCTL_ACPI_TRANSITION_S_STATE 3u
#define ZX_SYSTEM_POWERCTL_X86_SET_PKG_PL1 4u
#define ZX_SYSTEM_POWERCTL_REBOOT 5u
#define ZX_SYSTEM_POWERCTL_REBOOT_BOOTLOADER 6u
#define ZX_SYSTEM_POWERCTL_REBOOT_RECOVERY 7u
#define ZX_SYSTEM_POWERCTL_SHUTDOWN 8u
#define ZX_SYSTEM_POWERCTL_ACK_KERNEL_INITIATED_REBOOT 9u
#define ZX_CPU_PERF_SCALE 1u
#define ZX_CPU_DEFAULT_PERF_SCALE 2u
#define ZX_CPU_PERF_LIMIT 3u
#define ZX_CPU_PERF_LIMIT_TYPE_RATE 0u
#define ZX_CPU_PERF_LIMIT_TYPE_POWER 1u

struct zx_cpu_performance_scale {
  uint32_t integral_part;
  uint32_t fractional_part;
};

struct zx_cpu_performance_info {
  uint32_t logical_cpu_number;
  zx_cpu_performance_scale_t performance_scale;
};

typedef uint32_t zx_cpu_perf_limit_type_t;

struct zx_cpu_perf_limit {
  uint32_t logical_cpu_number;
  uint32_t limit_type;
  uint64_t min;
  uint64_t max;
};

struct zx_acpi_transition_s_state {
  uint8_t target_s_state;
  uint8_t sleep_type_a;
  uint8_t sleep_type_b;
};

struct zx_x86_power_limit {
  uint32_t power_limit;
  uint32_t time_window;
  uint8_t clamp;
  uint8_t enable;
  uint8_t padding2[2];
};

struct zx_system_powerctl_arg {
  union {
    zx_acpi_transition_s_state_t acpi_transition_s_state;
    zx_x86_power_limit_t x86_power_limit;
  };
};

__END_CDECLS

#endif  // ZIRCON_SYSCALLS_SYSTEM_H_
