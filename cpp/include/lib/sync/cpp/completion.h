// A flag that the threads of a process can wait for.

#pragma once

#include <lib/sync/completion.h>
#include <lib/zx/time.h>
#include <zircon/assert.h>
#include <zircon/status.h>

namespace libsync {

class Completion {
 public:
  void Signal() { sync_completion_signal(get()); }
  void Reset() { sync_completion_reset(get()); }
  bool signaled() const { return sync_completion_signaled(get()); }

  void Wait() { sync_completion_wait_deadline(get(), ZX_TIME_INFINITE); }

  // These give up with ZX_ERR_TIMED_OUT.
  [[nodiscard]] zx_status_t Wait(zx::time deadline) {
    return sync_completion_wait_deadline(get(), deadline.get());
  }
  [[nodiscard]] zx_status_t Wait(zx::duration timeout) { return Wait(zx::deadline_after(timeout)); }

  sync_completion_t* get() { return &flag_; }
  const sync_completion_t* get() const { return &flag_; }

 private:
  sync_completion_t flag_;
};

}  // namespace libsync
