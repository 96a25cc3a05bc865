// The names under which protocols and services are found.

#pragma once

#include <lib/fidl/cpp/wire/channel.h>
#include <lib/fidl/cpp/wire/string_view.h>

namespace fidl {
namespace internal {

template <size_t N>
struct DefaultPath {
  constexpr explicit DefaultPath(const char (&name)[N]) {
    for (size_t i = 0; i < N; ++i) {
      text[kPrefixLength + i] = name[i];
    }
  }

  static constexpr size_t kPrefixLength = 5;
  char text[kPrefixLength + N] = "/svc/";
};

template <typename Protocol>
inline constexpr DefaultPath kDefaultPath(Protocol::kDiscoverableName);

// Opens a member in the directory of a service's instance.
using ConnectMemberFunc = zx::result<> (*)(zx::unowned_channel instance, StringView member,
                                           AnyTransport server_end);

// The base of a service's generated `ServiceClient`.
class ServiceClientBase {
 public:
  ServiceClientBase() = default;
  ServiceClientBase(zx::channel instance, ConnectMemberFunc connect)
      : instance_(std::move(instance)), connect_(connect) {}

 protected:
  template <typename Protocol>
  zx::result<> Connect_(StringView member, ServerEnd<Protocol> server_end) const {
    if (!connect_) {
      return zx::make_result(ZX_ERR_BAD_HANDLE);
    }
    return connect_(instance_.borrow(), member, server_end.TakeChannel());
  }

  template <typename Protocol>
  zx::result<ClientEnd<Protocol>> Connect_(StringView member) const {
    auto [client_end, server_end] = Endpoints<Protocol>::Create();
    return zx::make_result(Connect_(member, std::move(server_end)).status_value(),
                           std::move(client_end));
  }

 private:
  zx::channel instance_;
  ConnectMemberFunc connect_ = nullptr;
};

}  // namespace internal

// As in "fuchsia.io.Directory".
template <typename Protocol>
inline constexpr const char* DiscoverableProtocolName = Protocol::kDiscoverableName;

// As in "/svc/fuchsia.io.Directory".
template <typename Protocol>
inline constexpr const char* DiscoverableProtocolDefaultPath =
    internal::kDefaultPath<Protocol>.text;

}  // namespace fidl
