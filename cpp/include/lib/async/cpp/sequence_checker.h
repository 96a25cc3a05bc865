// <lib/async/cpp/sequence_checker.h>: checks that an object stays in the sequence where it was
// made.

#pragma once

#include <lib/async/sequence_id.h>
#include <zircon/compiler.h>

#include <string>
#include <thread>
#include <variant>

namespace async {

// Holds an object to its thread instead, if the dispatcher has no sequences. Locking it makes the
// check and panics on failure, so that it can guard fields as a mutex would.
class __TA_CAPABILITY("mutex") synchronization_checker final {
 public:
  // `description` leads the message of a failure.
  explicit synchronization_checker(async_dispatcher_t* dispatcher,
                                   const char* description = nullptr);

  // Nothing, or what is wrong.
  std::variant<std::monostate, std::string> is_synchronized() const;

  void lock() const __TA_ACQUIRE();
  void unlock() const __TA_RELEASE() {}

 private:
  friend class sequence_checker;

  async_dispatcher_t* dispatcher_;
  const char* description_;
  // No thread, if there is a sequence.
  std::thread::id thread_;
  async_sequence_id_t sequence_ = {};
};

// The same, for code that needs a dispatcher with sequences.
class __TA_CAPABILITY("mutex") sequence_checker final {
 public:
  explicit sequence_checker(async_dispatcher_t* dispatcher, const char* description = nullptr);

  std::variant<std::monostate, std::string> is_sequence_valid() const {
    return checker_.is_synchronized();
  }

  void lock() const __TA_ACQUIRE() __TA_NO_THREAD_SAFETY_ANALYSIS { checker_.lock(); }
  void unlock() const __TA_RELEASE() {}

 private:
  synchronization_checker checker_;
};

}  // namespace async
