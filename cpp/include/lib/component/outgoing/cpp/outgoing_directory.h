// <lib/component/outgoing/cpp/outgoing_directory.h>: the directory through which a component offers
// its capabilities.

#pragma once

#include <lib/async/cpp/task.h>
#include <lib/component/outgoing/cpp/handlers.h>
#include <lib/vfs/cpp/pseudo_dir.h>
#include <lib/zx/result.h>

#include <string_view>

namespace component {

// It belongs to its dispatcher's thread. The functions that end in At take the path of a parent
// directory, which they create; the others use "svc".
class OutgoingDirectory final {
 public:
  static constexpr char kDefaultServiceInstance[] = "default";
  static constexpr char kServiceDirectory[] = "svc";

  explicit OutgoingDirectory(async_dispatcher_t* dispatcher);

  zx::result<> Serve(fidl::ServerEnd<fuchsia_io::Directory> server_end);
  // Serves PA_DIRECTORY_REQUEST: ZX_ERR_BAD_HANDLE if the process has none.
  zx::result<> ServeFromStartupInfo();

  // The server and its connections last until the protocol is removed.
  template <typename Protocol, typename Impl>
  zx::result<> AddProtocol(std::unique_ptr<Impl> impl,
                           std::string_view name = fidl::DiscoverableProtocolName<Protocol>) {
    return AddProtocolAt<Protocol>(kServiceDirectory, std::move(impl), name);
  }
  template <typename Protocol, typename Impl>
  zx::result<> AddProtocolAt(std::string_view path, std::unique_ptr<Impl> impl,
                             std::string_view name = fidl::DiscoverableProtocolName<Protocol>) {
    if (!impl) {
      return zx::error(ZX_ERR_INVALID_ARGS);
    }
    struct Owned {
      std::unique_ptr<Impl> impl;
      fidl::ServerBindingGroup<Protocol> bindings;
    };
    auto owned = std::make_unique<Owned>();
    owned->impl = std::move(impl);
    return AddUnmanagedProtocolAt<Protocol>(
        path,
        [owned = std::move(owned), dispatcher = dispatcher_](fidl::ServerEnd<Protocol> end) {
          owned->bindings.AddBinding(dispatcher, std::move(end), owned->impl.get(),
                                     fidl::kIgnoreBindingClosure);
        },
        name);
  }

  // Removing one of these leaves its connections alone.
  template <typename Protocol>
  zx::result<> AddUnmanagedProtocol(
      TypedHandler<Protocol> handler,
      std::string_view name = fidl::DiscoverableProtocolName<Protocol>) {
    return AddUnmanagedProtocolAt<Protocol>(kServiceDirectory, std::move(handler), name);
  }
  template <typename Protocol>
  zx::result<> AddUnmanagedProtocolAt(
      std::string_view path, TypedHandler<Protocol> handler,
      std::string_view name = fidl::DiscoverableProtocolName<Protocol>) {
    if (!handler) {
      return zx::error(ZX_ERR_INVALID_ARGS);
    }
    return AddUnmanagedProtocolAt(
        [handler = std::move(handler)](zx::channel end) {
          handler(fidl::ServerEnd<Protocol>(std::move(end)));
        },
        path, name);
  }
  zx::result<> AddUnmanagedProtocol(AnyHandler handler, std::string_view name) {
    return AddUnmanagedProtocolAt(std::move(handler), kServiceDirectory, name);
  }
  zx::result<> AddUnmanagedProtocolAt(AnyHandler handler, std::string_view path,
                                      std::string_view name);

  template <typename Protocol>
  zx::result<> RemoveProtocol(std::string_view name = fidl::DiscoverableProtocolName<Protocol>) {
    return RemoveProtocol(name);
  }
  template <typename Protocol>
  zx::result<> RemoveProtocolAt(std::string_view path,
                                std::string_view name = fidl::DiscoverableProtocolName<Protocol>) {
    return Remove(path, name);
  }
  zx::result<> RemoveProtocol(std::string_view name) { return Remove(kServiceDirectory, name); }
  zx::result<> RemoveProtocolAt(std::string_view path, std::string_view name) {
    return Remove(path, name);
  }
  zx::result<> RemoveUnmanagedProtocolAt(std::string_view path, std::string_view name) {
    return Remove(path, name);
  }

  template <typename Service>
  zx::result<> AddService(ServiceInstanceHandler handler,
                          std::string_view instance = kDefaultServiceInstance) {
    return AddService(std::move(handler), Service::Name, instance);
  }
  template <typename Service>
  zx::result<> AddServiceAt(ServiceInstanceHandler handler, std::string_view path,
                            std::string_view instance = kDefaultServiceInstance) {
    return AddServiceAt(std::move(handler), path, Service::Name, instance);
  }
  zx::result<> AddService(ServiceInstanceHandler handler, std::string_view service,
                          std::string_view instance = kDefaultServiceInstance) {
    return AddServiceAt(std::move(handler), kServiceDirectory, service, instance);
  }
  zx::result<> AddServiceAt(ServiceInstanceHandler handler, std::string_view path,
                            std::string_view service,
                            std::string_view instance = kDefaultServiceInstance);

  template <typename Service>
  zx::result<> RemoveService(std::string_view instance = kDefaultServiceInstance) {
    return RemoveService(Service::Name, instance);
  }
  template <typename Service>
  zx::result<> RemoveServiceAt(std::string_view path,
                               std::string_view instance = kDefaultServiceInstance) {
    return RemoveServiceAt(path, Service::Name, instance);
  }
  zx::result<> RemoveService(std::string_view service,
                             std::string_view instance = kDefaultServiceInstance) {
    return RemoveServiceAt(kServiceDirectory, service, instance);
  }
  zx::result<> RemoveServiceAt(std::string_view path, std::string_view service,
                               std::string_view instance = kDefaultServiceInstance);

  // A directory of another server. Without At, these are at the root.
  zx::result<> AddDirectory(fidl::ClientEnd<fuchsia_io::Directory> remote, std::string_view name) {
    return AddDirectoryAt(std::move(remote), "", name);
  }
  zx::result<> AddDirectoryAt(fidl::ClientEnd<fuchsia_io::Directory> remote, std::string_view path,
                              std::string_view name);
  zx::result<> RemoveDirectory(std::string_view name) { return Remove("", name); }
  zx::result<> RemoveDirectoryAt(std::string_view path, std::string_view name) {
    return Remove(path, name);
  }

 private:
  zx::result<vfs::PseudoDir*> Walk(std::string_view path, bool creates);
  zx::result<> Add(std::string_view path, std::string_view name, std::unique_ptr<vfs::Node> node);
  zx::result<> Remove(std::string_view path, std::string_view name);

  async_dispatcher_t* dispatcher_;
  std::unique_ptr<vfs::PseudoDir> root_ = std::make_unique<vfs::PseudoDir>();
};

}  // namespace component
