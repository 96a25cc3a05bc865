// <lib/fpromise/barrier.h>: waits for the promises that it has wrapped so far.

#pragma once

#include <lib/fpromise/bridge.h>

#include <memory>
#include <mutex>

namespace fpromise {

class barrier final {
 public:
  template <typename Promise>
  auto wrap(Promise work) {
    const std::lock_guard guard(lock_);
    return make_promise([work = std::move(work), member_of = round_](context& context) mutable {
      return work(context);
    });
  }

  promise<> sync() {
    bridge<> over;
    const auto next = std::make_shared<round>();
    std::unique_lock guard(lock_);
    const auto ending = std::exchange(round_, next);
    guard.unlock();
    ending->next = next;
    ending->over = std::move(over.completer);
    return over.consumer.promise_or(ok());
  }

 private:
  // What was wrapped between two syncs. It is over when nothing refers to it, which includes the
  // round before.
  struct round {
    std::shared_ptr<round> next;
    completer<> over;
  };

  std::mutex lock_;
  std::shared_ptr<round> round_ = std::make_shared<round>();
};

}  // namespace fpromise
