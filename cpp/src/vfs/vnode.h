// What connections need of a node. It stands apart from the Node that the program owns.

#pragma once

#include <lib/fit/function.h>
#include <lib/vfs/cpp/node.h>
#include <lib/zx/result.h>
#include <lib/zx/vmo.h>

#include <atomic>
#include <mutex>
#include <span>

namespace vfs::internal {

namespace fio = fuchsia_io;
using Rights = fio::Operations;

constexpr fio::Flags kCreation = fio::Flags::kFlagMaybeCreate | fio::Flags::kFlagMustCreate |
                                 fio::Flags::kFlagCreateAsUnnamedTemporary;

template <typename Bits>
bool HasAll(Bits bits, Bits wanted) {
  return (bits & wanted) == wanted;
}

// The permission flags have the values of the rights.
inline Rights RightsIn(fio::Flags flags) { return Rights::TruncatingUnknown(uint64_t{flags}); }

// Something of the program's, such as a handler. It goes with its Node, or with the last call that
// is using it then.
template <typename T>
class Revocable {
 public:
  explicit Revocable(T value) : owner_(std::make_shared<T>(std::move(value))), weak_(owner_) {}

  std::shared_ptr<T> Get() const { return weak_.lock(); }
  void Revoke() { owner_.reset(); }

 private:
  std::shared_ptr<T> owner_;
  const std::weak_ptr<T> weak_;
};

struct OpenRequest {
  // Closes the channel, and tells the client why.
  void Refuse(zx_status_t reason);

  // The node whose Serve() it all began with.
  std::shared_ptr<Vnode> root;
  // What is left to walk: valid names, with a slash between them.
  std::string_view path;
  fio::Flags flags;
  fio::wire::Options options;
  zx::channel channel;
  bool ends_with_slash = false;
  bool may_create = false;
  // Why it was refused.
  zx_status_t status = ZX_OK;
};

class Vnode : public std::enable_shared_from_this<Vnode> {
 public:
  static std::shared_ptr<Vnode> Of(const Node& node) { return node.vnode_; }

  virtual ~Vnode() = default;

  virtual fio::DirentType type() const = 0;
  virtual Rights abilities() const = 0;
  virtual uint64_t size() const { return 0; }

  // Takes a step along the path, or connects the channel here.
  virtual void Open(OpenRequest& request);
  // The Node is going: lets go of all that belongs to the program.
  virtual void Retire() {}

  zx_status_t Serve(fio::Flags flags, zx::channel channel, async_dispatcher_t* dispatcher);
  async_dispatcher_t* dispatcher() const { return dispatcher_; }

  // Keeps the means to close a connection, until Forget().
  void Remember(const void* connection, fit::closure close);
  void Forget(const void* connection);
  void CloseConnections(bool for_good);

 protected:
  // Called with the whole path walked, and with flags that suit this kind of node.
  virtual void Connect(OpenRequest& request) = 0;

 private:
  std::atomic<async_dispatcher_t*> dispatcher_ = nullptr;
  std::mutex connections_lock_;
  std::map<const void*, fit::closure> connections_;
  bool is_closed_for_good_ = false;
};

class DirectoryVnode : public Vnode {
 public:
  struct Entry {
    uint64_t position;
    std::string_view name;
    fio::DirentType type;
  };

  fio::DirentType type() const final { return fio::DirentType::kDirectory; }
  Rights abilities() const final {
    return Rights::kGetAttributes | Rights::kEnumerate | Rights::kTraverse;
  }
  void Open(OpenRequest& request) final;

  // Shows the entries from `position` on, in order, while `visit` returns true.
  virtual void List(uint64_t position, fit::function<bool(Entry)> visit) = 0;
  virtual zx_status_t Watch(fio::WatchMask, zx::channel) { return ZX_ERR_NOT_SUPPORTED; }

 protected:
  virtual zx::result<std::shared_ptr<Vnode>> Find(std::string_view name) = 0;
  // For a request whose next name is not here.
  virtual void OpenMissing(OpenRequest& request);
  void Connect(OpenRequest& request) final;
};

// A file as one connection sees it. The connection checks the rights.
class Contents {
 public:
  virtual ~Contents() = default;

  virtual uint64_t size() const = 0;
  virtual uint64_t append_offset() const { return size(); }
  virtual zx::result<size_t> Read(uint64_t offset, std::span<uint8_t> buffer) = 0;
  virtual zx::result<size_t> Write(uint64_t offset, std::span<const uint8_t> data) = 0;
  virtual zx_status_t Resize(uint64_t) { return ZX_ERR_NOT_SUPPORTED; }
  virtual zx::result<zx::vmo> GetMemory(fio::VmoFlags) { return zx::error(ZX_ERR_NOT_SUPPORTED); }
  virtual zx_status_t Close() { return ZX_OK; }
};

class FileVnode : public Vnode {
 public:
  fio::DirentType type() const final { return fio::DirentType::kFile; }

 protected:
  virtual zx::result<std::unique_ptr<Contents>> OpenContents(Rights rights) = 0;
  void Connect(OpenRequest& request) final;
};

// Serves only fuchsia.io/Node.
void ConnectAsNode(std::shared_ptr<Vnode> node, OpenRequest& request);
// Passes the request on to another server.
void Forward(OpenRequest& request, fidl::UnownedClientEnd<fio::Directory> remote);

bool IsValidName(std::string_view name);

}  // namespace vfs::internal
