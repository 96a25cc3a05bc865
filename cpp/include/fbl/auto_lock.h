// <fbl/auto_lock.h>: holds a lock until its scope ends, or until release().

#pragma once

#include <fbl/mutex.h>
#include <fbl/null_lock.h>

#include <type_traits>
#include <utility>

namespace fbl {

template <typename Lock>
class __TA_SCOPED_CAPABILITY AutoLock {
 public:
  [[nodiscard]] explicit AutoLock(Lock* lock) __TA_ACQUIRE(lock) : held_(lock) {
    if constexpr (std::is_same_v<Lock, mtx_t>) {
      mtx_lock(lock);
    } else {
      lock->Acquire();
    }
  }
  DISALLOW_COPY_ASSIGN_AND_MOVE(AutoLock);
  ~AutoLock() __TA_RELEASE() { release(); }

  void release() __TA_RELEASE() __TA_NO_THREAD_SAFETY_ANALYSIS {
    if (Lock* const lock = std::exchange(held_, nullptr)) {
      if constexpr (std::is_same_v<Lock, mtx_t>) {
        mtx_unlock(lock);
      } else {
        lock->Release();
      }
    }
  }

 private:
  Lock* held_;
};

}  // namespace fbl
