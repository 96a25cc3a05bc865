// <fbl/array.h>: ownership of an array from `new[]`, with its size.

#pragma once

#include <fbl/alloc_checker.h>
#include <fbl/macros.h>
#include <zircon/assert.h>

#include <utility>

namespace fbl {

template <typename T>
class Array {
 public:
  constexpr Array() = default;
  constexpr Array(std::nullptr_t) {}
  Array(T* items, size_t size) : items_(items), size_(size) {}
  Array(Array&& other) noexcept { swap(other); }
  template <typename U>
  requires std::is_same_v<const U, T> Array(Array<U>&& other) : size_(other.size()) {
    items_ = other.release();
  }
  Array& operator=(Array other) noexcept {
    swap(other);
    return *this;
  }
  ~Array() { delete[] items_; }

  T* get() const { return items_; }
  T* data() const { return items_; }
  T* begin() const { return items_; }
  T* end() const { return items_ + size_; }
  size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  explicit operator bool() const { return items_ != nullptr; }
  T& operator[](size_t index) const {
    ZX_DEBUG_ASSERT(index < size_);
    return items_[index];
  }

  T* release() {
    size_ = 0;
    return std::exchange(items_, nullptr);
  }
  void reset(T* items = nullptr, size_t size = 0) { *this = Array(items, size); }
  void swap(Array& other) {
    std::swap(items_, other.items_);
    std::swap(size_, other.size_);
  }

 private:
  T* items_ = nullptr;
  size_t size_ = 0;
};

template <typename T>
Array<T> MakeArray(size_t size) {
  return {new T[size](), size};
}

template <typename T>
Array<T> MakeArray(AllocChecker* checker, size_t size) {
  T* const items = internal::Report(
      checker, size <= PTRDIFF_MAX / sizeof(T) ? new (std::nothrow) T[size]() : nullptr);
  return {items, items ? size : 0};
}

}  // namespace fbl
