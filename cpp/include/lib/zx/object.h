// <lib/zx/object.h>: ownership of a handle, and the calls that all objects share.

#pragma once

#include <lib/zx/object_traits.h>
#include <lib/zx/time.h>
#include <zircon/availability.h>
#include <zircon/syscalls.h>
#include <zircon/types.h>

#include <utility>

namespace zx {

class object_base {
 public:
  zx_handle_t get() const { return value_; }
  bool is_valid() const { return value_ != ZX_HANDLE_INVALID; }
  explicit operator bool() const { return is_valid(); }

  [[nodiscard]] zx_handle_t release() { return std::exchange(value_, ZX_HANDLE_INVALID); }
  void reset(zx_handle_t value = ZX_HANDLE_INVALID) {
    if (const zx_handle_t old = std::exchange(value_, value)) {
      zx_handle_close(old);
    }
  }
  zx_handle_t* reset_and_get_address() {
    reset();
    return &value_;
  }

  zx_status_t get_info(uint32_t topic, void* buffer, size_t size, size_t* actual,
                       size_t* avail) const {
    return zx_object_get_info(get(), topic, buffer, size, actual, avail);
  }
  zx_status_t get_property(uint32_t property, void* value, size_t size) const {
    return zx_object_get_property(get(), property, value, size);
  }
  zx_status_t set_property(uint32_t property, const void* value, size_t size) const {
    return zx_object_set_property(get(), property, value, size);
  }

 protected:
  constexpr object_base() = default;
  explicit object_base(zx_handle_t value) : value_(value) {}
  object_base(object_base&& other) noexcept : value_(other.release()) {}
  object_base& operator=(object_base&& other) noexcept {
    reset(other.release());
    return *this;
  }
  ~object_base() { reset(); }

 private:
  zx_handle_t value_ = ZX_HANDLE_INVALID;
};

namespace internal {

// A syscall's out parameter. The owner takes the handle only once the call has returned, so it
// may be one of the call's inputs too.
class receive {
 public:
  explicit receive(object_base* owner) : owner_(owner) {}
  receive(const receive&) = delete;
  ~receive() { owner_->reset(value_); }
  operator zx_handle_t*() { return &value_; }

 private:
  object_base* const owner_;
  zx_handle_t value_ = ZX_HANDLE_INVALID;
};

}  // namespace internal

// A handle that someone else closes.
template <typename T>
class unowned final {
 public:
  constexpr unowned() = default;
  explicit unowned(zx_handle_t value) : borrowed_(value) {}
  explicit unowned(const T& owner) : borrowed_(owner.get()) {}
  unowned(const unowned& other) : unowned(*other) {}
  unowned(unowned&&) = default;
  unowned& operator=(unowned other) noexcept {
    borrowed_.swap(other.borrowed_);
    return *this;
  }
  ~unowned() { static_cast<void>(borrowed_.release()); }

  const T& operator*() const { return borrowed_; }
  const T* operator->() const { return &borrowed_; }

  friend bool operator==(const unowned& a, const unowned& b) { return a->get() == b->get(); }
  friend bool operator==(const unowned& a, zx_handle_t b) { return a->get() == b; }
  friend auto operator<=>(const unowned& a, const unowned& b) { return a->get() <=> b->get(); }
  friend auto operator<=>(const unowned& a, zx_handle_t b) { return a->get() <=> b; }

 private:
  T borrowed_;
};

template <typename T>
class object : public object_base {
  using traits = object_traits<T>;
  using self = std::conditional_t<std::is_void_v<T>, object, T>;

 public:
  constexpr object() = default;
  explicit object(zx_handle_t value) : object_base(value) {}

  // A handle forgets its kind implicitly, and is given one explicitly.
  template <typename U>
  requires(std::is_void_v<T> && !std::is_void_v<U>) object(object<U>&& other)
      : object_base(other.release()) {}
  template <typename U>
  requires(!std::is_void_v<T> && std::is_void_v<U>) explicit object(object<U>&& other)
      : object_base(other.release()) {}

  void swap(object& other) { std::swap(*this, other); }
  unowned<self> borrow() const { return unowned<self>(get()); }

  zx_status_t duplicate(zx_rights_t rights, object* result) const {
    static_assert(traits::supports_duplication, "this kind of handle cannot be duplicated");
    return zx_handle_duplicate(get(), rights, internal::receive(result));
  }
  zx_status_t replace(zx_rights_t rights, object* result) {
    return zx_handle_replace(release(), rights, internal::receive(result));
  }

  zx_status_t wait_one(zx_signals_t signals, time deadline, zx_signals_t* observed) const {
    static_assert(traits::supports_wait, "this kind of object has no signals");
    return zx_object_wait_one(get(), signals, deadline.get(), observed);
  }
  zx_status_t wait_async(const object<port>& port, uint64_t key, zx_signals_t signals,
                         uint32_t options) const {
    static_assert(traits::supports_wait, "this kind of object has no signals");
    return zx_object_wait_async(get(), port.get(), key, signals, options);
  }
  static zx_status_t wait_many(zx_wait_item_t* items, uint32_t count, time deadline) {
    return zx_object_wait_many(items, count, deadline.get());
  }

  zx_status_t signal(uint32_t clear, uint32_t set) const {
    static_assert(traits::supports_user_signal, "this kind of object has no signals");
    return zx_object_signal(get(), clear, set);
  }
  zx_status_t signal_peer(uint32_t clear, uint32_t set) const {
    static_assert(traits::has_peer_handle, "this kind of object has no peer");
    return zx_object_signal_peer(get(), clear, set);
  }

  template <typename Child>
  zx_status_t get_child(uint64_t koid, zx_rights_t rights, object<Child>* result) const {
    static_assert(traits::supports_get_child, "this kind of object has no children");
    return zx_object_get_child(get(), koid, rights, internal::receive(result));
  }
  zx_status_t set_profile(const object<profile>& profile, uint32_t options) const {
    static_assert(traits::supports_set_profile, "this kind of object takes no profile");
    return zx_object_set_profile(get(), profile.get(), options);
  }
};

template <typename T>
bool operator==(const object<T>& a, const object<T>& b) {
  return a.get() == b.get();
}
template <typename T>
bool operator==(const object<T>& a, zx_handle_t b) {
  return a.get() == b;
}
template <typename T>
auto operator<=>(const object<T>& a, const object<T>& b) {
  return a.get() <=> b.get();
}
template <typename T>
auto operator<=>(const object<T>& a, zx_handle_t b) {
  return a.get() <=> b;
}

}  // namespace zx
