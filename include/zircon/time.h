// Generated from libzircon/abi/src/time.rs; do not edit.
//
// <zircon/time.h>: instants, durations and ticks.

#ifndef ZIRCON_TIME_H_
#define ZIRCON_TIME_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <zircon/compiler.h>

#include <time.h>

__BEGIN_CDECLS

typedef int64_t zx_time_t;
typedef int64_t zx_instant_mono_t;
typedef int64_t zx_instant_mono_ticks_t;
typedef int64_t zx_duration_mono_t;
typedef int64_t zx_duration_mono_ticks_t;
typedef int64_t zx_instant_boot_t;
typedef int64_t zx_instant_boot_ticks_t;
typedef int64_t zx_duration_boot_t;
typedef int64_t zx_duration_boot_ticks_t;
typedef int64_t zx_duration_t;
typedef int64_t zx_ticks_t;
#define ZX_TIME_INFINITE INT64_MAX
#define ZX_TIME_INFINITE_PAST INT64_MIN

__END_CDECLS

// All of this arithmetic saturates at ZX_TIME_INFINITE and ZX_TIME_INFINITE_PAST.
#define __ZX_TIME_FUNCTION __CONSTEXPR static inline

__ZX_TIME_FUNCTION int64_t __zx_time_limit(bool is_negative) {
  return is_negative ? ZX_TIME_INFINITE_PAST : ZX_TIME_INFINITE;
}

__ZX_TIME_FUNCTION int64_t __zx_time_add(int64_t a, int64_t b) {
  int64_t sum = 0;
  return add_overflow(a, b, &sum) ? __zx_time_limit(b < 0) : sum;
}

__ZX_TIME_FUNCTION int64_t __zx_time_sub(int64_t a, int64_t b) {
  int64_t difference = 0;
  return sub_overflow(a, b, &difference) ? __zx_time_limit(b > 0) : difference;
}

__ZX_TIME_FUNCTION int64_t __zx_time_mul(int64_t a, int64_t b) {
  int64_t product = 0;
  return mul_overflow(a, b, &product) ? __zx_time_limit((a < 0) != (b < 0)) : product;
}

#define __ZX_TIME_OPERATION(name, operation) \
  __ZX_TIME_FUNCTION int64_t name(int64_t a, int64_t b) { return __zx_time_##operation(a, b); }

__ZX_TIME_OPERATION(zx_time_add_duration, add)
__ZX_TIME_OPERATION(zx_time_sub_duration, sub)
__ZX_TIME_OPERATION(zx_time_sub_time, sub)
__ZX_TIME_OPERATION(zx_duration_add_duration, add)
__ZX_TIME_OPERATION(zx_duration_sub_duration, sub)
__ZX_TIME_OPERATION(zx_duration_mul_int64, mul)
__ZX_TIME_OPERATION(zx_ticks_add_ticks, add)
__ZX_TIME_OPERATION(zx_ticks_sub_ticks, sub)
__ZX_TIME_OPERATION(zx_ticks_mul_int64, mul)

#define __ZX_TIME_UNIT(name, nanoseconds) \
  __ZX_TIME_FUNCTION int64_t name(int64_t count) { return __zx_time_mul(count, nanoseconds); }

__ZX_TIME_UNIT(zx_nsec_from_duration, 1)
__ZX_TIME_UNIT(zx_duration_from_nsec, 1)
__ZX_TIME_UNIT(zx_duration_from_usec, 1000)
__ZX_TIME_UNIT(zx_duration_from_msec, 1000000)
__ZX_TIME_UNIT(zx_duration_from_sec, 1000000000)
__ZX_TIME_UNIT(zx_duration_from_min, 60000000000)
__ZX_TIME_UNIT(zx_duration_from_hour, 3600000000000)

__ZX_TIME_FUNCTION zx_duration_t zx_duration_from_timespec(struct timespec span) {
  return __zx_time_add(zx_duration_from_sec(span.tv_sec), span.tv_nsec);
}

__ZX_TIME_FUNCTION zx_time_t zx_time_from_timespec(struct timespec instant) {
  return zx_duration_from_timespec(instant);
}

__ZX_TIME_FUNCTION struct timespec zx_timespec_from_duration(zx_duration_t span) {
  const zx_duration_t second = zx_duration_from_sec(1);
  const struct timespec split = {span / second, span % second};
  return split;
}

__ZX_TIME_FUNCTION struct timespec zx_timespec_from_time(zx_time_t instant) {
  return zx_timespec_from_duration(instant);
}

#undef __ZX_TIME_UNIT
#undef __ZX_TIME_OPERATION
#undef __ZX_TIME_FUNCTION

// A constant count must give a constant expression, which in C rules out the call.
#define __ZX_DURATION(count, nanoseconds)                         \
  (__ISCONSTANT(count) ? (zx_duration_t)((count) * (nanoseconds)) \
                       : __zx_time_mul(count, nanoseconds))

#define ZX_NSEC(count) __ZX_DURATION(count, 1LL)
#define ZX_USEC(count) __ZX_DURATION(count, 1000LL)
#define ZX_MSEC(count) __ZX_DURATION(count, 1000000LL)
#define ZX_SEC(count) __ZX_DURATION(count, 1000000000LL)
#define ZX_MIN(count) __ZX_DURATION(count, 60000000000LL)
#define ZX_HOUR(count) __ZX_DURATION(count, 3600000000000LL)

#endif  // ZIRCON_TIME_H_
