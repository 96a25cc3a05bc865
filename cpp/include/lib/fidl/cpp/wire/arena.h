// Storage for the objects that wire types point to.

#pragma once

#include <cstddef>
#include <cstdint>
#include <new>
#include <type_traits>
#include <utility>

namespace fidl {

// Any `Arena`. What it allocates is destroyed with it, latest first.
class AnyArena {
 public:
  AnyArena(const AnyArena&) = delete;
  AnyArena& operator=(const AnyArena&) = delete;

  template <typename T, typename... Args>
  T* Allocate(Args&&... args) {
    void* const room = Reserve(sizeof(T), 1, kDestructor<T>);
    if constexpr (std::is_constructible_v<T, Args...>) {
      return ::new (room) T(std::forward<Args>(args)...);
    } else {
      return ::new (room) T{std::forward<Args>(args)...};
    }
  }

  template <typename T>
  T* AllocateVector(size_t count) {
    using Mutable = std::remove_const_t<T>;
    auto* const first = static_cast<Mutable*>(Reserve(sizeof(T), count, kDestructor<T>));
    for (size_t i = 0; i < count; ++i) {
      ::new (first + i) Mutable();
    }
    return first;
  }

  // Destroys everything, and starts again.
  void Reset();

 protected:
  AnyArena(std::byte* initial, size_t size)
      : initial_(initial), initial_size_(size), next_(initial), left_(size) {}
  ~AnyArena() = default;

 private:
  using Destructor = void (*)(void* first, size_t count);
  struct Cleanup;

  template <typename T>
  static void Destroy(void* first, size_t count) {
    for (size_t i = 0; i < count; ++i) {
      static_cast<T*>(first)[i].~T();
    }
  }

  template <typename T>
  static constexpr Destructor kDestructor =
      std::is_trivially_destructible_v<T> ? nullptr : Destroy<T>;

  // Room for `count` objects, aligned to 8.
  void* Reserve(size_t size, size_t count, Destructor destructor);
  void* Take(size_t size);

  std::byte* const initial_;
  const size_t initial_size_;
  std::byte* next_;
  size_t left_;
  Cleanup* cleanups_ = nullptr;
};

using ArenaBase = AnyArena;

// An arena that goes to the heap only after its first `InitialCapacity` bytes.
template <size_t InitialCapacity = 512>
class Arena : public AnyArena {
 public:
  Arena() : AnyArena(storage_, InitialCapacity) {}
  ~Arena() { Reset(); }

 private:
  alignas(8) std::byte storage_[InitialCapacity ? InitialCapacity : 1];
};

}  // namespace fidl
