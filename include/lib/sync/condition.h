// Generated from libzircon/abi/src/sync/condition.rs; do not edit.
//
// <lib/sync/condition.h>: waiting for a change to what a `sync_mutex_t` guards.

#ifndef LIB_SYNC_CONDITION_H_
#define LIB_SYNC_CONDITION_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <zircon/compiler.h>

#include <assert.h>
#include <lib/sync/mutex.h>

// All zeros is a condition without waiters. There is nothing to destroy.
typedef struct sync_condition {
  zx_futex_t futex;
  void* reserved[2];
#ifdef __cplusplus
  constexpr sync_condition() : futex(0), reserved{} {}
#endif
} sync_condition_t;

#ifndef __cplusplus
#define SYNC_CONDITION_INIT ((sync_condition_t){0})
#endif

__BEGIN_CDECLS

// Frees `mutex`, sleeps until the condition is signalled, and takes `mutex` again.
extern void sync_condition_wait(sync_condition_t *condition, sync_mutex_t *mutex);

// Like `sync_condition_wait`, but fails with `ZX_ERR_TIMED_OUT` at `deadline`, holding `mutex`.
extern zx_status_t sync_condition_timedwait(sync_condition_t *condition,
                                            sync_mutex_t *mutex,
                                            zx_instant_mono_t deadline);

// Wakes the thread that has waited longest.
extern void sync_condition_signal(sync_condition_t *condition);

// Wakes every thread that is waiting.
extern void sync_condition_broadcast(sync_condition_t *condition);

__END_CDECLS

#endif  // LIB_SYNC_CONDITION_H_
