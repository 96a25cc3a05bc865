// Generated from libzircon/abi/src/syscalls/scheduler.rs; do not edit.
//
// <zircon/syscalls/scheduler.h>: deadline scheduling parameters.

#ifndef ZIRCON_SYSCALLS_SCHEDULER_H_
#define ZIRCON_SYSCALLS_SCHEDULER_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <zircon/compiler.h>

#include <zircon/types.h>

__BEGIN_CDECLS

typedef struct zx_sched_deadline_params zx_sched_deadline_params_t;

struct zx_sched_deadline_params {
  zx_duration_t capacity;
  zx_duration_t relative_deadline;
  zx_duration_t period;
};

__END_CDECLS

#endif  // ZIRCON_SYSCALLS_SCHEDULER_H_
