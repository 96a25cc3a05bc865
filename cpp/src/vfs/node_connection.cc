#include "connection.h"

namespace vfs::internal {
namespace {

class NodeConnection final : public Connection<fio::Node> {
 public:
  using Connection::Connection;

 private:
  fio::Flags Mode() const override { return fio::Flags::kProtocolNode; }

  fio::wire::Representation Represent(fidl::AnyArena& arena, MaybeAttributes attributes) override {
    return fio::wire::Representation::WithNode(
        arena, Info(fio::wire::NodeInfo::Builder(arena), attributes));
  }
};

}  // namespace

void ConnectAsNode(std::shared_ptr<Vnode> node, OpenRequest& request) {
  const Rights rights = RightsIn(request.flags) & Rights::kGetAttributes;
  NodeConnection::Start(std::make_shared<NodeConnection>(std::move(node), request, rights),
                        request);
}

}  // namespace vfs::internal
