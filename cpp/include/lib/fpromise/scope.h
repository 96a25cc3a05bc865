// <lib/fpromise/scope.h>: destroys the promises that it wraps when it exits, so that they may refer
// to its owner.

#pragma once

#include <lib/fit/defer.h>
#include <lib/fpromise/promise.h>

#include <map>
#include <memory>
#include <mutex>

namespace fpromise {

class scope final {
 public:
  scope() = default;
  scope(const scope&) = delete;
  scope& operator=(const scope&) = delete;
  ~scope() { exit(); }

  bool exited() const {
    const std::lock_guard guard(state_->lock);
    return state_->exited;
  }

  // None of the promises may be running on another thread.
  void exit() {
    std::unique_lock guard(state_->lock);
    state_->exited = true;
    auto doomed = std::exchange(state_->promises, {});
    guard.unlock();
    while (!doomed.empty()) {
      doomed.erase(std::prev(doomed.end()));
    }
  }

  // After the exit, the task that runs the returned promise is abandoned.
  template <typename Promise>
  auto wrap(Promise work) {
    const auto owned = std::make_shared<Promise>(std::move(work));
    std::unique_lock guard(state_->lock);
    const uint64_t key = state_->next_key++;
    if (!state_->exited) {
      state_->promises.emplace(key, owned);
    }
    guard.unlock();
    return make_promise([weak = std::weak_ptr(owned), forget = fit::defer([state = state_, key] {
                                                        state->Take(key);
                                                      })](context& context) {
      const auto alive = weak.lock();
      return alive ? (*alive)(context) : typename Promise::result_type();
    });
  }

 private:
  struct state {
    std::map<uint64_t, std::shared_ptr<void>>::node_type Take(uint64_t key) {
      const std::lock_guard guard(lock);
      return promises.extract(key);
    }

    std::mutex lock;
    bool exited = false;
    uint64_t next_key = 0;
    std::map<uint64_t, std::shared_ptr<void>> promises;
  };

  const std::shared_ptr<state> state_ = std::make_shared<state>();
};

}  // namespace fpromise
