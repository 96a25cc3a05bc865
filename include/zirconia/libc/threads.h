// glibc's <threads.h>, and what Fuchsia's libc adds to it.

#pragma GCC system_header
#include_next <threads.h>

#ifndef ZIRCONIA_LIBC_THREADS_H_
#define ZIRCONIA_LIBC_THREADS_H_

#include <semaphore.h>
#include <zircon/process.h>
#include <zircon/syscalls.h>

// In glibc, zero bytes are a plain mutex that is unlocked, or a condition with no waiter.
// clang-format off
#ifndef MTX_INIT
#define MTX_INIT {}
#endif
#ifndef CND_INIT
#define CND_INIT {}
#endif
// clang-format on

#ifndef thrd_create_with_name

struct __zx_named_start {
  thrd_start_t body;
  void* argument;
  const char* name;
  sem_t is_named;
};

static inline int __zx_run_named(void* raw) {
  struct __zx_named_start* start = (struct __zx_named_start*)raw;
  const thrd_start_t body = start->body;
  void* const argument = start->argument;
  _zx_object_set_property(_zx_thread_self(), ZX_PROP_NAME, start->name,
                          __builtin_strlen(start->name));
  sem_post(&start->is_named);
  return body(argument);
}

// As thrd_create(). The thread has its name before `body` runs, and before this returns.
static inline int thrd_create_with_name(thrd_t* thread, thrd_start_t body, void* argument,
                                        const char* name) {
  if (!name) {
    return thrd_create(thread, body, argument);
  }
  struct __zx_named_start start = {body, argument, name, {}};
  sem_init(&start.is_named, 0, 0);
  const int result = thrd_create(thread, __zx_run_named, &start);
  while (result == thrd_success && sem_wait(&start.is_named) != 0) {
  }
  sem_destroy(&start.is_named);
  return result;
}

#endif  // thrd_create_with_name

#endif  // ZIRCONIA_LIBC_THREADS_H_
