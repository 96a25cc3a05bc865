// <lib/fit/result.h>: an error, or a success with or without a value. Asking for the side that is
// absent aborts.

#pragma once

#include <zircon/assert.h>

#include <compare>
#include <type_traits>
#include <utility>
#include <variant>

namespace fit {

// The error of a result that has nothing more to say.
struct failed {};

template <typename E, typename... Value>
class result;

template <typename E>
class error {
 public:
  template <typename... Args>
  requires std::is_constructible_v<E, Args...>
  explicit constexpr error(Args&&... args) : payload_(std::forward<Args>(args)...) {}

 private:
  template <typename, typename...>
  friend class result;
  E payload_;
};

template <typename... Value>
class success {
  static_assert(sizeof...(Value) == 0, "a success has at most one value");
};

template <typename T>
class success<T> {
 public:
  template <typename... Args>
  requires std::is_constructible_v<T, Args...>
  explicit constexpr success(Args&&... args) : payload_(std::forward<Args>(args)...) {}

 private:
  template <typename, typename...>
  friend class result;
  T payload_;
};

template <typename E>
error(E) -> error<E>;
template <typename T>
success(T) -> success<T>;
success()->success<>;

constexpr success<> ok() { return {}; }
template <typename T>
constexpr auto ok(T&& value) {
  return success<std::decay_t<T>>(std::forward<T>(value));
}
template <typename E>
constexpr auto as_error(E&& value) {
  return error<std::decay_t<E>>(std::forward<E>(value));
}

namespace internal {

template <typename T = success<>>
struct value_or_none {
  using type = T;
};

template <typename E, typename... Value>
void as_result(const result<E, Value...>&);

// Anything but a result and its two tags, which have comparisons of their own.
template <typename T>
concept plain_value =
    !std::is_same_v<T, failed> && !std::is_same_v<T, success<>> && !requires(const T& value) {
  internal::as_result(value);
};

}  // namespace internal

template <typename E, typename... Value>
class [[nodiscard]] result {
  using T = typename internal::value_or_none<Value...>::type;
  static constexpr bool kHasValue = sizeof...(Value) != 0;
  static constexpr size_t kError = 0, kValue = 1;
  using state = std::variant<E, T>;

 public:
  constexpr result(success<> none) requires(!kHasValue)
      : state_(std::in_place_index<kValue>, none) {}
  constexpr result(failed) requires std::is_same_v<E, failed>
      : state_(std::in_place_index<kError>) {}

  template <typename U>
  requires(kHasValue&& std::is_constructible_v<T, U>) constexpr result(success<U> value)
      : state_(std::in_place_index<kValue>, std::forward<U>(value.payload_)) {}

  template <typename F>
  requires std::is_constructible_v<E, F>
  constexpr result(error<F> failure)
      : state_(std::in_place_index<kError>, std::forward<F>(failure.payload_)) {}

  template <typename F, typename... Other>
  requires(!std::is_same_v<result, result<F, Other...>> && sizeof...(Other) == sizeof...(Value) &&
           std::is_constructible_v<E, F> &&
           std::is_constructible_v<T, Other...>) constexpr result(result<F, Other...> other)
      : state_(other.is_ok() ? state(std::in_place_index<kValue>, std::move(side<kValue>(other)))
                             : state(std::in_place_index<kError>, std::move(side<kError>(other)))) {
  }

  constexpr bool is_ok() const { return state_.index() == kValue; }
  constexpr bool is_error() const { return state_.index() == kError; }

  constexpr E& error_value() & { return side<kError>(*this); }
  constexpr const E& error_value() const& { return side<kError>(*this); }
  constexpr E&& error_value() && { return std::move(error_value()); }
  constexpr const E&& error_value() const&& { return std::move(error_value()); }
  constexpr error<E> take_error() { return error<E>(std::move(error_value())); }

