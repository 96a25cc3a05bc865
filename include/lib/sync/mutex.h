// Generated from libzircon/abi/src/sync/mutex.rs; do not edit.
//
// <lib/sync/mutex.h>: a lock for the threads of a process, which is not recursive.

#ifndef LIB_SYNC_MUTEX_H_
#define LIB_SYNC_MUTEX_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <zircon/compiler.h>

#include <zircon/types.h>

// All zeros is a free mutex. There is nothing to destroy.
typedef struct __TA_CAPABILITY("mutex") sync_mutex {
  zx_futex_t futex;
#ifdef __cplusplus
  constexpr sync_mutex() : futex(0) {}
#endif
} sync_mutex_t;

#ifndef __cplusplus
#define SYNC_MUTEX_INIT ((sync_mutex_t){0})
#endif

__BEGIN_CDECLS

// Fails with `ZX_ERR_TIMED_OUT` at `deadline`.
extern zx_status_t sync_mutex_timedlock(sync_mutex_t *mutex, zx_instant_mono_t deadline);

// Fails with `ZX_ERR_BAD_STATE` if the mutex is held.
extern zx_status_t sync_mutex_trylock(sync_mutex_t *mutex);

__END_CDECLS

__BEGIN_CDECLS

void sync_mutex_lock(sync_mutex_t* mutex) __TA_ACQUIRE(mutex);

// Locks so that the unlock wakes a thread, for use after threads were requeued onto the mutex.
void sync_mutex_lock_with_waiter(sync_mutex_t* mutex) __TA_ACQUIRE(mutex);

void sync_mutex_unlock(sync_mutex_t* mutex) __TA_RELEASE(mutex);

// Ends the process unless the calling thread holds the mutex.
void sync_mutex_assert_held(sync_mutex_t* mutex) __TA_ASSERT(mutex);

__END_CDECLS

#endif  // LIB_SYNC_MUTEX_H_
