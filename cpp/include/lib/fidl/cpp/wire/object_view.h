#pragma once

#include <lib/fidl/cpp/wire/arena.h>

namespace fidl {

// Points to an object that an arena, a message or the caller owns. It may be null.
template <typename T>
class ObjectView final {
 public:
  constexpr ObjectView() = default;
  constexpr ObjectView(std::nullptr_t) {}

  template <typename... Args>
  explicit ObjectView(AnyArena& arena, Args&&... args) {
    Allocate(arena, std::forward<Args>(args)...);
  }
  ObjectView(AnyArena& arena, T&& value) { Allocate(arena, std::move(value)); }
  ObjectView(AnyArena& arena, const T& value) { Allocate(arena, value); }

  static constexpr ObjectView FromExternal(T* object) {
    ObjectView view;
    view.object_ = object;
    return view;
  }

  template <typename... Args>
  void Allocate(AnyArena& arena, Args&&... args) {
    object_ = arena.Allocate<T>(std::forward<Args>(args)...);
  }

  constexpr T* get() const { return object_; }
  constexpr T* operator->() const { return object_; }
  constexpr T& operator*() const { return *object_; }
  constexpr explicit operator bool() const { return object_ != nullptr; }
  constexpr bool operator==(std::nullptr_t) const { return object_ == nullptr; }

 private:
  T* object_ = nullptr;
};

}  // namespace fidl
