// <lib/vfs/cpp/node.h>: the base of what a program serves over fuchsia.io.

#pragma once

#include <fidl/fuchsia.io/cpp/wire.h>
#include <lib/async/default.h>
#include <lib/zx/channel.h>

#include <cerrno>
#include <cstring>
#include <map>
#include <memory>
#include <string>
#include <vector>

namespace vfs {
namespace internal {
class Vnode;
}  // namespace internal

// Any thread may use a node. Destroying it closes the connections to it, and those opened through
// its Serve().
class Node {
 public:
  Node(const Node&) = delete;
  Node& operator=(const Node&) = delete;
  virtual ~Node();

 protected:
  explicit Node(std::shared_ptr<internal::Vnode> vnode) : vnode_(std::move(vnode)) {}

  // `flags` may name no protocol but `own`. The dispatcher must have one thread, and be the same
  // each time; null stands for the thread's default.
  zx_status_t ServeAs(fuchsia_io::Flags own, fuchsia_io::Flags flags, zx::channel request,
                      async_dispatcher_t* dispatcher) const;

  template <typename Kind>
  Kind& vnode() const {
    return static_cast<Kind&>(*vnode_);
  }

 private:
  friend internal::Vnode;

  // Connections share it, so a node may be destroyed even by one of its own handlers.
  const std::shared_ptr<internal::Vnode> vnode_;
};

}  // namespace vfs
