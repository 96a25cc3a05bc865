// <lib/component/incoming/cpp/protocol.h>: connects to protocols. A missing one shows only later,
// when the channel closes.

#pragma once

#include <lib/component/incoming/cpp/directory.h>
#include <lib/zx/channel.h>
#include <lib/zx/result.h>

#include <string_view>

namespace component {
namespace internal {

zx::result<> ConnectRaw(zx::channel server_end, std::string_view path);
zx::result<> ConnectAtRaw(fidl::UnownedClientEnd<fuchsia_io::Directory> directory,
                          zx::channel server_end, std::string_view name);

// Gives a new channel's server end to `connect`, and returns the other.
template <typename Protocol>
zx::result<fidl::ClientEnd<Protocol>> NewConnection(auto connect) {
  zx::result ends = fidl::CreateEndpoints<Protocol>();
  if (ends.is_error()) {
    return ends.take_error();
  }
  return zx::make_result(connect(ends->server.TakeChannel()).status_value(),
                         std::move(ends->client));
}

}  // namespace internal

inline zx::result<fidl::ClientEnd<fuchsia_io::Directory>> OpenServiceRoot(
    std::string_view path = kServiceDirectory) {
  return OpenDirectory(path);
}

template <typename Protocol>
zx::result<> Connect(fidl::ServerEnd<Protocol> server_end,
                     std::string_view path = fidl::DiscoverableProtocolDefaultPath<Protocol>) {
  return internal::ConnectRaw(server_end.TakeChannel(), path);
}

template <typename Protocol>
zx::result<fidl::ClientEnd<Protocol>> Connect(
    std::string_view path = fidl::DiscoverableProtocolDefaultPath<Protocol>) {
  return internal::NewConnection<Protocol>(
      [&](zx::channel end) { return internal::ConnectRaw(std::move(end), path); });
}

template <typename Protocol>
zx::result<> ConnectAt(fidl::UnownedClientEnd<fuchsia_io::Directory> directory,
                       fidl::ServerEnd<Protocol> server_end,
                       std::string_view name = fidl::DiscoverableProtocolName<Protocol>) {
  return internal::ConnectAtRaw(directory, server_end.TakeChannel(), name);
}

template <typename Protocol>
zx::result<fidl::ClientEnd<Protocol>> ConnectAt(
    fidl::UnownedClientEnd<fuchsia_io::Directory> directory,
    std::string_view name = fidl::DiscoverableProtocolName<Protocol>) {
  return internal::NewConnection<Protocol>(
      [&](zx::channel end) { return internal::ConnectAtRaw(directory, std::move(end), name); });
}

}  // namespace component
