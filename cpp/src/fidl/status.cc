#include <lib/fidl/cpp/wire/status.h>

#include <ostream>

namespace fidl {
namespace {

const char* NameOf(Reason reason) {
  switch (reason) {
    case Reason::kUnbind:
      return "user initiated unbind";
    case Reason::kClose:
      return "close with an epitaph";
    case Reason::kPendingTwoWayCallPreventsUnbind:
      return "a call that awaits its response";
    case Reason::kCanceledDueToOtherError:
      return "another operation's ";
    case Reason::kPeerClosedWhileReading:
      return "peer closed";
    case Reason::kDispatcherError:
      return "dispatcher error";
    case Reason::kTransportError:
      return "transport error";
    case Reason::kEncodeError:
      return "encode error";
    case Reason::kDecodeError:
      return "decode error";
    case Reason::kUnexpectedMessage:
      return "unexpected message";
    case Reason::kUnknownMethod:
      return "unknown interaction";
    case Reason::kAbandonedAsyncReply:
      return "a completer that was dropped unanswered";
    case Reason::kReply:
      return "a failed reply";
  }
  return "";
}

}  // namespace

Status Status::Canceled(UnbindInfo cause) {
  const Status error = cause.ToError();
  Status canceled(ZX_ERR_CANCELED, Reason::kCanceledDueToOtherError, error.detail_);
  canceled.cause_ = error.reason_;
  return canceled;
}

const char* Status::lossy_description() const {
  return detail_ || reason_ == Reason{} ? detail_ : NameOf(reason_);
}

std::string Status::Describe(const char* what_happened) const {
  const bool is_epitaph = is_peer_closed() && status_ != ZX_ERR_PEER_CLOSED;
  std::string text = std::string(what_happened) + " due to " + NameOf(reason_) + NameOf(cause_);
  text += is_epitaph ? ", epitaph: " : ", status: ";
  text += std::string(status_string()) + " (" + std::to_string(status_) + ")";
  return detail_ ? text + ", detail: " + detail_ : text;
}

std::string Status::FormatDescription() const {
  return ok() && reason_ == Reason{} ? "FIDL success" : Describe("FIDL operation failed");
}

std::string UnbindInfo::FormatDescription() const {
  return status_.Describe("FIDL endpoint was unbound");
}

std::ostream& operator<<(std::ostream& stream, const Status& status) {
  return stream << status.FormatDescription();
}

std::ostream& operator<<(std::ostream& stream, const UnbindInfo& info) {
  return stream << info.FormatDescription();
}

}  // namespace fidl
