#pragma once

#include <cstddef>

namespace fidl {

// A FIDL array.
template <typename T, size_t N>
struct Array final {
  using value_type = T;

  static constexpr size_t size() { return N; }

  constexpr T* data() { return data_; }
  constexpr const T* data() const { return data_; }
  constexpr T& at(size_t index) { return data_[index]; }
  constexpr const T& at(size_t index) const { return data_[index]; }
  constexpr T& operator[](size_t index) { return data_[index]; }
  constexpr const T& operator[](size_t index) const { return data_[index]; }

  constexpr T* begin() { return data_; }
  constexpr T* end() { return data_ + N; }
  constexpr const T* begin() const { return data_; }
  constexpr const T* end() const { return data_ + N; }
  constexpr const T* cbegin() const { return data_; }
  constexpr const T* cend() const { return data_ + N; }

  friend bool operator==(const Array&, const Array&) = default;

  T data_[N];
};

}  // namespace fidl
