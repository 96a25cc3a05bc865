// Generated from libzircon/abi/src/sync/completion.rs; do not edit.
//
// <lib/sync/completion.h>: a flag that the threads of a process can wait for.

#ifndef LIB_SYNC_COMPLETION_H_
#define LIB_SYNC_COMPLETION_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <zircon/compiler.h>

#include <zircon/types.h>

// All zeros is a lowered flag. There is nothing to destroy.
typedef struct sync_completion {
  zx_futex_t futex;
#ifdef __cplusplus
  constexpr sync_completion() : futex(0) {}
#endif
} sync_completion_t;

#ifndef __cplusplus
#define SYNC_COMPLETION_INIT ((sync_completion_t){0})
#endif

__BEGIN_CDECLS

// Waits for the flag to be raised. Fails with `ZX_ERR_TIMED_OUT` after `timeout`.
extern zx_status_t sync_completion_wait(sync_completion_t *completion, zx_duration_mono_t timeout);

// Waits for the flag to be raised. Fails with `ZX_ERR_TIMED_OUT` at `deadline`.
extern zx_status_t sync_completion_wait_deadline(sync_completion_t *completion,
                                                 zx_instant_mono_t deadline);

// Raises the flag and wakes every waiter.
extern void sync_completion_signal(sync_completion_t *completion);

// Raises the flag, but leaves the waiters asleep until `requeue_target` is woken.
extern void sync_completion_signal_requeue(sync_completion_t *completion,
                                           zx_futex_t *requeue_target,
                                           zx_handle_t requeue_target_owner);

// Lowers the flag. A waiter that has not yet run since it was raised goes on waiting.
extern void sync_completion_reset(sync_completion_t *completion);

extern bool sync_completion_signaled(const sync_completion_t *completion);

__END_CDECLS

#endif  // LIB_SYNC_COMPLETION_H_
