// <fbl/no_destructor.h>: a static object that is never destroyed.

#pragma once

#include <utility>

namespace fbl {

template <typename T>
class NoDestructor {
 public:
  template <typename... Args>
  explicit NoDestructor(Args&&... args) : object_(std::forward<Args>(args)...) {}
  NoDestructor(T&& object) : object_(std::move(object)) {}
  NoDestructor(const NoDestructor&) = delete;
  ~NoDestructor() {}

  T* get() { return &object_; }
  const T* get() const { return &object_; }
  T* operator->() { return get(); }
  const T* operator->() const { return get(); }
  T& operator*() { return object_; }
  const T& operator*() const { return object_; }

 private:
  union {
    T object_;
  };
};

}  // namespace fbl
