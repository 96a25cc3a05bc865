// Small questions that many tests ask of the kernel.

#ifndef C_TESTS_HARNESS_KERNEL_H_
#define C_TESTS_HARNESS_KERNEL_H_

#include <zircon/processargs.h>

#include "test.h"

// An address that is not null and is never mapped.
#define BAD_POINTER ((void*)64)

static inline zx_handle_t new_event(void) {
  zx_handle_t event;
  ASSERT_OK(zx_event_create(0, &event));
  return event;
}

static inline zx_handle_t duplicate(zx_handle_t handle, zx_rights_t rights) {
  zx_handle_t copy;
  ASSERT_OK(zx_handle_duplicate(handle, rights, &copy));
  return copy;
}

static inline bool is_open(zx_handle_t handle) { return zx_handle_check_valid(handle) == ZX_OK; }

static inline zx_info_handle_basic_t basic_info(zx_handle_t handle) {
  zx_info_handle_basic_t info;
  ASSERT_OK(zx_object_get_info(handle, ZX_INFO_HANDLE_BASIC, &info, sizeof(info), NULL, NULL));
  return info;
}

static inline zx_handle_t without(zx_handle_t handle, zx_rights_t rights) {
  return duplicate(handle, basic_info(handle).rights & ~rights);
}

static inline zx_signals_t signals_of(zx_handle_t handle) {
  zx_signals_t observed;
  ASSERT_STATUS(zx_object_wait_one(handle, 0, ZX_TIME_INFINITE_PAST, &observed), ZX_ERR_TIMED_OUT);
  return observed;
}

static inline void await_signals(zx_handle_t handle, zx_signals_t signals) {
  ASSERT_OK(zx_object_wait_one(handle, signals, zx_deadline_after(ZX_SEC(60)), NULL));
}

// The bytes of the arena that are allocated. Only the first process can ask.
static inline uint64_t arena_used(void) {
  static zx_handle_t root;
  if (root == ZX_HANDLE_INVALID) {
    root = zx_take_startup_handle(PA_RESOURCE);
  }
  zx_info_kmem_stats_t stats;
  ASSERT_OK(zx_object_get_info(root, ZX_INFO_KMEM_STATS, &stats, sizeof(stats), NULL, NULL));
  return stats.total_heap_bytes - stats.free_heap_bytes;
}

// Waits until every other process of the default job has been buried.
static inline void await_solitude(void) {
  size_t count;
  WAIT_UNTIL(zx_object_get_info(zx_job_default(), ZX_INFO_JOB_PROCESSES, NULL, 0, NULL, &count) ==
                 ZX_OK &&
             count == 1);
}

#endif  // C_TESTS_HARNESS_KERNEL_H_
