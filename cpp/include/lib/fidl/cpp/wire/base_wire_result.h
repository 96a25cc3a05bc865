// What a two-way call returns.

#pragma once

#include <lib/fidl/cpp/wire/internal/message.h>
#include <lib/fit/result.h>

#include <optional>

namespace fidl {

// The body of each message of a method.
template <typename Method>
using WireRequest = typename Method::Request_;
template <typename Method>
using WireEvent = typename Method::Request_;
// A class rather than an alias, so that `fidl::WireResponse copy = result.value()` can deduce it.
template <typename Method>
struct WireResponse : std::conditional_t<std::is_void_v<typename Method::Response_>, std::monostate,
                                         typename Method::Response_> {};

namespace internal {

// A response as a caller sees it: the payload, or for a method with an error a `fit::result` of
// that error and a pointer to the payload.
template <typename Payload, typename Error>
class Unwrapped {
 public:
  using Type =
      std::conditional_t<std::is_void_v<Payload>, fit::result<Error>, fit::result<Error, Payload*>>;

  explicit Unwrapped(const Response& response) {
    if (!response.status.ok()) {
      return;
    }
    if (response.is_error) {
      result_.emplace(fit::error(*static_cast<Error*>(response.payload)));
    } else if constexpr (std::is_void_v<Payload>) {
      result_.emplace(fit::ok());
    } else {
      result_.emplace(fit::ok(static_cast<Payload*>(response.payload)));
    }
  }
  Type* get() { return &*result_; }

 private:
  std::optional<Type> result_;
};

template <typename Payload>
class Unwrapped<Payload, void> {
 public:
  explicit Unwrapped(const Response& response)
      : payload_(static_cast<Payload*>(response.payload)) {}
  Payload* get() { return payload_; }

 private:
  Payload* payload_;
};

}  // namespace internal

// The status of a call and, if that is `ok()`, its response. It owns the response's handles.
template <typename Method>
class [[nodiscard]] BaseWireResult : public Status {
 public:
  explicit BaseWireResult(internal::Response response)
      : Status(response.status), unwrapped_(response), handles_(std::move(response.handles)) {}

  auto* Unwrap() {
    ZX_ASSERT_MSG(ok(), "there is no response: %s", FormatDescription().c_str());
    return unwrapped_.get();
  }
  const auto* Unwrap() const { return const_cast<BaseWireResult*>(this)->Unwrap(); }

  auto& value() { return *Unwrap(); }
  const auto& value() const { return *Unwrap(); }
  auto& operator*() { return *Unwrap(); }
  const auto& operator*() const { return *Unwrap(); }
  auto* operator->() { return Unwrap(); }
  const auto* operator->() const { return Unwrap(); }

 private:
  static constexpr bool kIsPlain =
      !Method::kMethod_.has_result && !std::is_void_v<typename Method::Payload_>;

  internal::Unwrapped<std::conditional_t<kIsPlain, WireResponse<Method>, typename Method::Payload_>,
                      typename Method::Error_>
      unwrapped_;
  internal::HandleOwner handles_;
};

// A result whose bytes lie in someone else's buffer.
template <typename Method>
class [[nodiscard]] WireUnownedResult final : public BaseWireResult<Method> {
 public:
  using WireUnownedResult::BaseWireResult::BaseWireResult;
};

// A result that holds its own bytes, and so cannot be moved.
template <typename Method>
class [[nodiscard]] WireResult final
    : private internal::MessageBuffer<Method::kMethod_.response_capacity>,
      public BaseWireResult<Method> {
 public:
  // Makes the call.
  WireResult(zx_handle_t channel, void* request)
      : BaseWireResult<Method>(internal::Call(channel, Method::kMethod_, request, this->view())) {}
  explicit WireResult(const Status& failure) : BaseWireResult<Method>(failure) {}
};

}  // namespace fidl
