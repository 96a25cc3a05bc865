// <fbl/alloc_checker.h>: `new (&checker) T`, which reports a failure rather than throwing.

#pragma once

#include <zircon/assert.h>

#include <cstddef>
#include <memory>
#include <new>
#include <utility>

namespace fbl {

// With debug assertions, each allocation must be followed by check().
class AllocChecker {
 public:
  ~AllocChecker() { ZX_DEBUG_ASSERT(!awaits_check_); }

  void arm(size_t size, bool succeeded) {
    ZX_DEBUG_ASSERT(!awaits_check_);
    awaits_check_ = true;
    succeeded_ = succeeded || size == 0;
  }
  bool check() {
    awaits_check_ = false;
    return succeeded_;
  }

 private:
  bool awaits_check_ = false;
  bool succeeded_ = false;
};

namespace internal {

// Tells `checker` how an allocation went. Without one, a failure ends the program.
template <typename T>
T* Report(AllocChecker* checker, T* memory) {
  if (checker) {
    checker->arm(1, memory != nullptr);
  } else {
    ZX_ASSERT_MSG(memory, "out of memory");
  }
  return memory;
}

}  // namespace internal
}  // namespace fbl

inline void* operator new(size_t size, fbl::AllocChecker* checker) noexcept {
  return fbl::internal::Report(checker, operator new(size, std::nothrow));
}
inline void* operator new[](size_t size, fbl::AllocChecker* checker) noexcept {
  return fbl::internal::Report(checker, operator new[](size, std::nothrow));
}
inline void* operator new(size_t size, std::align_val_t align,
                          fbl::AllocChecker* checker) noexcept {
  return fbl::internal::Report(checker, operator new(size, align, std::nothrow));
}
inline void* operator new[](size_t size, std::align_val_t align,
                            fbl::AllocChecker* checker) noexcept {
  return fbl::internal::Report(checker, operator new[](size, align, std::nothrow));
}

inline void* operator new(size_t size, fbl::AllocChecker& checker) noexcept {
  return operator new(size, &checker);
}
inline void* operator new[](size_t size, fbl::AllocChecker& checker) noexcept {
  return operator new[](size, &checker);
}
inline void* operator new(size_t size, std::align_val_t align,
                          fbl::AllocChecker& checker) noexcept {
  return operator new(size, align, &checker);
}
inline void* operator new[](size_t size, std::align_val_t align,
                            fbl::AllocChecker& checker) noexcept {
  return operator new[](size, align, &checker);
}

namespace fbl {

template <typename T, typename... Args>
std::unique_ptr<T> make_unique_checked(AllocChecker* checker, Args&&... args) {
  return std::unique_ptr<T>(new (checker) T(std::forward<Args>(args)...));
}

}  // namespace fbl
