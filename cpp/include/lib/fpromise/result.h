// <lib/fpromise/result.h>: a value, an error, or neither yet. Either type may be void.

#pragma once

#include <zircon/assert.h>

#include <cassert>
#include <type_traits>
#include <utility>
#include <variant>

namespace fpromise {

struct pending_result {};

template <typename V = void>
struct ok_result {
  using value_type = V;
  explicit constexpr ok_result(V value) : value(std::move(value)) {}
  V value;
};
template <>
struct ok_result<void> {
  using value_type = void;
};

template <typename E = void>
struct error_result {
  using error_type = E;
  explicit constexpr error_result(E error) : error(std::move(error)) {}
  E error;
};
template <>
struct error_result<void> {
  using error_type = void;
};

constexpr pending_result pending() { return {}; }
constexpr ok_result<> ok() { return {}; }
constexpr error_result<> error() { return {}; }
template <typename V>
constexpr ok_result<V> ok(V value) {
  return ok_result<V>(std::move(value));
}
template <typename E>
constexpr error_result<E> error(E error) {
  return error_result<E>(std::move(error));
}

enum class result_state { pending, ok, error };

// Moving or taking from a result leaves it pending. Asking for what it does not hold aborts.
template <typename V = void, typename E = void>
class result final {
 public:
  using value_type = V;
  using error_type = E;

  constexpr result() = default;
  constexpr result(pending_result) {}
  constexpr result(ok_result<V> value) : held_(std::move(value)) {}
  constexpr result(error_result<E> error) : held_(std::move(error)) {}
  template <typename Other>
  requires std::is_constructible_v<V, Other>
  constexpr result(ok_result<Other> other) : held_(ok_result<V>(V(std::move(other.value)))) {}
  template <typename Other>
  requires std::is_constructible_v<E, Other>
  constexpr result(error_result<Other> other) : held_(error_result<E>(E(std::move(other.error)))) {}

  result(const result&) = default;
  result& operator=(const result&) = default;
  result(result&& other) noexcept : held_(std::move(other.held_)) { other.held_ = pending(); }
  result& operator=(result&& other) noexcept {
    result incoming(std::move(other));
    std::visit([this]<typename T>(T& held) { held_.template emplace<T>(std::move(held)); },
               incoming.held_);
    return *this;
  }
  void swap(result& other) { std::swap(*this, other); }
  friend void swap(result& a, result& b) { a.swap(b); }

  constexpr result_state state() const { return static_cast<result_state>(held_.index()); }
  constexpr bool is_pending() const { return state() == result_state::pending; }
  constexpr bool is_ok() const { return state() == result_state::ok; }
  constexpr bool is_error() const { return state() == result_state::error; }
  explicit constexpr operator bool() const { return !is_pending(); }

  constexpr auto& value() { return side<1>(held_).value; }
  constexpr const auto& value() const { return side<1>(held_).value; }
  constexpr auto& error() { return side<2>(held_).error; }
  constexpr const auto& error() const { return side<2>(held_).error; }

  ok_result<V> take_ok_result() { return take<1>(); }
  error_result<E> take_error_result() { return take<2>(); }
  V take_value() { return take_ok_result().value; }
  E take_error() { return take_error_result().error; }

 private:
  template <size_t Side>
  static constexpr auto& side(auto& held) {
    ZX_ASSERT_MSG(held.index() == Side, "fpromise::result holds no %s",
                  Side == 1 ? "value" : "error");
    return *std::get_if<Side>(&held);
  }
  template <size_t Side>
  auto take() {
    result taken(std::move(*this));
    return std::move(side<Side>(taken.held_));
  }

  std::variant<pending_result, ok_result<V>, error_result<E>> held_;
};

}  // namespace fpromise
