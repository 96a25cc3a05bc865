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

// cbindgen:declarations
