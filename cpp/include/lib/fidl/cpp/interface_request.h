// <lib/fidl/cpp/interface_request.h>: the server's end of a channel, as the older bindings name it.

#pragma once

#include <lib/fidl/epitaph.h>
#include <lib/fit/function.h>
#include <lib/zx/channel.h>

namespace fidl {

template <typename Interface>
class InterfaceRequest final {
 public:
  InterfaceRequest() = default;
  InterfaceRequest(std::nullptr_t) {}
  explicit InterfaceRequest(zx::channel channel) : channel_(std::move(channel)) {}

  bool is_valid() const { return channel_.is_valid(); }
  explicit operator bool() const { return is_valid(); }
  const zx::channel& channel() const { return channel_; }
  void set_channel(zx::channel channel) { channel_ = std::move(channel); }
  zx::channel TakeChannel() { return std::move(channel_); }

  zx_status_t Close(zx_status_t epitaph) {
    return fidl_epitaph_write(TakeChannel().get(), epitaph);
  }

 private:
  zx::channel channel_;
};

template <typename Interface>
using InterfaceRequestHandler = fit::function<void(InterfaceRequest<Interface>)>;

}  // namespace fidl
