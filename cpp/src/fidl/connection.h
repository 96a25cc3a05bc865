// A channel that a dispatcher reads from: the life cycle that clients and servers share.

#pragma once

#include <lib/async/task.h>
#include <lib/async/wait.h>
#include <lib/fidl/cpp/wire/internal/message.h>

#include <memory>
#include <mutex>
#include <optional>

namespace fidl::internal {

// Any thread may end a connection. From then on no message is dispatched, though running handlers
// can still write. Once they have returned and the dispatcher has let go, `OnUnbound` is called on
// the dispatcher. A connection owns itself until then.
class Connection : public std::enable_shared_from_this<Connection> {
 public:
  Connection(async_dispatcher_t* dispatcher, zx::channel channel);
  virtual ~Connection() = default;

  void Start();

  // Only the first reason counts.
  void End(UnbindInfo info);
  // Also finishes on this thread, unless the dispatcher is in the middle of something.
  void EndNow(UnbindInfo info);
  bool has_ended();

  // A message that cannot be sent ends the connection.
  OneWayStatus Write(const Method& method, zx_txid_t txid, const Type* type, void* body);

  // Lets the next message be dispatched while the current handler runs.
  void EnableNext();

 protected:
  // Returns whether it has called `EnableNext`.
  virtual bool OnMessage(IncomingMessage& message) = 0;
  virtual void OnUnbound(UnbindInfo info, std::shared_ptr<zx::channel> channel) = 0;

  // What an operation fails with once the connection has ended.
  Status ErrorLocked() const;

  async_dispatcher_t* const dispatcher_;
  std::mutex mutex_;
  // Null once finished. It is shared so that a client's blocking call can outlast that.
  std::shared_ptr<zx::channel> channel_;
  std::optional<UnbindInfo> end_;

 private:
  using Lock = std::unique_lock<std::mutex>;

  struct Wait : async_wait_t {
    Connection* owner;
  };
  struct Task : async_task_t {
    Connection* owner;
  };

  void OnReadable(zx_status_t status);
  bool DispatchOne();
  void ArmLocked();
  void EndLocked(UnbindInfo info);
  // May destroy this object.
  void FinishIfIdle(Lock lock);

  Wait wait_;
  // Brings the end of an idle connection onto the dispatcher.
  Task finish_;
  bool is_waiting_ = false;
  bool is_finish_posted_ = false;
  int running_handlers_ = 0;
  std::shared_ptr<Connection> self_;
};

}  // namespace fidl::internal
