// <fbl/ref_ptr.h>: shared ownership of an object that counts its own references.

#pragma once

#include <fbl/alloc_checker.h>
#include <fbl/recycler.h>
#include <zircon/compiler.h>

#include <compare>
#include <functional>
#include <type_traits>
#include <utility>

namespace fbl {

template <typename T>
[[nodiscard]] T* ExportToRawPtr(RefPtr<T>* pointer);

template <typename T>
class RefPtr final {
 public:
  using element_type = T;

  constexpr RefPtr() = default;
  constexpr RefPtr(std::nullptr_t) {}
  // Adds a reference. The first one comes from AdoptRef() or MakeRefCounted().
  explicit RefPtr(T* object) : object_(object) {
    if (object) {
      object->AddRef();
    }
  }
  RefPtr(const RefPtr& other) : RefPtr(other.get()) {}
  RefPtr(RefPtr&& other) noexcept { swap(other); }
  template <typename U>
  requires std::is_convertible_v<U*, T*> RefPtr(RefPtr<U> other) : object_(ExportToRawPtr(&other)) {
    static_assert(std::is_same_v<const U, const T> || std::has_virtual_destructor_v<T> ||
                      std::is_base_of_v<Recyclable<std::remove_cv_t<T>>, T>,
                  "the base class could not destroy the object");
  }
  RefPtr& operator=(RefPtr other) noexcept {
    swap(other);
    return *this;
  }

  ~RefPtr() {
    using Plain = std::remove_cv_t<T>;
    if (T* const object = std::exchange(object_, nullptr); object && object->Release()) {
      if constexpr (std::is_base_of_v<Recyclable<Plain>, Plain>) {
        Recyclable<Plain>::Recycle(object);
      } else {
        delete object;
      }
    }
  }

  // Unchecked, like static_cast.
  template <typename Base>
  static RefPtr Downcast(RefPtr<Base> base) {
    RefPtr derived;
    derived.object_ = static_cast<T*>(ExportToRawPtr(&base));
    return derived;
  }

  T* get() const { return object_; }
  T& operator*() const { return *object_; }
  T* operator->() const { return object_; }
  explicit operator bool() const { return object_ != nullptr; }

  // Takes over a reference that `object` has already counted.
  void reset(T* object = nullptr) {
    RefPtr old;
    old.object_ = std::exchange(object_, object);
  }
  void swap(RefPtr& other) { std::swap(object_, other.object_); }

  bool operator==(std::nullptr_t) const { return !object_; }
  template <typename U>
  bool operator==(const RefPtr<U>& other) const {
    return get() == other.get();
  }
  template <typename U>
  auto operator<=>(const RefPtr<U>& other) const {
    return std::compare_three_way()(get(), other.get());
  }

 private:
  template <typename U>
  friend U* ExportToRawPtr(RefPtr<U>*);

  T* object_ = nullptr;
};

// These two carry a reference through a plain pointer.
template <typename T>
T* ExportToRawPtr(RefPtr<T>* pointer) {
  return std::exchange(pointer->object_, nullptr);
}
template <typename T>
RefPtr<T> ImportFromRawPtr(T* object) {
  RefPtr<T> pointer;
  pointer.reset(object);
  return pointer;
}

template <typename T>
RefPtr<T> AdoptRef(T* object) {
  if (object) {
    object->Adopt();
  }
  return ImportFromRawPtr(object);
}

namespace internal {

// A class with private constructors befriends this.
template <typename T>
class MakeRefCountedHelper {
 public:
  template <typename... Args>
  static T* New(Args&&... args) {
    return new T(std::forward<Args>(args)...);
  }
  template <typename... Args>
  static T* NewChecked(AllocChecker* checker, Args&&... args) {
    return new (checker) T(std::forward<Args>(args)...);
  }
};

}  // namespace internal

template <typename T, typename... Args>
RefPtr<T> MakeRefCounted(Args&&... args) {
  return AdoptRef(internal::MakeRefCountedHelper<T>::New(std::forward<Args>(args)...));
}
template <typename T, typename... Args>
RefPtr<T> MakeRefCountedChecked(AllocChecker* checker, Args&&... args) {
  return AdoptRef(
      internal::MakeRefCountedHelper<T>::NewChecked(checker, std::forward<Args>(args)...));
}

}  // namespace fbl

template <typename T>
struct std::hash<fbl::RefPtr<T>> {
  size_t operator()(const fbl::RefPtr<T>& pointer) const { return hash<T*>()(pointer.get()); }
};
