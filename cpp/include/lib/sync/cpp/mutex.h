// A sync_mutex_t that std::lock_guard and std::unique_lock can hold.

#pragma once

#include <lib/sync/mutex.h>
#include <zircon/compiler.h>

namespace libsync {

class __TA_CAPABILITY("mutex") Mutex {
 public:
  constexpr Mutex() = default;
  Mutex(const Mutex&) = delete;
  Mutex& operator=(const Mutex&) = delete;

  sync_mutex_t* get() __TA_RETURN_CAPABILITY(word_) { return &word_; }

  bool try_lock() __TA_TRY_ACQUIRE(true) { return sync_mutex_trylock(get()) == ZX_OK; }
  void lock() __TA_ACQUIRE() __TA_NO_THREAD_SAFETY_ANALYSIS { sync_mutex_lock(get()); }
  void unlock() __TA_RELEASE() __TA_NO_THREAD_SAFETY_ANALYSIS { sync_mutex_unlock(get()); }

 private:
  sync_mutex_t word_;
};

}  // namespace libsync
