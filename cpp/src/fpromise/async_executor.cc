#include <lib/async/cpp/executor.h>
#include <lib/async/cpp/task.h>
#include <lib/async/cpp/wait.h>
#include <lib/fpromise/bridge.h>

#include "task_queue.h"

namespace async {

class Executor::Queue final : public fpromise::internal::TaskQueue,
                              public Context,
                              private async_task_t {
 public:
  Queue(Executor* owner, async_dispatcher_t* dispatcher)
      : async_task_t{{}, Dispatch, 0}, owner_(owner), dispatcher_(dispatcher) {}

  fpromise::executor* executor() const override { return owner_; }
  async_dispatcher_t* dispatcher() const override { return dispatcher_; }
  fpromise::suspended_task suspend_task() override { return Suspend(); }

 private:
  static void Dispatch(async_dispatcher_t*, async_task_t* task, zx_status_t status) {
    auto* const self = static_cast<Queue*>(task);
    std::unique_lock guard(self->lock_);
    const auto alive = std::move(self->while_posted_);
    guard.unlock();
    status == ZX_OK ? self->RunBatch(*self) : self->Close();
  }

  bool OnChange() override {
    if (while_posted_ || runnable_.empty()) {
      return true;
    }
    deadline = async_now(dispatcher_);
    if (async_post_task(dispatcher_, this) == ZX_OK) {
      while_posted_ = shared_from_this();
    }
    return bool(while_posted_);
  }

  Executor* const owner_;
  async_dispatcher_t* const dispatcher_;
  std::shared_ptr<TaskQueue> while_posted_;
};

Executor::Executor(async_dispatcher_t* dispatcher)
    : queue_(std::make_shared<Queue>(this, dispatcher)) {}

Executor::~Executor() { queue_->Close(); }

async_dispatcher_t* Executor::dispatcher() const { return queue_->dispatcher(); }

void Executor::schedule_task(fpromise::pending_task task) { queue_->Schedule(std::move(task)); }

fpromise::promise<> Executor::MakeDelayedPromise(zx::duration delay) {
  return MakePromiseForTime(Now(dispatcher()) + delay);
}

fpromise::promise<> Executor::MakePromiseForTime(zx::time deadline) {
  fpromise::bridge<> bridge;
  PostTaskForTime(dispatcher(), bridge.completer.bind(), deadline);
  return bridge.consumer.promise_or(fpromise::error());
}

fpromise::promise<zx_packet_signal_t, zx_status_t> Executor::MakePromiseWaitHandle(
    zx::unowned_handle object, zx_signals_t trigger, uint32_t options) {
  fpromise::bridge<zx_packet_signal_t, zx_status_t> bridge;
  auto wait = std::make_unique<WaitOnce>(object->get(), trigger, options);
  const zx_status_t begun =
      wait->Begin(dispatcher(), [completer = std::move(bridge.completer)](
                                    auto*, auto*, zx_status_t status, auto* signal) mutable {
        status == ZX_OK ? completer.complete_ok(*signal) : completer.complete_error(status);
      });
  if (begun != ZX_OK) {
    return fpromise::make_result_promise<zx_packet_signal_t>(fpromise::error(begun));
  }
  // Dropping the promise cancels the wait.
  return bridge.consumer.promise().inspect([wait = std::move(wait)](const auto&) {});
}

}  // namespace async
