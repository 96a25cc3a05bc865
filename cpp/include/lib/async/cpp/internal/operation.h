// <lib/async/cpp/internal/operation.h>: what the classes around the C operations share.

#pragma once

#include <lib/async/dispatcher.h>
#include <lib/fit/function.h>
#include <zircon/assert.h>

#include <utility>

namespace async::internal {

// A C operation, and the dispatcher that has it while it is pending.
template <typename Raw>
class Operation {
 public:
  Operation(const Operation&) = delete;
  Operation& operator=(const Operation&) = delete;

 protected:
  explicit Operation(decltype(Raw::handler) handler) { raw_.handler = handler; }
  ~Operation() = default;

  // The object around `raw`.
  template <typename T>
  static T* Owner(Raw* raw) {
    return static_cast<T*>(reinterpret_cast<Operation*>(raw));
  }

  // The same, for an operation that is pending no longer.
  template <typename T>
  static T* Dispatch(Raw* raw) {
    Owner<Operation>(raw)->dispatcher_ = nullptr;
    return Owner<T>(raw);
  }

  // Another thread may run the handler, and destroy this, before `start` returns.
  template <typename... Args>
  zx_status_t Start(auto start, async_dispatcher_t* dispatcher, Args... args) {
    if (dispatcher_) {
      return ZX_ERR_ALREADY_EXISTS;
    }
    dispatcher_ = dispatcher;
    const zx_status_t status = start(dispatcher, &raw_, args...);
    if (status != ZX_OK) {
      dispatcher_ = nullptr;
    }
    return status;
  }

  zx_status_t Stop(zx_status_t (*stop)(async_dispatcher_t*, Raw*)) {
    return dispatcher_ ? stop(std::exchange(dispatcher_, nullptr), &raw_) : ZX_ERR_NOT_FOUND;
  }

  // For destructors: a handler that could not be stopped would find its object gone.
  void MustStop(zx_status_t (*stop)(async_dispatcher_t*, Raw*)) {
    ZX_ASSERT_MSG(!dispatcher_ || Stop(stop) == ZX_OK,
                  "an operation was destroyed while another thread was dispatching it");
  }

  Raw raw_ = {};
  async_dispatcher_t* dispatcher_ = nullptr;
};

// The part of a class whose handler is a function that can be replaced. It is the first base, so
// that the operation is canceled before the handler, which may own its handle, is destroyed.
template <typename Signature>
class WithHandler {
 public:
  using Handler = fit::function<Signature>;

  void set_handler(Handler handler) { handler_ = std::move(handler); }
  bool has_handler() const { return bool(handler_); }

 protected:
  explicit WithHandler(Handler handler) : handler_(std::move(handler)) {}

  Handler handler_;
};

}  // namespace async::internal
