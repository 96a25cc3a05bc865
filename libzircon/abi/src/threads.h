#include <threads.h>
#include <zircon/types.h>

// cbindgen:declarations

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
