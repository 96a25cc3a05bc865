// <lib/fit/nullable.h>: an optional that costs no space where the type has a null of its own.

#pragma once

#include <zircon/assert.h>

#include <cassert>
#include <cstddef>
#include <optional>
#include <type_traits>
#include <utility>

namespace fit {

namespace internal {

template <typename T>
concept compares_with_null = requires(const T& value) {
  bool(value == nullptr);
};

// Functions, and lambdas without captures: they compare with null, but never equal it.
template <typename T>
concept function_like = std::is_function_v<std::remove_pointer_t<decltype(+std::declval<T&>())>> &&
    !std::is_pointer_v<T>;

}  // namespace internal

template <typename T>
using is_comparable_with_null = std::bool_constant<internal::compares_with_null<T>>;

template <typename T>
struct is_nullable : std::bool_constant<is_comparable_with_null<T>::value &&
                                        std::is_constructible_v<T, std::nullptr_t> &&
                                        std::is_assignable_v<T&, std::nullptr_t>> {};
template <>
struct is_nullable<void> : std::false_type {};

template <typename T>
constexpr bool is_null(const T& value) {
  if constexpr (internal::compares_with_null<T> && !internal::function_like<T>) {
    return value == nullptr;
  } else {
    return false;
  }
}

template <typename T>
class nullable final {
  static constexpr bool kInBand = is_nullable<T>::value;
  using storage = std::conditional_t<kInBand, T, std::optional<T>>;

 public:
  using value_type = T;

  constexpr nullable() : stored_(null()) {}
  explicit constexpr nullable(std::nullptr_t) : nullable() {}
  explicit constexpr nullable(T value) : stored_(std::move(value)) {}

  constexpr nullable& operator=(std::nullptr_t) {
    reset();
    return *this;
  }
  constexpr nullable& operator=(T value) { return *this = nullable(std::move(value)); }

  constexpr bool has_value() const {
    if constexpr (kInBand) {
      return !is_null(stored_);
    } else {
      return stored_.has_value();
    }
  }
  explicit constexpr operator bool() const { return has_value(); }

  constexpr T& value() & { return checked(*this); }
  constexpr const T& value() const& { return checked(*this); }
  constexpr T&& value() && { return std::move(value()); }
  constexpr T& operator*() { return value(); }
  constexpr const T& operator*() const { return value(); }
  constexpr T* operator->() { return &value(); }
  constexpr const T* operator->() const { return &value(); }
  template <typename U = T>
  constexpr T value_or(U&& fallback) const {
    return has_value() ? value() : static_cast<T>(std::forward<U>(fallback));
  }

  constexpr void reset() { *this = nullable(); }
  constexpr void swap(nullable& other) { std::swap(stored_, other.stored_); }
  friend void swap(nullable& a, nullable& b) { a.swap(b); }

  constexpr bool operator==(std::nullptr_t) const { return !has_value(); }
  template <typename U>
  constexpr bool operator==(const U& other) const {
    return has_value() ? value() == other : is_null(other);
  }
  template <typename U>
  constexpr bool operator==(const nullable<U>& other) const {
    return other ? *this == *other : !has_value();
  }

 private:
  static constexpr storage null() {
    if constexpr (kInBand) {
      return storage(nullptr);
    } else {
      return std::nullopt;
    }
  }
  static constexpr auto& checked(auto& self) {
    ZX_ASSERT(self.has_value());
    if constexpr (kInBand) {
      return self.stored_;
    } else {
      return *self.stored_;
    }
  }

  storage stored_;
};

}  // namespace fit
