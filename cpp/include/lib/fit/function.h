// <lib/fit/function.h>: callables that move and never copy. A function can be called many times, a
// callback once.

#pragma once

#include <lib/fit/nullable.h>
#include <lib/fit/traits.h>
#include <zircon/assert.h>

#include <cstddef>
#include <functional>
#include <memory>
#include <new>
#include <type_traits>
#include <utility>

namespace fit {

constexpr size_t default_inline_target_size = 2 * sizeof(void*);

namespace internal {

constexpr size_t whole_words(size_t bytes) { return (bytes + sizeof(void*) - 1) & -sizeof(void*); }

// Holds a target in `Size` bytes of its own if it fits, and otherwise on the heap.
template <typename Self, size_t Size, bool InlineOnly, typename R, typename... Args>
class erased {
  template <typename F>
  static constexpr bool kFits = sizeof(F) <= Size && alignof(F) <= alignof(std::max_align_t);

 public:
  using result_type = R;

  constexpr erased() : heap_(nullptr) {}
  constexpr erased(std::nullptr_t) : erased() {}
  // Picks one out of a set of overloaded functions.
  erased(R (*target)(Args...)) { hold(target); }

  template <typename F>
  requires(
      !std::is_base_of_v<erased, std::decay_t<F>> &&
      std::is_convertible_v<decltype(std::declval<std::decay_t<F>&>()(std::declval<Args>()...)), R>)
      erased(F&& target) {
    hold(std::forward<F>(target));
  }

  erased(erased&& other) noexcept { take(other); }
  // The old target goes last: its destructor may reach back here, or own `other`.
  erased& operator=(erased&& other) noexcept {
    erased incoming(std::move(other));
    erased outgoing(std::move(*this));
    take(incoming);
    return *this;
  }
  ~erased() {
    if (const kind* const old = std::exchange(kind_, nullptr)) {
      old->move(*this, nullptr);
    }
  }

  explicit operator bool() const { return owner().kind_ != nullptr; }
  bool operator==(std::nullptr_t) const { return !*this; }

  void swap(Self& other) { std::swap<erased>(*this, other); }
  friend void swap(Self& a, Self& b) { a.swap(b); }

  template <typename F>
  F* target() {
    if constexpr (!std::is_null_pointer_v<F>) {
      if (owner().kind_ == &kKind<F>) {
        return owner().template get<F>();
      }
    }
    ZX_ASSERT_MSG(!*this, "the target has another type");
    return nullptr;
  }
  template <typename F>
  const F* target() const {
    return owner().template target<F>();
  }

  // Another reference to the same target, which lives until the last of them goes.
  Self share() {
    static_assert(!InlineOnly, "sharing needs the heap");
    Self copy;
    if (*this) {
      if (kind_ != &kKind<shared>) {
        hold(shared{std::make_shared<erased>(std::move(*this))});
      }
      copy.hold(*get<shared>());
    }
    return copy;
  }

 protected:
  R call(Args&&... args) const {
    ZX_ASSERT_MSG(kind_, "called an empty function, or a callback twice");
    return kind_->call(const_cast<erased&>(*this), std::forward<Args>(args)...);
  }

  // Empties this and all that share its target, then calls the target and destroys it.
  R call_once(Args&&... args) {
    erased reference(std::move(*this));
    erased target(std::move(reference.owner()));
    return target.call(std::forward<Args>(args)...);
  }

 private:
  struct kind {
    R (*call)(erased&, Args&&...);
    // Destroys the target if there is nowhere to move it.
    void (*move)(erased& from, erased* to);
  };

  struct shared {
    R operator()(Args&&... args) { return owner->call(std::forward<Args>(args)...); }
    std::shared_ptr<erased> owner;
  };

  template <typename F>
  static R call_as(erased& self, Args&&... args) {
    return (*self.get<F>())(std::forward<Args>(args)...);
  }

  template <typename F>
  static void move_as(erased& from, erased* to) {
    if constexpr (kFits<F>) {
      if (to) {
        ::new (static_cast<void*>(to->bytes_)) F(std::move(*from.get<F>()));
      }
      from.get<F>()->~F();
    } else if (to) {
      to->heap_ = from.heap_;
    } else {
      delete from.get<F>();
    }
  }

