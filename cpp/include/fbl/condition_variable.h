// <fbl/condition_variable.h>: a condition variable for fbl::Mutex.

#pragma once

#include <fbl/mutex.h>
#include <zircon/time.h>
#include <zircon/types.h>

namespace fbl {

class ConditionVariable {
 public:
  constexpr ConditionVariable() = default;
  DISALLOW_COPY_ASSIGN_AND_MOVE(ConditionVariable);
  ~ConditionVariable() { cnd_destroy(&raw_); }

  void Wait(Mutex* mutex) __TA_REQUIRES(mutex) { cnd_wait(&raw_, mutex->GetInternal()); }
  zx_status_t Timedwait(Mutex* mutex, zx_duration_t timeout) __TA_REQUIRES(mutex) {
    timespec time;
    timespec_get(&time, TIME_UTC);
    time = zx_timespec_from_time(
        zx_time_add_duration(zx_time_from_timespec(time), timeout < 0 ? 0 : timeout));
    return cnd_timedwait(&raw_, mutex->GetInternal(), &time) == thrd_success ? ZX_OK
                                                                             : ZX_ERR_TIMED_OUT;
  }
  void Signal() { cnd_signal(&raw_); }
  void Broadcast() { cnd_broadcast(&raw_); }

 private:
  cnd_t raw_ = {};
};

}  // namespace fbl
