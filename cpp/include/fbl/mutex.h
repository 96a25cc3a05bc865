// <fbl/mutex.h>: a mutex over C11's.

#pragma once

#include <fbl/macros.h>
#include <threads.h>
#include <zircon/compiler.h>

namespace fbl {

class __TA_CAPABILITY("mutex") Mutex {
 public:
  constexpr Mutex() = default;
  DISALLOW_COPY_ASSIGN_AND_MOVE(Mutex);

  void Acquire() __TA_ACQUIRE() { mtx_lock(&raw_); }
  void Release() __TA_RELEASE() { mtx_unlock(&raw_); }
  mtx_t* GetInternal() { return &raw_; }

 private:
  // In glibc, zero bytes are an unlocked mutex.
  mtx_t raw_ = {};
};

}  // namespace fbl