  template <typename F>
  static constexpr kind kKind = {call_as<F>, move_as<F>};

  template <typename F>
  F* get() {
    if constexpr (kFits<F>) {
      return std::launder(reinterpret_cast<F*>(bytes_));
    } else {
      return static_cast<F*>(heap_);
    }
  }

  erased& owner() const {
    erased& self = const_cast<erased&>(*this);
    return kind_ == &kKind<shared> ? *self.get<shared>()->owner : self;
  }

  template <typename Target>
  void hold(Target&& target) {
    using F = std::decay_t<Target>;
    static_assert(kFits<F> || !InlineOnly, "the target is too large to be held inline");
    if (is_null(target)) {
      return;
    }
    if constexpr (kFits<F>) {
      ::new (static_cast<void*>(bytes_)) F(std::forward<Target>(target));
    } else {
      heap_ = new F(std::forward<Target>(target));
    }
    kind_ = &kKind<F>;
  }

  void take(erased& other) {
    if ((kind_ = std::exchange(other.kind_, nullptr))) {
      kind_->move(other, this);
    }
  }

  union {
    void* heap_;
    alignas(std::max_align_t) std::byte bytes_[Size ? Size : 1];
  };
  const kind* kind_ = nullptr;
};

}  // namespace internal

template <size_t Size, bool InlineOnly, typename Signature>
class callback_impl;
template <size_t Size, bool InlineOnly, typename Signature>
class function_impl;

template <size_t Size, bool InlineOnly, typename R, typename... Args>
class callback_impl<Size, InlineOnly, R(Args...)> final
    : public internal::erased<callback_impl<Size, InlineOnly, R(Args...)>,
                              internal::whole_words(Size), InlineOnly, R, Args...> {
 public:
  using callback_impl::erased::erased;

  R operator()(Args... args) { return this->call_once(std::forward<Args>(args)...); }
};

template <size_t Size, bool InlineOnly, typename R, typename... Args>
class function_impl<Size, InlineOnly, R(Args...)> final
    : public internal::erased<function_impl<Size, InlineOnly, R(Args...)>,
                              internal::whole_words(Size), InlineOnly, R, Args...> {
 public:
  using function_impl::erased::erased;
  function_impl() = default;
  // That would hide the callback's limit of one call.
  template <size_t OtherSize, bool OtherInlineOnly>
  function_impl(callback_impl<OtherSize, OtherInlineOnly, R(Args...)>&&) = delete;

  R operator()(Args... args) const { return this->call(std::forward<Args>(args)...); }
};

template <typename Signature, size_t Size = default_inline_target_size>
using function = function_impl<Size, false, Signature>;
template <typename Signature, size_t Size = default_inline_target_size>
using inline_function = function_impl<Size, true, Signature>;
template <typename Signature, size_t Size = default_inline_target_size>
using callback = callback_impl<Size, false, Signature>;
template <typename Signature, size_t Size = default_inline_target_size>
using inline_callback = callback_impl<Size, true, Signature>;
using closure = function<void()>;

namespace internal {

// The result has the method's exact parameters, so that callable_traits can see them.
template <typename R, typename... Args>
auto with_signature(R (*)(Args...), auto call) {
  return [call](Args... args) -> R { return call(std::forward<Args>(args)...); };
}

template <typename Method>
constexpr typename callable_traits<Method>::signature* kSignature = nullptr;

}  // namespace internal

template <typename T, typename Method>
auto bind_member(T* instance, Method method) {
  return internal::with_signature(
      internal::kSignature<Method>, [=](auto&&... args) -> decltype(auto) {
        return (instance->*method)(std::forward<decltype(args)>(args)...);
      });
}

// This form holds only the instance, so it always fits inline.
template <auto Method, typename T>
auto bind_member(T* instance) {
  return internal::with_signature(
      internal::kSignature<decltype(Method)>, [=](auto&&... args) -> decltype(auto) {
        return (instance->*Method)(std::forward<decltype(args)>(args)...);
      });
}

}  // namespace fit
