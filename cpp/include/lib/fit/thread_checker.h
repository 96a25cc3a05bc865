// <lib/fit/thread_checker.h>: checks that an object stays on one thread.

#pragma once

#include <lib/fit/thread_safety.h>

#include <cassert>
#include <thread>

namespace fit {

// Locking it makes the check, so that it can guard fields as a mutex would.
class FIT_CAPABILITY("mutex") thread_checker final {
 public:
  explicit thread_checker(std::thread::id owner) : owner_(owner) {}
  thread_checker() = default;

  bool is_thread_valid() const { return owner_ == std::this_thread::get_id(); }
  void lock() const FIT_ACQUIRE() { assert(is_thread_valid()); }
  void unlock() const FIT_RELEASE() {}

 private:
  std::thread::id owner_ = std::this_thread::get_id();
};

}  // namespace fit

#ifdef NDEBUG
#define FIT_DECLARE_THREAD_CHECKER(name)
#else
#define FIT_DECLARE_THREAD_CHECKER(name) ::fit::thread_checker name
#endif
#define FIT_DCHECK_IS_THREAD_VALID(name) assert((name).is_thread_valid())
