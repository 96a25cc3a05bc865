// Both classes for the outgoing directory.

#include <lib/component/outgoing/cpp/outgoing_directory.h>
#include <lib/sys/cpp/outgoing_directory.h>
#include <lib/vfs/cpp/remote_dir.h>
#include <zircon/process.h>
#include <zircon/processargs.h>

namespace {

using DirectoryEnd = fidl::ServerEnd<fuchsia_io::Directory>;

// A directory of another server limits the rights by itself.
constexpr fuchsia_io::Flags kAllRights =
    fuchsia_io::kPermReadable | fuchsia_io::kPermWritable | fuchsia_io::kPermExecutable;

DirectoryEnd TakeStartupRequest() {
  return DirectoryEnd(zx::channel(zx_take_startup_handle(PA_DIRECTORY_REQUEST)));
}

zx::result<vfs::PseudoDir*> Subdirectory(vfs::PseudoDir& parent, std::string_view name,
                                         bool creates) {
  vfs::Node* node = nullptr;
  zx_status_t status = parent.Lookup(name, &node);
  if (status != ZX_OK && creates) {
    node = new vfs::PseudoDir;
    status = parent.AddEntry(std::string(name), std::unique_ptr<vfs::Node>(node));
  }
  if (status != ZX_OK) {
    return zx::error(status);
  }
  if (auto* const directory = dynamic_cast<vfs::PseudoDir*>(node)) {
    return zx::ok(directory);
  }
  return zx::error(ZX_ERR_NOT_DIR);
}

}  // namespace

namespace component {

OutgoingDirectory::OutgoingDirectory(async_dispatcher_t* dispatcher) : dispatcher_(dispatcher) {
  ZX_ASSERT_MSG(dispatcher, "an OutgoingDirectory needs a dispatcher");
}

zx::result<> OutgoingDirectory::Serve(DirectoryEnd server_end) {
  return zx::make_result(root_->Serve(kAllRights, std::move(server_end), dispatcher_));
}

zx::result<> OutgoingDirectory::ServeFromStartupInfo() { return Serve(TakeStartupRequest()); }

zx::result<> OutgoingDirectory::AddUnmanagedProtocolAt(AnyHandler handler, std::string_view path,
                                                       std::string_view name) {
  if (!handler) {
    return zx::error(ZX_ERR_INVALID_ARGS);
  }
  return Add(path, name, std::make_unique<vfs::Service>(std::move(handler)));
}

zx::result<> OutgoingDirectory::AddServiceAt(ServiceInstanceHandler handler, std::string_view path,
                                             std::string_view service, std::string_view instance) {
  auto members = std::make_unique<vfs::PseudoDir>();
  for (auto& [name, connect] : handler.TakeMemberHandlers()) {
    if (const zx_status_t status =
            members->AddEntry(name, std::make_unique<vfs::Service>(std::move(connect)))) {
      return zx::error(status);
    }
  }
  if (members->IsEmpty() || service.empty()) {
    return zx::error(ZX_ERR_INVALID_ARGS);
  }
  return Add(std::string(path) + '/' + std::string(service), instance, std::move(members));
}

zx::result<> OutgoingDirectory::RemoveServiceAt(std::string_view path, std::string_view service,
                                                std::string_view instance) {
  const std::string instances = std::string(path) + '/' + std::string(service);
  const zx::result removed = Remove(instances, instance);
  return removed.is_ok() && Walk(instances, false)->IsEmpty() ? Remove(path, service) : removed;
}

zx::result<> OutgoingDirectory::AddDirectoryAt(fidl::ClientEnd<fuchsia_io::Directory> remote,
                                               std::string_view path, std::string_view name) {
  if (!remote) {
    return zx::error(ZX_ERR_BAD_HANDLE);
  }
  return Add(path, name, std::make_unique<vfs::RemoteDir>(std::move(remote)));
}

zx::result<vfs::PseudoDir*> OutgoingDirectory::Walk(std::string_view path, bool creates) {
  zx::result<vfs::PseudoDir*> directory = zx::ok(root_.get());
  while (!path.empty() && directory.is_ok()) {
    const std::string_view name = path.substr(0, path.find('/'));
    if (!name.empty()) {
      directory = Subdirectory(**directory, name, creates);
    }
    path.remove_prefix(name.empty() ? 1 : name.size());
  }
  return directory;
}

zx::result<> OutgoingDirectory::Add(std::string_view path, std::string_view name,
                                    std::unique_ptr<vfs::Node> node) {
  if (name.empty()) {
    return zx::error(ZX_ERR_INVALID_ARGS);
  }
  const zx::result parent = Walk(path, true);
  return zx::make_result(parent.is_ok() ? parent->AddEntry(std::string(name), std::move(node))
                                        : parent.error_value());
}

zx::result<> OutgoingDirectory::Remove(std::string_view path, std::string_view name) {
  const zx::result parent = Walk(path, false);
  return zx::make_result(parent.is_ok() ? parent->RemoveEntry(std::string(name))
                                        : ZX_ERR_NOT_FOUND);
}

}  // namespace component

namespace sys {

zx_status_t OutgoingDirectory::Serve(DirectoryEnd server_end, async_dispatcher_t* dispatcher) {
  return root_.Serve(kAllRights, std::move(server_end), dispatcher);
}

zx_status_t OutgoingDirectory::ServeFromStartupInfo(async_dispatcher_t* dispatcher) {
  return Serve(TakeStartupRequest(), dispatcher);
}

vfs::PseudoDir* OutgoingDirectory::GetOrCreateDirectory(const std::string& name) {
  return Subdirectory(root_, name, true).value_or(nullptr);
}

}  // namespace sys
