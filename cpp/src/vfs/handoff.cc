// Service and RemoteDir: the nodes that pass a channel on rather than serve it.

#include <lib/vfs/cpp/remote_dir.h>
#include <lib/vfs/cpp/service.h>

#include "vnode.h"

namespace vfs {
namespace internal {
namespace {

class ServiceVnode final : public Vnode {
 public:
  explicit ServiceVnode(Service::Connector connect) : connect_(std::move(connect)) {}

 private:
  fio::DirentType type() const override { return fio::DirentType::kService; }
  Rights abilities() const override { return Rights::kConnect | Rights::kGetAttributes; }
  void Retire() override { connect_.Revoke(); }

  void Connect(OpenRequest& request) override {
    // The service's own protocol has no such event.
    if (request.flags & fio::Flags::kFlagSendRepresentation) {
      return ConnectAsNode(shared_from_this(), request);
    }
    const auto connect = connect_.Get();
    connect&&* connect ? (*connect)(std::move(request.channel), request.root->dispatcher())
                       : request.Refuse(ZX_ERR_NOT_SUPPORTED);
  }

  Revocable<Service::Connector> connect_;
};

class RemoteVnode final : public Vnode {
 public:
  explicit RemoteVnode(fidl::ClientEnd<fio::Directory> remote) : remote_(std::move(remote)) {
    ZX_ASSERT_MSG(remote_, "a RemoteDir needs a valid channel");
  }

 private:
  fio::DirentType type() const override { return fio::DirentType::kDirectory; }
  Rights abilities() const override { return Rights::kTraverse; }
  void Open(OpenRequest& request) override { Connect(request); }
  void Connect(OpenRequest& request) override { Forward(request, remote_); }

  const fidl::ClientEnd<fio::Directory> remote_;
};

}  // namespace
}  // namespace internal

Service::Service(Connector connect)
    : Node(std::make_shared<internal::ServiceVnode>(std::move(connect))) {}

RemoteDir::RemoteDir(fidl::ClientEnd<fuchsia_io::Directory> remote)
    : Node(std::make_shared<internal::RemoteVnode>(std::move(remote))) {}

}  // namespace vfs
