// <lib/fpromise/single_threaded_executor.h>: runs promises on the calling thread, without a
// dispatcher.

#pragma once

#include <lib/fpromise/promise.h>

#include <memory>

namespace fpromise {

class single_threaded_executor final : public executor {
 public:
  single_threaded_executor();
  ~single_threaded_executor() override;

  void schedule_task(pending_task task) override;
  // Returns when every task has finished or been abandoned.
  void run();

 private:
  class queue;
  const std::shared_ptr<queue> queue_;
};

// The result is pending if `work` is abandoned.
template <typename Continuation>
auto run_single_threaded(promise_impl<Continuation> work) {
  typename promise_impl<Continuation>::result_type outcome;
  single_threaded_executor runner;
  runner.schedule_task(work.then([&](decltype(outcome)& result) { outcome = std::move(result); }));
  runner.run();
  return outcome;
}

}  // namespace fpromise
