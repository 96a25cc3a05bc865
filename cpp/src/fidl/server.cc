#include <lib/fidl/cpp/wire/server.h>

#include "connection.h"

namespace fidl {
namespace internal {
namespace {

class ServerConnection final : public Connection {
 public:
  ServerConnection(async_dispatcher_t* dispatcher, zx::channel channel, RequestDispatch dispatch,
                   void* server, UnboundHandler on_unbound)
      : Connection(dispatcher, std::move(channel)),
        dispatch_(dispatch),
        server_(server),
        on_unbound_(std::move(on_unbound)) {}

  UnboundHandler TakeUnboundHandler() {
    const std::lock_guard lock(mutex_);
    return std::move(on_unbound_);
  }

 private:
  bool OnMessage(IncomingMessage& message) override {
    IncomingRequest request(*this, message);
    dispatch_(server_, request);
    return request.has_enabled_next();
  }

  void OnUnbound(UnbindInfo info, std::shared_ptr<zx::channel> channel) override {
    if (UnboundHandler handler = TakeUnboundHandler()) {
      handler(info, std::move(*channel));
    }
  }

  const RequestDispatch dispatch_;
  void* const server_;
  UnboundHandler on_unbound_;
};

}  // namespace

BindingRef::BindingRef(async_dispatcher_t* dispatcher, zx::channel channel,
                       RequestDispatch dispatch, void* server, UnboundHandler on_unbound) {
  const auto connection = std::make_shared<ServerConnection>(
      dispatcher, std::move(channel), dispatch, server, std::move(on_unbound));
  connection_ = connection;
  connection->Start();
}

OneWayStatus BindingRef::Send_(const Method& event, void* body) const {
  const auto connection = connection_.lock();
  return connection ? connection->Write(event, 0, event.request, body)
                    : OneWayStatus(Status::Unbound());
}

void BindingRef::End_(UnbindInfo info) const {
  if (const auto connection = connection_.lock()) {
    connection->End(info);
  }
}

void BindingRef::Abandon_() const {
  if (const auto connection = connection_.lock()) {
    static_cast<ServerConnection&>(*connection).TakeUnboundHandler();
    connection->EndNow(UnbindInfo::Unbind());
  }
}

bool IncomingRequest::Check(const Status& status) {
  if (!status.ok()) {
    connection_.End(UnbindInfo(status));
  }
  return status.ok();
}

bool IncomingRequest::Accept(const Method& method) {
  if (method.is_two_way != (txid() != 0)) {
    return Check(
        Status::UnexpectedMessage(ZX_ERR_INVALID_ARGS, "the txid does not suit the method"));
  }
  return Check(message_.Decode(method.request));
}

bool IncomingRequest::AcceptUnknown(Openness openness) {
  if (!Check(message_.DiscardUnknown(openness))) {
    return false;
  }
  if (txid() == 0) {
    return true;
  }
  // The response's union, with its third variant in the envelope.
  struct {
    uint64_t variant = 3;
    Envelope envelope;
  } response;
  response.envelope.Inline<int32_t>(FIDL_FRAMEWORK_ERR_UNKNOWN_METHOD);
  Method unknown = {};
  unknown.ordinal = ordinal();
  unknown.is_flexible = true;
  return connection_.Write(unknown, txid(), &kPlain<sizeof(response)>, &response).ok();
}

void IncomingRequest::EnableNext() {
  if (!std::exchange(has_enabled_next_, true)) {
    connection_.EnableNext();
  }
}

}  // namespace internal

CompleterBase::CompleterBase(CompleterBase&& other) noexcept { *this = std::move(other); }

CompleterBase& CompleterBase::operator=(CompleterBase&& other) noexcept {
  if (this == &other) {
    return *this;
  }
  if (is_reply_needed()) {
    Abandon();
  }
  internal::IncomingRequest* const request = std::exchange(other.request_, nullptr);
  connection_ = request ? request->connection().weak_from_this() : std::move(other.connection_);
  txid_ = std::exchange(other.txid_, 0);
  result_ = std::exchange(other.result_, std::nullopt);
  return *this;
}

internal::Connection* CompleterBase::Reach(std::shared_ptr<internal::Connection>& keeper) const {
  return request_ ? &request_->connection() : (keeper = connection_.lock()).get();
}

void CompleterBase::SendReply(const internal::Method& method, void* body) {
  ZX_ASSERT_MSG(is_reply_needed(), "the completer has already replied, closed or been moved from");
  const zx_txid_t txid = std::exchange(txid_, 0);
  std::shared_ptr<internal::Connection> keeper;
  internal::Connection* const connection = Reach(keeper);
  result_ = connection ? connection->Write(method, txid, method.response, body) : Status::Unbound();
}

void CompleterBase::Close(zx_status_t epitaph) {
  txid_ = 0;
  std::shared_ptr<internal::Connection> keeper;
  if (internal::Connection* const connection = Reach(keeper)) {
    connection->End(UnbindInfo::Close(epitaph));
  }
}

void CompleterBase::Abandon() {
  std::shared_ptr<internal::Connection> keeper;
  if (internal::Connection* const connection = Reach(keeper)) {
    ZX_ASSERT_MSG(!request_ || connection->has_ended(),
                  "the handler of a two-way method must call Reply, Close or ToAsync");
    connection->End(UnbindInfo::AbandonedAsyncReply());
  }
}

Status CompleterBase::result_of_reply() const {
  ZX_ASSERT_MSG(result_, "the completer has not replied");
  return *result_;
}

void CompleterBase::EnableNextDispatch() {
  if (request_) {
    request_->EnableNext();
  }
}

}  // namespace fidl
