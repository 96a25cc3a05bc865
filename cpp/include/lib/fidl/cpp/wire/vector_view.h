#pragma once

#include <lib/fidl/cpp/wire/arena.h>
#include <lib/stdcompat/span.h>

#include <array>
#include <vector>

namespace fidl {

// A FIDL vector, whose elements an arena, a message or the caller owns. Where the vector is
// optional, a null view is an absent one.
template <typename T>
class VectorView {
  using Mutable = std::remove_const_t<T>;

 public:
  using value_type = T;
  using elem_type = T;

  constexpr VectorView() = default;
  constexpr VectorView(std::nullptr_t, size_t) {}

  template <typename U>
  requires(std::is_same_v<const U, T> &&
           !std::is_same_v<U, T>) constexpr VectorView(const VectorView<U>& other)
      : size_(other.size()), data_(other.data()) {}

  VectorView(AnyArena& arena, size_t size) : VectorView(arena, size, size) {}
  VectorView(AnyArena& arena, size_t size, size_t capacity)
      : size_(size), data_(arena.AllocateVector<T>(capacity)) {}

  // These copy the elements into the arena.
  template <typename Iterator>
  requires(!std::is_integral_v<Iterator>) VectorView(AnyArena& arena, Iterator first, Iterator last)
      : size_(static_cast<size_t>(last - first)) {
    Mutable* copy = arena.AllocateVector<Mutable>(size_);
    for (data_ = copy; first != last; ++first) {
      *copy++ = *first;
    }
  }
  VectorView(AnyArena& arena, std::span<const T> elements)
      : VectorView(arena, elements.begin(), elements.end()) {}
  VectorView(AnyArena& arena, const std::vector<Mutable>& elements)
      : VectorView(arena, elements.begin(), elements.end()) {}

  // These borrow the elements.
  static constexpr VectorView FromExternal(T* data, size_t size) { return VectorView(data, size); }
  static constexpr VectorView FromExternal(std::vector<Mutable>& elements) {
    return VectorView(elements.data(), elements.size());
  }
  template <size_t N>
  static constexpr VectorView FromExternal(std::array<T, N>& elements) {
    return VectorView(elements.data(), N);
  }
  template <size_t N>
  static constexpr VectorView FromExternal(T (&elements)[N]) {
    return VectorView(elements, N);
  }

  void Allocate(AnyArena& arena, size_t size) { *this = VectorView(arena, size); }

  constexpr size_t size() const { return size_; }
  constexpr void set_size(size_t size) { size_ = size; }
  constexpr size_t count() const { return size_; }
  constexpr void set_count(size_t size) { size_ = size; }
  constexpr bool empty() const { return size_ == 0; }
  constexpr bool is_null() const { return data_ == nullptr; }

  constexpr std::span<T> get() const { return {data_, size_}; }
  constexpr T* data() const { return data_; }
  constexpr T& at(size_t index) const { return data_[index]; }
  constexpr T& operator[](size_t index) const { return data_[index]; }

  constexpr T* begin() const { return data_; }
  constexpr T* end() const { return data_ + size_; }
  constexpr const T* cbegin() const { return begin(); }
  constexpr const T* cend() const { return end(); }

 protected:
  constexpr explicit VectorView(T* data, size_t size) : size_(size), data_(data) {}

 private:
  size_t size_ = 0;
  T* data_ = nullptr;
};

template <typename T>
VectorView(AnyArena&, std::span<T>) -> VectorView<std::remove_const_t<T>>;
template <typename T>
VectorView(AnyArena&, const std::vector<T>&) -> VectorView<T>;

}  // namespace fidl
