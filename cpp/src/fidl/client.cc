#include <lib/async/time.h>
#include <lib/fidl/cpp/wire/client.h>

#include <atomic>
#include <map>

#include "connection.h"

namespace fidl::internal {

class ClientConnection final : public Connection {
 public:
  struct PendingCall {
    const Method* method;
    ResponseHandler handler;
    // Whether the handler is called even after the client is gone.
    bool always;
  };

  ClientConnection(async_dispatcher_t* dispatcher, zx::channel channel, ClientHooks hooks)
      : Connection(dispatcher, std::move(channel)),
        hooks_(std::move(hooks)),
        is_shared_(hooks_.observer) {}

  OneWayStatus Send(const Method& method, void* request) {
    return Write(method, 0, method.request, request);
  }

  void Call(PendingCall call, void* request) {
    const Method& method = *call.method;
    std::unique_lock lock(mutex_);
    if (end_) {
      const Status error = ErrorLocked();
      lock.unlock();
      return FailLater(std::move(call), error);
    }
    // The kernel numbers blocking calls from 2^31 up.
    do {
      last_txid_ = last_txid_ % INT32_MAX + 1;
    } while (pending_.contains(last_txid_));
    const zx_txid_t txid = last_txid_;
    const Status status = internal::Write(channel_->get(), method, txid, method.request, request);
    if (status.ok()) {
      pending_.emplace(txid, std::move(call));
      return;
    }
    lock.unlock();
    FailLater(std::move(call), status);
    End(UnbindInfo(status));
  }

  fit::result<Error, std::shared_ptr<zx::channel>> ShareChannel() {
    const std::lock_guard lock(mutex_);
    if (end_) {
      return fit::error(ErrorLocked());
    }
    return fit::ok(channel_);
  }

  fit::result<Error, zx::channel> TakeChannel() {
    auto shared = ShareChannel();
    if (shared.is_error()) {
      return shared.take_error();
    }
    if (HasPendingCalls()) {
      return fit::error(Status::PendingTwoWayCallPreventsUnbind());
    }
    EndNow(UnbindInfo::Unbind());
    return fit::ok(std::move(*shared.value()));
  }

  // The client object is gone.
  void Release() {
    is_released_ = true;
    // The user's code is never called from within a destructor.
    if (is_shared_ || HasPendingCalls()) {
      End(UnbindInfo::Unbind());
    } else {
      EndNow(UnbindInfo::Unbind());
    }
  }

 private:
  // The failure of a call that could not be sent.
  struct Failure : async_task_t {
    std::shared_ptr<ClientConnection> connection;
    PendingCall call;
    Status error;
  };

  bool HasPendingCalls() {
    const std::lock_guard lock(mutex_);
    return !pending_.empty();
  }

  void Complete(PendingCall call, Response response) {
    if (call.always || !is_released_) {
      call.handler(std::move(response));
    }
  }

  // The caller may hold a lock that the handler takes, so that runs on the dispatcher if it can.
  void FailLater(PendingCall call, Status error) {
    auto self = std::static_pointer_cast<ClientConnection>(shared_from_this());
    auto* const task = new Failure{{}, std::move(self), std::move(call), error};
    task->deadline = async_now(dispatcher_);
    task->handler = [](async_dispatcher_t*, async_task_t* posted, zx_status_t) {
      const std::unique_ptr<Failure> failure(static_cast<Failure*>(posted));
      failure->connection->Complete(std::move(failure->call), failure->error);
    };
    if (async_post_task(dispatcher_, task) != ZX_OK) {
      task->handler(dispatcher_, task, ZX_ERR_CANCELED);
    }
  }

  bool OnMessage(IncomingMessage& message) override {
    if (message.header().txid != 0) {
      OnResponse(message);
    } else if (message.ordinal() == kFidlOrdinalEpitaph) {
      End(UnbindInfo(message.DecodeEpitaph()));
    } else if (const Status status = hooks_.dispatch(hooks_.handler, message); !status.ok()) {
      End(UnbindInfo(status));
    }
    return false;
  }

  void OnResponse(IncomingMessage& message) {
    std::unique_lock lock(mutex_);
    auto entry = pending_.extract(message.header().txid);
    lock.unlock();
    if (!entry) {
      return End(UnbindInfo(Status::UnexpectedMessage(ZX_ERR_NOT_FOUND, "unknown txid")));
    }
    Response response(*entry.mapped().method, message);
    if (!response.status.ok() && response.status.reason() != Reason::kUnknownMethod) {
      End(UnbindInfo(response.status));
    }
    Complete(std::move(entry.mapped()), std::move(response));
  }

  void OnUnbound(UnbindInfo info, std::shared_ptr<zx::channel> channel) override {
    channel.reset();
    std::unique_lock lock(mutex_);
    auto pending = std::exchange(pending_, {});
    const Status error = ErrorLocked();
    lock.unlock();
    for (auto& [txid, call] : pending) {
      Complete(std::move(call), error);
    }
    // The handler of a shared client lives until the observer is told.
    if (hooks_.error_handler && !info.is_user_initiated() && (is_shared_ || !is_released_)) {
      hooks_.error_handler->on_fidl_error(info);
    }
    if (is_shared_) {
      hooks_.observer();
    }
  }

  ClientHooks hooks_;
  const bool is_shared_;
  std::atomic<bool> is_released_ = false;
  zx_txid_t last_txid_ = 0;
  std::map<zx_txid_t, PendingCall> pending_;
};

ClientCore::ClientCore(async_dispatcher_t* dispatcher, zx::channel channel, ClientHooks hooks)
    : connection_(
          std::make_shared<ClientConnection>(dispatcher, std::move(channel), std::move(hooks))) {
  connection_->Start();
}

ClientCore::~ClientCore() { connection_->Release(); }

OneWayStatus ClientCore::Send(const Method& method, void* request) {
  return connection_->Send(method, request);
}

void ClientCore::Call(const Method& method, void* request, ResponseHandler handler, bool always) {
  connection_->Call({&method, std::move(handler), always}, request);
}

fit::result<Error, std::shared_ptr<zx::channel>> ClientCore::ShareChannel() {
  return connection_->ShareChannel();
}

fit::result<Error, zx::channel> ClientCore::TakeChannel() { return connection_->TakeChannel(); }

void ClientCore::Teardown() { connection_->End(UnbindInfo::Unbind()); }

}  // namespace fidl::internal