  constexpr T& value() & requires kHasValue { return side<kValue>(*this); }
  constexpr const T& value() const& requires kHasValue { return side<kValue>(*this); }
  constexpr T&& value() && requires kHasValue { return std::move(value()); }
  constexpr const T&& value() const&& requires kHasValue { return std::move(value()); }
  constexpr success<T> take_value() requires kHasValue { return success<T>(std::move(value())); }

  constexpr T& operator*() & { return value(); }
  constexpr const T& operator*() const& { return value(); }
  constexpr T&& operator*() && { return std::move(value()); }
  constexpr const T&& operator*() const&& { return std::move(value()); }

  // These look through a value that is itself a pointer, plain or smart.
  constexpr decltype(auto) operator->() { return arrow(value()); }
  constexpr decltype(auto) operator->() const { return arrow(value()); }

  template <typename U = T>
  constexpr T value_or(U&& fallback) const& {
    return is_ok() ? value() : static_cast<T>(std::forward<U>(fallback));
  }
  template <typename U = T>
  constexpr T value_or(U&& fallback) && {
    return is_ok() ? std::move(value()) : static_cast<T>(std::forward<U>(fallback));
  }

  template <typename Convert>
  constexpr auto map_error(Convert&& convert) const& {
    return result(*this).map_error(std::forward<Convert>(convert));
  }
  template <typename Convert>
  constexpr auto map_error(
      Convert&& convert) && -> result<std::invoke_result_t<Convert, E>, Value...> {
    if (is_error()) {
      return as_error(std::forward<Convert>(convert)(std::move(error_value())));
    }
    if constexpr (kHasValue) {
      return take_value();
    } else {
      return ok();
    }
  }

  // Adds detail to the error, by the error type's own `+=`.
  template <typename F>
  constexpr result& operator+=(error<F> detail) {
    error_value() += std::move(detail.payload_);
    return *this;
  }

  constexpr void swap(result& other) { state_.swap(other.state_); }

 private:
  template <typename, typename...>
  friend class result;

  template <size_t Side, typename Result>
  static constexpr auto& side(Result& self) {
    if (self.state_.index() != Side) {
      ZX_PANIC("fit::result holds no %s\n", Side == kValue ? "value" : "error");
    }
    return *std::get_if<Side>(&self.state_);
  }

  template <typename U>
  static constexpr decltype(auto) arrow(U& value) {
    if constexpr (std::is_pointer_v<U> || requires { value.operator->(); }) {
      return value;
    } else {
      return __builtin_addressof(value);
    }
  }

  state state_;
};

// Results compare as optionals do: all errors are equal, and less than any success.
template <typename E, typename... T>
constexpr bool operator==(const result<E, T...>& a, success<>) {
  return a.is_ok();
}
template <typename E, typename... T>
constexpr bool operator==(const result<E, T...>& a, failed) {
  return a.is_error();
}
template <typename E, typename F>
constexpr bool operator==(const result<E>& a, const result<F>& b) {
  return a.is_ok() == b.is_ok();
}
template <typename E, typename T, typename F, typename U>
constexpr auto operator==(const result<E, T>& a, const result<F, U>& b)
    -> decltype(bool(*a == *b)) {
  return a.is_ok() && b.is_ok() ? *a == *b : a.is_ok() == b.is_ok();
}
template <typename E, typename T, internal::plain_value U>
constexpr bool operator==(const result<E, T>& a, const U& b) {
  return a.is_ok() && *a == b;
}
template <typename E, typename T, typename F, typename U>
constexpr std::compare_three_way_result_t<T, U> operator<=>(const result<E, T>& a,
                                                            const result<F, U>& b) {
  return a.is_ok() && b.is_ok() ? *a <=> *b : a.is_ok() <=> b.is_ok();
}
template <typename E, typename T, internal::plain_value U>
constexpr std::compare_three_way_result_t<T, U> operator<=>(const result<E, T>& a, const U& b) {
  return a.is_ok() ? *a <=> b : std::strong_ordering::less;
}

}  // namespace fit
