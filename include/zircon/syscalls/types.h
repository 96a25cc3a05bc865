// Generated from libzircon/abi/src/syscalls/types.rs; do not edit.
//
// <zircon/syscalls/types.h>: records that system calls take and no other header declares.

#ifndef ZIRCON_SYSCALLS_TYPES_H_
#define ZIRCON_SYSCALLS_TYPES_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <zircon/compiler.h>

#include <zircon/types.h>

__BEGIN_CDECLS

typedef struct zx_sampler_config zx_sampler_config_t;

struct zx_sampler_config {
  zx_duration_mono_t period;
  size_t buffer_size;
  uint64_t iobuffer_discipline;
};

__END_CDECLS

// Enough of these to pass a pointer. Each is defined in the header of its area.
typedef struct zx_exception_context zx_exception_context_t;
typedef struct zx_exception_report zx_exception_report_t;
typedef struct zx_port_packet zx_port_packet_t;
typedef struct zx_profile_info zx_profile_info_t;
typedef struct zx_smc_parameters zx_smc_parameters_t;
typedef struct zx_smc_result zx_smc_result_t;
typedef struct zx_system_powerctl_arg zx_system_powerctl_arg_t;

#endif  // ZIRCON_SYSCALLS_TYPES_H_
