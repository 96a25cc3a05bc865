#include <lib/component/incoming/cpp/service.h>
#include <lib/fdio/directory.h>

namespace component {
namespace {

using fuchsia_io::Directory;
using fuchsia_io::Flags;

// A NUL would cut the path short.
bool IsPath(std::string_view path) {
  return path.size() <= fuchsia_io::kMaxPathLength && path.find('\0') == path.npos;
}

zx::result<> Open(std::string_view path, Flags flags, zx::channel end) {
  return zx::make_result(IsPath(path)
                             ? fdio_open3(std::string(path).c_str(), uint64_t{flags}, end.release())
                             : ZX_ERR_INVALID_ARGS);
}

zx::result<> OpenAt(fidl::UnownedClientEnd<Directory> parent, std::string_view path, Flags flags,
                    zx::channel end) {
  if (!IsPath(path)) {
    return zx::error(ZX_ERR_INVALID_ARGS);
  }
  return zx::make_result(fidl::WireCall(parent)
                             ->Open(fidl::StringView::FromExternal(path), flags, {}, std::move(end))
                             .status());
}

zx::result<fidl::ClientEnd<Directory>> NewDirectory(Flags flags, auto open) {
  if (flags & (fuchsia_io::kMaskKnownProtocols - Flags::kProtocolDirectory)) {
    return zx::error(ZX_ERR_INVALID_ARGS);
  }
  return internal::NewConnection<Directory>(
      [&](zx::channel end) { return open(flags | Flags::kProtocolDirectory, std::move(end)); });
}

}  // namespace

zx::result<fidl::ClientEnd<Directory>> OpenDirectory(std::string_view path, Flags flags) {
  return NewDirectory(flags, std::bind_front(Open, path));
}

zx::result<fidl::ClientEnd<Directory>> OpenDirectoryAt(fidl::UnownedClientEnd<Directory> parent,
                                                       std::string_view path, Flags flags) {
  return NewDirectory(flags, std::bind_front(OpenAt, parent, path));
}

namespace internal {

zx::result<> ConnectRaw(zx::channel server_end, std::string_view path) {
  return Open(path, Flags::kProtocolService, std::move(server_end));
}

zx::result<> ConnectAtRaw(fidl::UnownedClientEnd<Directory> directory, zx::channel server_end,
                          std::string_view name) {
  return OpenAt(directory, name, Flags::kProtocolService, std::move(server_end));
}

zx::result<std::string> InstancePath(std::string_view service, std::string_view instance) {
  if (instance.empty() || instance.size() > fuchsia_io::kMaxNameLength ||
      instance.find('/') != instance.npos) {
    return zx::error(ZX_ERR_INVALID_ARGS);
  }
  return zx::ok(std::string(service) + '/' + std::string(instance));
}

zx::result<> ConnectMember(zx::unowned_channel instance, fidl::StringView member,
                           fidl::internal::AnyTransport server_end) {
  return ConnectAtRaw(fidl::UnownedClientEnd<Directory>(instance->get()), std::move(server_end),
                      member.get());
}

}  // namespace internal
}  // namespace component
