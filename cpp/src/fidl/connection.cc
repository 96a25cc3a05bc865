#include "connection.h"

#include <lib/async/time.h>
#include <lib/fidl/epitaph.h>

namespace fidl::internal {

Connection::Connection(async_dispatcher_t* dispatcher, zx::channel channel)
    : dispatcher_(dispatcher),
      channel_(std::make_shared<zx::channel>(std::move(channel))),
      wait_{{}, this},
      finish_{{}, this} {
  wait_.object = channel_->get();
  wait_.trigger = ZX_CHANNEL_READABLE | ZX_CHANNEL_PEER_CLOSED;
  wait_.handler = [](async_dispatcher_t*, async_wait_t* wait, zx_status_t status,
                     const zx_packet_signal_t*) {
    static_cast<Wait*>(wait)->owner->OnReadable(status);
  };
  finish_.handler = [](async_dispatcher_t*, async_task_t* task, zx_status_t) {
    Connection& self = *static_cast<Task*>(task)->owner;
    Lock lock(self.mutex_);
    self.is_finish_posted_ = false;
    self.FinishIfIdle(std::move(lock));
  };
}

void Connection::Start() {
  ZX_ASSERT_MSG(dispatcher_, "a FIDL binding needs a dispatcher");
  const Lock lock(mutex_);
  self_ = shared_from_this();
  ArmLocked();
  ZX_ASSERT_MSG(is_waiting_ || is_finish_posted_,
                "a FIDL binding cannot start on a dispatcher that has shut down");
}

void Connection::ArmLocked() {
  if (end_) {
    return;
  }
  const zx_status_t status = async_begin_wait(dispatcher_, &wait_);
  is_waiting_ = status == ZX_OK;
  if (!is_waiting_) {
    const bool is_shutting_down = status == ZX_ERR_BAD_STATE;
    EndLocked(UnbindInfo::DispatcherError(is_shutting_down ? ZX_ERR_CANCELED : status));
  }
}

void Connection::EnableNext() {
  const Lock lock(mutex_);
  ArmLocked();
}

void Connection::End(UnbindInfo info) {
  const Lock lock(mutex_);
  EndLocked(info);
}

void Connection::EndLocked(UnbindInfo info) {
  if (end_) {
    return;
  }
  end_ = info;
  // A handler finishes the connection when it returns. So does the wait, if the post fails because
  // the dispatcher is shutting down.
  if (running_handlers_ == 0) {
    finish_.deadline = async_now(dispatcher_);
    is_finish_posted_ = async_post_task(dispatcher_, &finish_) == ZX_OK;
  }
}

void Connection::EndNow(UnbindInfo info) {
  Lock lock(mutex_);
  end_ = end_.value_or(info);
  if (is_finish_posted_ && async_cancel_task(dispatcher_, &finish_) == ZX_OK) {
    is_finish_posted_ = false;
  }
  FinishIfIdle(std::move(lock));
}

bool Connection::has_ended() {
  const Lock lock(mutex_);
  return end_.has_value();
}

void Connection::FinishIfIdle(Lock lock) {
  if (!end_ || !channel_ || running_handlers_ > 0 || is_finish_posted_) {
    return;
  }
  // A wait that cannot be cancelled is about to be handled, and comes back here.
  if (is_waiting_ && async_cancel_wait(dispatcher_, &wait_) != ZX_OK) {
    return;
  }
  is_waiting_ = false;
  const std::shared_ptr<Connection> self = std::move(self_);
  std::shared_ptr<zx::channel> channel = std::move(channel_);
  UnbindInfo info = *end_;
  lock.unlock();
  if (info.did_send_epitaph()) {
    info = UnbindInfo::Close(fidl_epitaph_write(channel->get(), info.status()));
  }
  OnUnbound(info, std::move(channel));
}

void Connection::OnReadable(zx_status_t status) {
  Lock lock(mutex_);
  is_waiting_ = false;
  ++running_handlers_;
  if (status != ZX_OK) {
    EndLocked(UnbindInfo::DispatcherError(status));
  }
  if (!end_) {
    lock.unlock();
    const bool is_armed = DispatchOne();
    lock.lock();
    if (!is_armed) {
      ArmLocked();
    }
  }
  --running_handlers_;
  FinishIfIdle(std::move(lock));
}

bool Connection::DispatchOne() {
  FIDL_ALIGNDECL uint8_t bytes[ZX_CHANNEL_MAX_MSG_BYTES];
  IncomingMessage message({bytes, sizeof(bytes)});
  const Status status = message.Read(wait_.object);
  if (status.ok()) {
    return OnMessage(message);
  }
  if (status.status() != ZX_ERR_SHOULD_WAIT) {
    End(UnbindInfo(status));
  }
  return false;
}

OneWayStatus Connection::Write(const Method& method, zx_txid_t txid, const Type* type, void* body) {
  const Lock lock(mutex_);
  if (!channel_ || (end_ && running_handlers_ == 0)) {
    return OneWayStatus(ErrorLocked());
  }
  const OneWayStatus status = internal::Write(wait_.object, method, txid, type, body);
  if (!status.ok()) {
    EndLocked(UnbindInfo(status));
  }
  return status;
}

Status Connection::ErrorLocked() const {
  switch (end_->reason()) {
    case Reason::kUnbind:
    case Reason::kClose:
      return Status::Unbound();
    case Reason::kPeerClosedWhileReading:
      // An epitaph of ZX_OK is still no response.
      return Status::PeerClosedWhileReading(end_->status() == ZX_OK ? ZX_ERR_PEER_CLOSED
                                                                    : end_->status());
    case Reason::kDispatcherError:
    case Reason::kTransportError:
      return end_->ToError();
    default:
      return Status::Canceled(*end_);
  }
}

}  // namespace fidl::internal
