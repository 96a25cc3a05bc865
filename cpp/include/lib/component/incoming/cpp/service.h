// <lib/component/incoming/cpp/service.h>: connects to the instances of services, and to their
// members.

#pragma once

#include <lib/component/incoming/cpp/protocol.h>

#include <string>

namespace component {
namespace internal {

// "service/instance", if `instance` is one name.
zx::result<std::string> InstancePath(std::string_view service, std::string_view instance);
zx::result<> ConnectMember(zx::unowned_channel instance, fidl::StringView member,
                           fidl::internal::AnyTransport server_end);

template <typename Service>
zx::result<typename Service::ServiceClient> OpenInstance(std::string_view instance, auto open) {
  zx::result path = InstancePath(Service::Name, instance);
  if (path.is_error()) {
    return path.take_error();
  }
  zx::result directory = open(*path);
  if (directory.is_error()) {
    return directory.take_error();
  }
  return zx::ok(typename Service::ServiceClient(directory->TakeChannel(), ConnectMember));
}

}  // namespace internal

template <typename Service>
zx::result<typename Service::ServiceClient> OpenService(
    std::string_view instance = kDefaultInstance) {
  return internal::OpenInstance<Service>(instance, [](const std::string& path) {
    return OpenDirectory(kServiceDirectoryTrailingSlash + path);
  });
}

template <typename Service>
zx::result<typename Service::ServiceClient> OpenServiceAt(
    fidl::UnownedClientEnd<fuchsia_io::Directory> directory,
    std::string_view instance = kDefaultInstance) {
  return internal::OpenInstance<Service>(
      instance, [&](const std::string& path) { return OpenDirectoryAt(directory, path); });
}

// Relative to the directory of services.
template <typename Member>
std::string MakeServiceMemberPath(std::string_view instance) {
  return Member::ServiceName + ("/" + std::string(instance) + "/") + Member::Name;
}

template <typename Member>
zx::result<> ConnectAtMember(fidl::UnownedClientEnd<fuchsia_io::Directory> directory,
                             fidl::ServerEnd<typename Member::ProtocolType> server_end,
                             std::string_view instance = kDefaultInstance) {
  return ConnectAt(directory, std::move(server_end), MakeServiceMemberPath<Member>(instance));
}

template <typename Member>
zx::result<fidl::ClientEnd<typename Member::ProtocolType>> ConnectAtMember(
    fidl::UnownedClientEnd<fuchsia_io::Directory> directory,
    std::string_view instance = kDefaultInstance) {
  return ConnectAt<typename Member::ProtocolType>(directory,
                                                  MakeServiceMemberPath<Member>(instance));
}

}  // namespace component
