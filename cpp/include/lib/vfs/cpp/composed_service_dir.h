// <lib/vfs/cpp/composed_service_dir.h>: a directory of services that passes other names on to a
// fallback.

#pragma once

#include <lib/vfs/cpp/node.h>
#include <lib/vfs/cpp/service.h>

namespace vfs {

class ComposedServiceDir final : public Node {
 public:
  ComposedServiceDir();

  zx_status_t Serve(fuchsia_io::Flags flags, fidl::ServerEnd<fuchsia_io::Directory> server_end,
                    async_dispatcher_t* dispatcher = nullptr) const {
    return ServeAs(fuchsia_io::Flags::kProtocolDirectory, flags, server_end.TakeChannel(),
                   dispatcher);
  }

  // Only these are listed.
  void AddService(const std::string& name, std::unique_ptr<Service> service);
  // At most once.
  void SetFallback(fidl::ClientEnd<fuchsia_io::Directory> fallback);
};

}  // namespace vfs
