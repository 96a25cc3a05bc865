// <lib/async/cpp/executor.h>: runs promises on a dispatcher.

#pragma once

#include <lib/async/dispatcher.h>
#include <lib/fpromise/promise.h>
#include <lib/zx/handle.h>
#include <lib/zx/time.h>

#include <memory>

namespace async {

class Context : public fpromise::context {
 public:
  virtual async_dispatcher_t* dispatcher() const = 0;
};

// Its tasks are destroyed with it, or when the dispatcher shuts down.
class Executor final : public fpromise::executor {
 public:
  explicit Executor(async_dispatcher_t* dispatcher);
  ~Executor() override;

  async_dispatcher_t* dispatcher() const;
  void schedule_task(fpromise::pending_task task) override;

  // These fail if the dispatcher shuts down first.
  fpromise::promise<> MakeDelayedPromise(zx::duration delay);
  fpromise::promise<> MakePromiseForTime(zx::time deadline);
  fpromise::promise<zx_packet_signal_t, zx_status_t> MakePromiseWaitHandle(
      zx::unowned_handle object, zx_signals_t trigger = ZX_SIGNAL_NONE, uint32_t options = 0);

 private:
  class Queue;
  const std::shared_ptr<Queue> queue_;
};

}  // namespace async
