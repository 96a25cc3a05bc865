// <lib/sys/cpp/outgoing_directory.h>: the older class for a component's outgoing directory.

#pragma once

#include <lib/vfs/cpp/pseudo_dir.h>
#include <lib/vfs/cpp/service.h>

namespace sys {

class OutgoingDirectory final {
 public:
  // A null dispatcher stands for the thread's default.
  zx_status_t Serve(fidl::ServerEnd<fuchsia_io::Directory> server_end,
                    async_dispatcher_t* dispatcher = nullptr);
  zx_status_t ServeFromStartupInfo(async_dispatcher_t* dispatcher = nullptr);

  vfs::PseudoDir* root_dir() { return &root_; }
  vfs::PseudoDir* debug_dir() { return GetOrCreateDirectory("debug"); }
  // Null if the name is invalid, or belongs to another kind of node.
  vfs::PseudoDir* GetOrCreateDirectory(const std::string& name);

  zx_status_t AddPublicService(std::unique_ptr<vfs::Service> service, std::string name) const {
    return svc_->AddEntry(std::move(name), std::move(service));
  }
  zx_status_t RemovePublicService(const std::string& name) const { return svc_->RemoveEntry(name); }

  template <typename Protocol>
  zx_status_t AddProtocol(fidl::ProtocolHandler<Protocol> handler,
                          std::string name = fidl::DiscoverableProtocolName<Protocol>) const {
    return AddPublicService(std::make_unique<vfs::Service>(std::move(handler)), std::move(name));
  }
  template <typename Protocol>
  zx_status_t RemoveProtocol(
      const std::string& name = fidl::DiscoverableProtocolName<Protocol>) const {
    return RemovePublicService(name);
  }

 private:
  vfs::PseudoDir root_;
  vfs::PseudoDir* const svc_ = GetOrCreateDirectory("svc");
};

}  // namespace sys
