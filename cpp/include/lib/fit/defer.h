// <lib/fit/defer.h>: an action that runs when its scope ends.

#pragma once

#include <lib/fit/function.h>
#include <lib/fit/nullable.h>

#include <optional>
#include <utility>

namespace fit {

template <typename Action>
class [[nodiscard]] deferred_action final {
 public:
  deferred_action() = default;
  explicit deferred_action(std::nullptr_t) {}
  explicit deferred_action(Action action) { arm(std::move(action)); }
  deferred_action(deferred_action&& other) noexcept { take(other); }
  ~deferred_action() { call(); }

  // Assigning another deferred action runs the present one; assigning a plain action drops it.
  deferred_action& operator=(deferred_action&& other) noexcept {
    if (this != &other) {
      call();
      take(other);
    }
    return *this;
  }
  deferred_action& operator=(Action action) {
    cancel();
    arm(std::move(action));
    return *this;
  }
  deferred_action& operator=(std::nullptr_t) {
    cancel();
    return *this;
  }

  explicit operator bool() const { return action_.has_value(); }
  bool operator==(std::nullptr_t) const { return !action_; }

  void cancel() { action_.reset(); }
  void call() {
    if (action_) {
      Action action = std::move(*action_);
      cancel();
      action();
    }
  }

 private:
  void arm(Action&& action) {
    if (!is_null(action)) {
      action_.emplace(std::move(action));
    }
  }
  void take(deferred_action& other) {
    if (other) {
      arm(std::move(*other.action_));
      other.cancel();
    }
  }

  std::optional<Action> action_;
};

using deferred_callback = deferred_action<callback<void()>>;

template <typename Action>
deferred_action<Action> defer(Action action) {
  return deferred_action<Action>(std::move(action));
}
inline deferred_callback defer_callback(callback<void()> action) {
  return deferred_callback(std::move(action));
}

}  // namespace fit
