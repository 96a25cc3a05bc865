// <fbl/no_destructor.h>: a static object that is never destroyed.

#pragma once

#include <new>
#include <utility>

namespace fbl {

template <typename T>
class NoDestructor {
 public:
  template <typename... Args>
  explicit NoDestructor(Args&&... args) {
    ::new (static_cast<void*>(room_)) T(std::forward<Args>(args)...);
  }
  NoDestructor(T&& object) { ::new (static_cast<void*>(room_)) T(std::move(object)); }
  NoDestructor(const NoDestructor&) = delete;

  T* get() { return std::launder(reinterpret_cast<T*>(room_)); }
  const T* get() const { return const_cast<NoDestructor*>(this)->get(); }
  T* operator->() { return get(); }
  const T* operator->() const { return get(); }
  T& operator*() { return *get(); }
  const T& operator*() const { return *get(); }

 private:
  alignas(T) unsigned char room_[sizeof(T)];
};

}  // namespace fbl
