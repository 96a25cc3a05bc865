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

// cbindgen:declarations
