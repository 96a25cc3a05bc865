// <lib/vfs/cpp/pseudo_dir.h>: a directory that the program fills, and that clients can list, watch
// and open in.

#pragma once

#include <lib/vfs/cpp/node.h>

#include <mutex>
#include <string_view>

namespace vfs {

class PseudoDir final : public Node {
 public:
  PseudoDir();

  zx_status_t Serve(fuchsia_io::Flags flags, fidl::ServerEnd<fuchsia_io::Directory> server_end,
                    async_dispatcher_t* dispatcher = nullptr) const {
    return ServeAs(fuchsia_io::Flags::kProtocolDirectory, flags, server_end.TakeChannel(),
                   dispatcher);
  }

  // ZX_ERR_ALREADY_EXISTS if the name is taken, and ZX_ERR_INVALID_ARGS if it cannot be a name.
  zx_status_t AddEntry(std::string name, std::unique_ptr<Node> node) {
    return AddSharedEntry(std::move(name), std::move(node));
  }
  zx_status_t AddSharedEntry(std::string name, std::shared_ptr<Node> node);

  // Also closes the connections to the entry. If `node` is given, the entry must be that one.
  zx_status_t RemoveEntry(const std::string& name, const Node* node = nullptr);

  // The directory goes on owning the node.
  zx_status_t Lookup(std::string_view name, Node** out_node) const;
  bool IsEmpty() const;
};

}  // namespace vfs
