// <lib/fpromise/sequencer.h>: runs the promises that it wraps one after another.

#pragma once

#include <lib/fpromise/bridge.h>

#include <mutex>

namespace fpromise {

class sequencer final {
 public:
  template <typename Promise>
  auto wrap(Promise work) {
    bridge<> turn;
    std::unique_lock guard(lock_);
    consumer<> prior = std::exchange(last_, std::move(turn.consumer));
    guard.unlock();
    // The next one starts when this completer is destroyed, however that comes about.
    return prior.promise_or(ok()).then(
        [work = std::move(work), completer = std::move(turn.completer)](
            context& context, result<>&) mutable { return work(context); });
  }

 private:
  std::mutex lock_;
  consumer<> last_ = std::move(bridge<>().consumer);
};

}  // namespace fpromise
