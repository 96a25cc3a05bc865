// <lib/component/incoming/cpp/clone.h>: a further connection to whatever composes
// fuchsia.unknown/Cloneable.

#pragma once

#include <fidl/fuchsia.unknown/cpp/wire.h>
#include <lib/component/incoming/cpp/protocol.h>

namespace component {

template <typename Protocol>
zx::result<fidl::ClientEnd<Protocol>> Clone(fidl::UnownedClientEnd<Protocol> client) {
  return internal::NewConnection<Protocol>([&](zx::channel end) {
    return zx::make_result(fidl::WireCall(client)
                               ->Clone(fidl::ServerEnd<fuchsia_unknown::Cloneable>(std::move(end)))
                               .status());
  });
}

template <typename Protocol>
zx::result<fidl::ClientEnd<Protocol>> Clone(const fidl::ClientEnd<Protocol>& client) {
  return Clone(client.borrow());
}

// Gives an invalid end in place of an error.
auto MaybeClone(const auto& client) { return Clone(client).value_or({}); }

}  // namespace component
