// <fbl/vector.h>: a vector that never copies itself, and can report that memory ran out.

#pragma once

#include <fbl/alloc_checker.h>
#include <fbl/macros.h>
#include <zircon/assert.h>

#include <algorithm>
#include <cstdint>
#include <initializer_list>
#include <memory>
#include <utility>

namespace fbl {

// A call that fails to allocate changes nothing. Without a checker, it ends the program.
template <typename T>
class Vector {
 public:
  using value_type = T;
  using iterator = T*;
  using const_iterator = const T*;

  constexpr Vector() = default;
  Vector(std::initializer_list<T> items) {
    reserve(items.size());
    for (const T& item : items) {
      push_back(item);
    }
  }
  Vector(Vector&& other) noexcept { swap(other); }
  Vector& operator=(Vector other) noexcept {
    swap(other);
    return *this;
  }
  ~Vector() {
    std::destroy(begin(), end());
    operator delete (items_, std::align_val_t{alignof(T)});
  }

  T* data() { return items_; }
  const T* data() const { return items_; }
  T* begin() const { return items_; }
  T* end() const { return items_ + size_; }
  size_t size() const { return size_; }
  size_t capacity() const { return capacity_; }
  bool is_empty() const { return size_ == 0; }
  T& operator[](size_t index) const {
    ZX_DEBUG_ASSERT(index < size_);
    return items_[index];
  }

  void reserve(size_t capacity, AllocChecker* checker = nullptr) {
    Grow(capacity, capacity, checker);
  }
  void resize(size_t size, AllocChecker* checker = nullptr) { Resize(size, checker); }
  void resize(size_t size, T fill, AllocChecker* checker = nullptr) { Resize(size, checker, fill); }

  void push_back(const T& item, AllocChecker* checker = nullptr) { Append(item, checker); }
  void push_back(T&& item, AllocChecker* checker = nullptr) { Append(std::move(item), checker); }
  void insert(size_t index, const T& item, AllocChecker* checker = nullptr) {
    insert(index, T(item), checker);
  }
  void insert(size_t index, T&& item, AllocChecker* checker = nullptr) {
    ZX_ASSERT(index <= size_);
    if (Append(std::move(item), checker)) {
      std::rotate(begin() + index, end() - 1, end());
    }
  }

  T erase(size_t index) {
    ZX_ASSERT(index < size_);
    T item = std::move(items_[index]);
    std::move(begin() + index + 1, end(), begin() + index);
    pop_back();
    return item;
  }
  void pop_back() {
    ZX_ASSERT(size_ > 0);
    std::destroy_at(items_ + --size_);
  }
  void reset() { *this = {}; }
  void swap(Vector& other) {
    std::swap(items_, other.items_);
    std::swap(size_, other.size_);
    std::swap(capacity_, other.capacity_);
  }

 private:
  // Moves to room for `capacity` items, unless `needed` fit already. `prepare` gets the storage
  // while the old items are still in place.
  bool Grow(size_t needed, size_t capacity, AllocChecker* checker, auto... prepare) {
    if (needed <= capacity_) {
      if (checker) {
        checker->arm(0, true);
      }
      (prepare(items_), ...);
      return true;
    }
    Vector larger;
    void* const memory =
        capacity <= PTRDIFF_MAX / sizeof(T) ? operator new (capacity * sizeof(T),
                                                            std::align_val_t{alignof(T)},
                                                            std::nothrow)
                                            : nullptr;
    if (!(larger.items_ = internal::Report(checker, static_cast<T*>(memory)))) {
      return false;
    }
    (prepare(larger.items_), ...);
    std::uninitialized_move(begin(), end(), larger.items_);
    larger.size_ = size_;
    larger.capacity_ = capacity;
    swap(larger);
    return true;
  }

  // `item` may be one of the vector's own.
  template <typename U>
  bool Append(U&& item, AllocChecker* checker) {
    const bool grown = Grow(size_ + 1, std::max<size_t>(2 * size_, 16), checker, [&](T* items) {
      std::construct_at(items + size_, std::forward<U>(item));
    });
    size_ += grown;
    return grown;
  }

  void Resize(size_t size, AllocChecker* checker, const auto&... fill) {
    if (!Grow(size, size, checker)) {
      return;
    }
    while (size_ > size) {
      pop_back();
    }
    for (; size_ < size; size_++) {
      std::construct_at(end(), fill...);
    }
  }

  T* items_ = nullptr;
  size_t size_ = 0;
  size_t capacity_ = 0;
};

}  // namespace fbl
