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

// cbindgen:declarations

__BEGIN_CDECLS

void sync_mutex_lock(sync_mutex_t* mutex) __TA_ACQUIRE(mutex);

// Locks so that the unlock wakes a thread, for use after threads were requeued onto the mutex.
void sync_mutex_lock_with_waiter(sync_mutex_t* mutex) __TA_ACQUIRE(mutex);

void sync_mutex_unlock(sync_mutex_t* mutex) __TA_RELEASE(mutex);

// Ends the process unless the calling thread holds the mutex.
void sync_mutex_assert_held(sync_mutex_t* mutex) __TA_ASSERT(mutex);

__END_CDECLS
