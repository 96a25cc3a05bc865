// Generated from libzircon/abi/src/syscalls/clock.rs; do not edit.
//
// <zircon/syscalls/clock.h>: clock objects.

#ifndef ZIRCON_SYSCALLS_CLOCK_H_
#define ZIRCON_SYSCALLS_CLOCK_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <zircon/compiler.h>

#include <zircon/types.h>

__BEGIN_CDECLS

typedef struct zx_clock_create_args_v1 zx_clock_create_args_v1_t;
typedef struct zx_clock_rate zx_clock_rate_t;
typedef struct zx_clock_transformation zx_clock_transformation_t;
typedef struct zx_clock_details_v1 zx_clock_details_v1_t;
typedef struct zx_clock_update_args_v1 zx_clock_update_args_v1_t;
typedef struct zx_clock_update_args_v2 zx_clock_update_args_v2_t;

#define ZX_CLOCK_ARGS_VERSION_SHIFT 58uL
#define ZX_CLOCK_ARGS_VERSION_BITS 6uL
#define ZX_CLOCK_ARGS_VERSION_MASK 0xfc00000000000000uL
#define ZX_CLOCK_OPT_MONOTONIC 1uL
#define ZX_CLOCK_OPT_CONTINUOUS 2uL
#define ZX_CLOCK_OPT_AUTO_START 4uL
#define ZX_CLOCK_OPT_BOOT 8uL
#define ZX_CLOCK_OPT_MAPPABLE 16uL
#define ZX_CLOCK_OPTS_ALL 31uL
#define ZX_CLOCK_UPDATE_OPTION_VALUE_VALID 1uL
#define ZX_CLOCK_UPDATE_OPTION_RATE_ADJUST_VALID 2uL
#define ZX_CLOCK_UPDATE_OPTION_ERROR_BOUND_VALID 4uL
#define ZX_CLOCK_UPDATE_OPTION_REFERENCE_VALUE_VALID 8uL
#define ZX_CLOCK_UPDATE_OPTION_SYNTHETIC_VALUE_VALID 1uL
#define ZX_CLOCK_UPDATE_OPTION_BOTH_VALUES_VALID 9uL
#define ZX_CLOCK_UPDATE_OPTIONS_ALL 15uL
#define ZX_CLOCK_UPDATE_MIN_RATE_ADJUST (-1000)
#define ZX_CLOCK_UPDATE_MAX_RATE_ADJUST 1000
#define ZX_CLOCK_UNKNOWN_ERROR 0xffffffffffffffffuL

struct zx_clock_create_args_v1 {
  zx_time_t backstop_time;
};

struct zx_clock_rate {
  uint32_t synthetic_ticks;
  uint32_t reference_ticks;
};

struct zx_clock_transformation {
  zx_time_t reference_offset;
  zx_time_t synthetic_offset;
  zx_clock_rate_t rate;
};

struct zx_clock_details_v1 {
  uint64_t options;
  zx_time_t backstop_time;
  zx_clock_transformation_t reference_ticks_to_synthetic;
  zx_clock_transformation_t reference_to_synthetic;
  uint64_t error_bound;
  zx_ticks_t query_ticks;
  zx_ticks_t last_value_update_ticks;
  zx_ticks_t last_rate_adjust_update_ticks;
  zx_ticks_t last_error_bounds_update_ticks;
  uint32_t generation_counter;
  uint8_t padding1[4];
};

struct zx_clock_update_args_v1 {
  int32_t rate_adjust;
  uint8_t padding1[4];
  zx_time_t value;
  uint64_t error_bound;
};

struct zx_clock_update_args_v2 {
  int32_t rate_adjust;
  uint8_t padding1[4];
  zx_time_t synthetic_value;
  zx_time_t reference_value;
  uint64_t error_bound;
};

__END_CDECLS

// The option bits that say which version of an argument struct a call is given.
#define ZX_CLOCK_ARGS_VERSION(version) ((uint64_t)(version) << ZX_CLOCK_ARGS_VERSION_SHIFT)

#if __ZIRCONIA_API_2021
#define ticks_to_synthetic reference_ticks_to_synthetic
#define mono_to_synthetic reference_to_synthetic
#endif

#endif  // ZIRCON_SYSCALLS_CLOCK_H_
