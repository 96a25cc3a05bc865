// Generated from libzircon/abi/src/threads.rs; do not edit.
//
// <zircon/threads.h>: the Zircon side of libc's threads.

#ifndef ZIRCON_THREADS_H_
#define ZIRCON_THREADS_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <zircon/compiler.h>

#include <threads.h>
#include <zircon/types.h>

__BEGIN_CDECLS

typedef struct thrd_zx_create_handles thrd_zx_create_handles_t;

// What a thread makes other threads with. The process must be its own, and glibc finds the stacks
// their memory without these VMARs.
struct thrd_zx_create_handles {
  zx_handle_t process;
  zx_handle_t machine_stack_vmar;
  zx_handle_t security_stack_vmar;
  zx_handle_t thread_block_vmar;
};

// The handle of a thread of this process. It is borrowed, and is closed when the thread ends.
extern zx_handle_t thrd_get_zx_handle(unsigned long thread);

// Returns the earlier handles. All are borrowed, and a new thread starts with its creator's.
extern thrd_zx_create_handles_t thrd_set_zx_create_handles(thrd_zx_create_handles_t handles);

extern thrd_zx_create_handles_t thrd_get_zx_create_handles(void);

// The same for the process alone.
extern zx_handle_t thrd_set_zx_process(zx_handle_t process);

extern zx_handle_t thrd_get_zx_process(void);

__END_CDECLS

static inline zx_status_t thrd_status_to_zx_status(int result) {
  // clang-format off
  return result == thrd_success  ? ZX_OK
       : result == thrd_busy     ? ZX_ERR_SHOULD_WAIT
       : result == thrd_timedout ? ZX_ERR_TIMED_OUT
       : result == thrd_nomem    ? ZX_ERR_NO_MEMORY
                                 : ZX_ERR_INTERNAL;
  // clang-format on
}

#ifdef __cplusplus
extern "C++" {
#include <thread>

// With glibc, C's threads and C++'s are both pthreads.
inline zx_handle_t native_thread_get_zx_handle(std::thread::native_handle_type thread) {
  return thrd_get_zx_handle(thread);
}
}
#endif

#endif  // ZIRCON_THREADS_H_
