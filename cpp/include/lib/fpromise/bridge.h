// <lib/fpromise/bridge.h>: a promise whose result is supplied from outside, on any thread.

#pragma once

#include <lib/fpromise/promise.h>

#include <memory>
#include <mutex>

namespace fpromise {

template <typename V = void, typename E = void>
class bridge;

namespace internal {

template <typename V, typename E>
struct bridge_state {
  std::mutex lock;
  result<V, E> outcome;
  bool completer_gone = false;
  bool consumer_gone = false;
  suspended_task waiter;
};

// An end leaves its bridge by destroying one of these.
template <typename V, typename E, bool IsCompleter>
struct bridge_end {
  ~bridge_end() {
    std::unique_lock guard(state->lock);
    (IsCompleter ? state->completer_gone : state->consumer_gone) = true;
    suspended_task waiter = std::move(state->waiter);
    guard.unlock();
    if (IsCompleter) {
      waiter.resume_task();
    }
  }

  const std::shared_ptr<bridge_state<V, E>> state;
};

}  // namespace internal

// It can be used once. Destroying it unused abandons the bridge.
template <typename V = void, typename E = void>
class completer final {
 public:
  using value_type = V;
  using error_type = E;
  using result_type = result<V, E>;

  explicit operator bool() const { return bool(end_); }
  bool was_canceled() const {
    const std::lock_guard guard(end_->state->lock);
    return end_->state->consumer_gone;
  }

  void complete_or_abandon(result_type outcome) {
    ZX_ASSERT_MSG(end_, "the completer is spent");
    const auto end = std::move(end_);
    const std::lock_guard guard(end->state->lock);
    end->state->outcome = std::move(outcome);
  }
  void abandon() { complete_or_abandon(pending()); }
  void complete_ok() { complete_or_abandon(ok()); }
  void complete_error() { complete_or_abandon(error()); }
  template <typename Value = V>
  void complete_ok(Value value) {
    complete_or_abandon(ok(std::move(value)));
  }
  template <typename Error = E>
  void complete_error(Error reason) {
    complete_or_abandon(error(std::move(reason)));
  }

  // These make a callback that succeeds with its argument, or with the tuple of its arguments.
  auto bind() {
    if constexpr (std::is_void_v<V>) {
      return [self = std::move(*this)]() mutable { self.complete_ok(); };
    } else {
      return [self = std::move(*this)](V value) mutable { self.complete_ok(std::move(value)); };
    }
  }
  auto bind_tuple() {
    return [this]<typename... Parts>(std::tuple<Parts...>*) {
      return [self = std::move(*this)](Parts... parts) mutable {
        self.complete_ok(V(std::forward<Parts>(parts)...));
      };
    }(static_cast<V*>(nullptr));
  }

 private:
  friend bridge<V, E>;
  std::unique_ptr<internal::bridge_end<V, E, true>> end_;
};

template <typename V = void, typename E = void>
class consumer final {
 public:
  using value_type = V;
  using error_type = E;
  using result_type = result<V, E>;

  explicit operator bool() const { return bool(end_); }
  bool was_abandoned() const {
    const std::lock_guard guard(end_->state->lock);
    return end_->state->completer_gone && !end_->state->outcome;
  }
  void cancel() { end_.reset(); }

  // If the bridge is abandoned, so is the task that runs this.
  auto promise() { return promise_or(pending()); }

  auto promise_or(result_type if_abandoned) {
    ZX_ASSERT_MSG(end_, "the consumer is spent");
    return make_promise(
        [end = std::move(end_), if_abandoned = std::move(if_abandoned)](context& context) mutable {
          auto& state = *end->state;
          suspended_task earlier;
          const std::lock_guard guard(state.lock);
          if (state.completer_gone) {
            return std::move(state.outcome ? state.outcome : if_abandoned);
          }
          earlier = std::exchange(state.waiter, context.suspend_task());
          return result_type();
        });
  }

 private:
  friend bridge<V, E>;
  std::unique_ptr<internal::bridge_end<V, E, false>> end_;
};

template <typename V, typename E>
class bridge final {
 public:
  using value_type = V;
  using error_type = E;
  using result_type = result<V, E>;
  using completer_type = fpromise::completer<V, E>;
  using consumer_type = fpromise::consumer<V, E>;

  bridge() {
    const auto state = std::make_shared<internal::bridge_state<V, E>>();
    completer.end_.reset(new internal::bridge_end<V, E, true>{state});
    consumer.end_.reset(new internal::bridge_end<V, E, false>{state});
  }

  completer_type completer;
  consumer_type consumer;
};

// Runs `work` on `runner`, for a task elsewhere to take its result.
template <typename Promise>
auto schedule_for_consumer(executor* runner, Promise work) {
  bridge<typename Promise::value_type, typename Promise::error_type> ends;
  runner->schedule_task(work.then(
      [completer = std::move(ends.completer)](typename Promise::result_type& outcome) mutable {
        completer.complete_or_abandon(std::move(outcome));
      }));
  return std::move(ends.consumer);
}

}  // namespace fpromise
