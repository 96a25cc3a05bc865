// <lib/component/outgoing/cpp/handlers.h>: the functions that take a component's incoming
// connections.

#pragma once

#include <lib/fidl/cpp/wire/channel.h>
#include <lib/fidl/cpp/wire/service_handler.h>
#include <lib/fit/function.h>

namespace component {

using AnyHandler = fit::function<void(zx::channel)>;
template <typename Protocol>
using TypedHandler = fidl::ProtocolHandler<Protocol>;
using ServiceInstanceHandler = fidl::ServiceInstanceHandler<fidl::internal::ChannelTransport>;

}  // namespace component
