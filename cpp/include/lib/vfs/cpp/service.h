// <lib/vfs/cpp/service.h>: an entry that hands each channel that opens it to a function.

#pragma once

#include <lib/fidl/cpp/interface_request.h>
#include <lib/fit/function.h>
#include <lib/vfs/cpp/node.h>

namespace vfs {

class Service final : public Node {
 public:
  using Connector = fit::function<void(zx::channel, async_dispatcher_t*)>;
  using Callback = fit::function<void(zx::channel)>;
  template <typename Protocol>
  using TypedCallback = fit::function<void(fidl::ServerEnd<Protocol>)>;

  // Without a function, the channels are closed.
  explicit Service(Connector connect);

  // `connect` takes one zx::channel, fidl::ServerEnd or fidl::InterfaceRequest.
  template <typename Connect>
  requires(!std::is_convertible_v<Connect, Connector>) explicit Service(Connect connect)
      : Service(Connector(
            [connect = std::move(connect)](zx::channel channel, async_dispatcher_t*) mutable {
              if (fit::is_null(connect)) {
                return;
              }
              if constexpr (std::is_invocable_v<Connect&, zx::channel>) {
                connect(std::move(channel));
              } else {
                using End = typename fit::callable_traits<Connect>::args::template at<0>;
                connect(std::remove_reference_t<End>(std::move(channel)));
              }
            })) {}
};

}  // namespace vfs
