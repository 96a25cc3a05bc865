// What serves the connections to a protocol, or to the members of a service.

#pragma once

#include <lib/fidl/cpp/wire/internal/endpoints.h>
#include <lib/fit/function.h>
#include <lib/zx/result.h>

#include <map>
#include <string>
#include <string_view>

namespace fidl {

template <typename Protocol>
using ProtocolHandler = fit::function<void(ServerEnd<Protocol>)>;

// The base of a service's generated `InstanceHandler`.
template <typename Transport>
class ServiceInstanceHandler {
 public:
  using TransportType = typename Transport::OwnedType;
  using AnyMemberHandler = fit::function<void(TransportType)>;
  template <typename Protocol>
  using MemberHandler = ProtocolHandler<Protocol>;

  template <typename Protocol>
  zx::result<> AddMember(MemberHandler<Protocol> handler, std::string_view member) {
    AnyMemberHandler untyped;
    if (handler) {
      untyped = [typed = std::move(handler)](TransportType end) {
        typed(ServerEnd<Protocol>(std::move(end)));
      };
    }
    return AddAnyMember(std::move(untyped), member);
  }

  zx::result<> AddAnyMember(AnyMemberHandler handler, std::string_view member) {
    if (!handler) {
      return zx::make_result(ZX_ERR_INVALID_ARGS);
    }
    const bool is_new = members_.try_emplace(std::string(member), std::move(handler)).second;
    return zx::make_result(is_new ? ZX_OK : ZX_ERR_ALREADY_EXISTS);
  }

  std::map<std::string, AnyMemberHandler> TakeMemberHandlers() { return std::move(members_); }

 private:
  std::map<std::string, AnyMemberHandler> members_;
};

}  // namespace fidl
