#include <lib/fpromise/single_threaded_executor.h>

#include <condition_variable>

#include "task_queue.h"

namespace fpromise {

class single_threaded_executor::queue final : public internal::TaskQueue, public context {
 public:
  explicit queue(single_threaded_executor* owner) : owner_(owner) {}

  fpromise::executor* executor() const override { return owner_; }
  suspended_task suspend_task() override { return Suspend(); }

  // Returns false if no task is left.
  bool AwaitWork() {
    std::unique_lock guard(lock_);
    changed_.wait(guard, [this] { return !runnable_.empty() || parked_ == 0; });
    return !runnable_.empty();
  }

 private:
  bool OnChange() override {
    changed_.notify_one();
    return true;
  }

  single_threaded_executor* const owner_;
  std::condition_variable changed_;
};

single_threaded_executor::single_threaded_executor() : queue_(std::make_shared<queue>(this)) {}

single_threaded_executor::~single_threaded_executor() { queue_->Close(); }

void single_threaded_executor::schedule_task(pending_task task) {
  queue_->Schedule(std::move(task));
}

void single_threaded_executor::run() {
  while (queue_->AwaitWork()) {
    queue_->RunBatch(*queue_);
  }
}

}  // namespace fpromise
