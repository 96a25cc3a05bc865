// How a FIDL operation went, and why a binding ended.

#pragma once

#include <zircon/assert.h>
#include <zircon/errors.h>
#include <zircon/status.h>
#include <zircon/types.h>

#include <iosfwd>
#include <optional>
#include <string>

namespace fidl {

enum class Reason : uint16_t {
  // This side called `Unbind`, or destroyed its client or binding.
  kUnbind = 1,
  // The server called `Close`. The status is that of writing the epitaph.
  kClose,
  kPendingTwoWayCallPreventsUnbind,
  // Another operation failed and ended the binding; `underlying_reason` says how.
  kCanceledDueToOtherError,
  // For a client, the status is the epitaph if there was one.
  kPeerClosedWhileReading,
  kDispatcherError,
  kTransportError,
  kEncodeError,
  kDecodeError,
  // A bad header, an unknown ordinal, or a response that nothing waits for.
  kUnexpectedMessage,
  // The server does not know a flexible method. The binding lives on.
  kUnknownMethod,
  kAbandonedAsyncReply,
  kReply,
};

enum class ErrorOrigin { kReceive, kSend };

class UnbindInfo;

// Whether a message was sent or received. A method's own error is part of a successful response.
class [[nodiscard]] Status {
 public:
  constexpr Status() = default;

  static constexpr Status Ok() { return Status(ZX_OK, Reason{}); }
  static constexpr Status Unbound() {
    return Status(ZX_ERR_CANCELED, Reason::kUnbind, "unbound endpoint");
  }
  static constexpr Status PendingTwoWayCallPreventsUnbind() {
    return Status(ZX_ERR_BAD_STATE, Reason::kPendingTwoWayCallPreventsUnbind);
  }
  static constexpr Status UnknownOrdinal() {
    return UnexpectedMessage(ZX_ERR_NOT_SUPPORTED, "unknown ordinal");
  }
  static constexpr Status UnknownMethod() {
    return Status(ZX_ERR_NOT_SUPPORTED, Reason::kUnknownMethod, "the server lacks the method");
  }
  static constexpr Status PeerClosedWhileReading(zx_status_t status) {
    return Status(status, Reason::kPeerClosedWhileReading);
  }
  static constexpr Status TransportError(zx_status_t status, const char* detail = nullptr) {
    const bool is_closed = status == ZX_ERR_PEER_CLOSED;
    return Status(status, is_closed ? Reason::kPeerClosedWhileReading : Reason::kTransportError,
                  detail);
  }
  static constexpr Status EncodeError(zx_status_t status, const char* detail = nullptr) {
    return Status(status, Reason::kEncodeError, detail);
  }
  static constexpr Status DecodeError(zx_status_t status, const char* detail = nullptr) {
    return Status(status, Reason::kDecodeError, detail);
  }
  static constexpr Status UnexpectedMessage(zx_status_t status, const char* detail = nullptr) {
    return Status(status, Reason::kUnexpectedMessage, detail);
  }
  static Status Canceled(UnbindInfo cause);

  constexpr bool ok() const { return status_ == ZX_OK; }
  constexpr zx_status_t status() const { return status_; }
  const char* status_string() const { return zx_status_get_string(status_); }

  constexpr const Status& error() const {
    ZX_ASSERT_MSG(!ok(), "a success has no error");
    return *this;
  }
  constexpr Reason reason() const {
    ZX_ASSERT_MSG(reason_ != Reason{}, "a success has no reason");
    return reason_;
  }
  constexpr std::optional<Reason> underlying_reason() const {
    return cause_ == Reason{} ? std::nullopt : std::optional(cause_);
  }

  constexpr bool is_peer_closed() const { return reason_ == Reason::kPeerClosedWhileReading; }
  constexpr bool is_dispatcher_shutdown() const {
    return reason_ == Reason::kDispatcherError && status_ == ZX_ERR_CANCELED;
  }
  constexpr bool is_canceled() const {
    return status_ == ZX_ERR_CANCELED &&
           (reason_ == Reason::kUnbind || reason_ == Reason::kCanceledDueToOtherError);
  }

  std::string FormatDescription() const;
  // Less than `FormatDescription` says, in a string that lives for ever. Null for a success.
  const char* lossy_description() const;

 private:
  friend UnbindInfo;

  constexpr Status(zx_status_t status, Reason reason, const char* detail = nullptr)
      : status_(status), reason_(reason), detail_(detail) {}

  std::string Describe(const char* what_happened) const;

  zx_status_t status_ = ZX_ERR_INTERNAL;
  Reason reason_{};
  Reason cause_{};
  const char* detail_ = nullptr;
};

// The status of a message that has no response. A closed peer does not show in it, since the peer
// might as well have closed a moment later.
class [[nodiscard]] OneWayStatus : public Status {
 public:
  constexpr explicit OneWayStatus(const Status& status)
      : Status(status.is_peer_closed() ? Ok() : status) {}

 private:
  using Status::is_peer_closed;
};

using Error = Status;
using OneWayError = OneWayStatus;

// Why a client or server stopped using its channel.
class UnbindInfo {
 public:
  constexpr UnbindInfo() = default;
  constexpr explicit UnbindInfo(const Status& status) : status_(status) {}

  static constexpr UnbindInfo Unbind() { return UnbindInfo(Status(ZX_OK, Reason::kUnbind)); }
  static constexpr UnbindInfo Close(zx_status_t status) {
    return UnbindInfo(Status(status, Reason::kClose));
  }
  static constexpr UnbindInfo PeerClosed(zx_status_t status) {
    return UnbindInfo(Status::PeerClosedWhileReading(status));
  }
  static constexpr UnbindInfo DispatcherError(zx_status_t status) {
    return UnbindInfo(Status(status, Reason::kDispatcherError));
  }
  static constexpr UnbindInfo UnknownOrdinal() { return UnbindInfo(Status::UnknownOrdinal()); }
  static constexpr UnbindInfo AbandonedAsyncReply() {
    return UnbindInfo(Status(ZX_ERR_BAD_STATE, Reason::kAbandonedAsyncReply));
  }

  constexpr Reason reason() const { return status_.reason(); }
  constexpr zx_status_t status() const { return status_.status(); }
  const char* status_string() const { return status_.status_string(); }

  constexpr bool is_user_initiated() const {
    return reason() == Reason::kUnbind || did_send_epitaph();
  }
  constexpr bool did_send_epitaph() const { return reason() == Reason::kClose; }
  constexpr bool is_peer_closed() const { return status_.is_peer_closed(); }
  constexpr bool is_dispatcher_shutdown() const { return status_.is_dispatcher_shutdown(); }

  std::string FormatDescription() const;
  const char* lossy_description() const { return status_.lossy_description(); }

  constexpr Error ToError() const {
    return reason() == Reason::kUnbind ? Status::Unbound() : status_;
  }

 private:
  Status status_;
};

std::ostream& operator<<(std::ostream& stream, const Status& status);
std::ostream& operator<<(std::ostream& stream, const UnbindInfo& info);

}  // namespace fidl
