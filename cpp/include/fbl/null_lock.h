// <fbl/null_lock.h>: stands in for a mutex where none is needed.

#pragma once

#include <zircon/compiler.h>

namespace fbl {

struct __TA_CAPABILITY("mutex") NullLock {
  void Acquire() __TA_ACQUIRE() {}
  void Release() __TA_RELEASE() {}
};

}  // namespace fbl
