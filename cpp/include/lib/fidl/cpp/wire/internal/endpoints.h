// Channels that know which protocol they speak, and which side of it.

#pragma once

#include <lib/fidl/cpp/wire/internal/transport.h>
#include <lib/fidl/epitaph.h>
#include <lib/zx/channel.h>
#include <lib/zx/result.h>
#include <zircon/assert.h>

#include <compare>
#include <utility>

namespace fidl {

template <typename Protocol>
class UnownedClientEnd;
template <typename Protocol>
class UnownedServerEnd;

namespace internal {

template <typename Unowned>
class OwnedEnd {
 public:
  OwnedEnd() = default;
  explicit OwnedEnd(zx::channel channel) : channel_(std::move(channel)) {}

  bool is_valid() const { return channel_.is_valid(); }
  explicit operator bool() const { return is_valid(); }
  void reset() { channel_.reset(); }
  Unowned borrow() const { return Unowned(channel_.get()); }

  zx::channel& channel() { return channel_; }
  const zx::channel& channel() const { return channel_; }
  zx::channel& handle() { return channel_; }
  const zx::channel& handle() const { return channel_; }
  zx::channel TakeChannel() { return std::move(channel_); }
  zx::channel TakeHandle() { return TakeChannel(); }

  friend bool operator==(const OwnedEnd& a, const OwnedEnd& b) {
    return a.channel_.get() == b.channel_.get();
  }
  friend auto operator<=>(const OwnedEnd& a, const OwnedEnd& b) {
    return a.channel_.get() <=> b.channel_.get();
  }

 private:
  zx::channel channel_;
};

template <typename Owned>
class UnownedEnd {
 public:
  UnownedEnd(const Owned& owner) : channel_(owner.channel().get()) {}
  explicit UnownedEnd(zx_handle_t channel) : channel_(channel) {}
  explicit UnownedEnd(const zx::unowned_channel& channel) : channel_(channel->get()) {}

  bool is_valid() const { return channel_ != ZX_HANDLE_INVALID; }
  explicit operator bool() const { return is_valid(); }

  zx::unowned_channel channel() const { return zx::unowned_channel(channel_); }
  zx::unowned_channel handle() const { return channel(); }

  friend auto operator<=>(const UnownedEnd&, const UnownedEnd&) = default;

 private:
  zx_handle_t channel_;
};

}  // namespace internal

template <typename Protocol>
class ClientEnd final : public internal::OwnedEnd<UnownedClientEnd<Protocol>> {
 public:
  using ProtocolType = Protocol;
  using ClientEnd::OwnedEnd::OwnedEnd;
};

template <typename Protocol>
class ServerEnd : public internal::OwnedEnd<UnownedServerEnd<Protocol>> {
 public:
  using ProtocolType = Protocol;
  using ServerEnd::OwnedEnd::OwnedEnd;

  // Sends an epitaph and closes the channel.
  zx_status_t Close(zx_status_t epitaph) {
    ZX_ASSERT_MSG(this->is_valid(), "closed an invalid server end");
    return fidl_epitaph_write(this->TakeChannel().get(), epitaph);
  }
};

template <typename Protocol>
class UnownedClientEnd final : public internal::UnownedEnd<ClientEnd<Protocol>> {
 public:
  using ProtocolType = Protocol;
  using UnownedClientEnd::UnownedEnd::UnownedEnd;
};

template <typename Protocol>
class UnownedServerEnd final : public internal::UnownedEnd<ServerEnd<Protocol>> {
 public:
  using ProtocolType = Protocol;
  using UnownedServerEnd::UnownedEnd::UnownedEnd;
};

template <typename Protocol>
UnownedClientEnd(const ClientEnd<Protocol>&) -> UnownedClientEnd<Protocol>;
template <typename Protocol>
UnownedServerEnd(const ServerEnd<Protocol>&) -> UnownedServerEnd<Protocol>;

// Both ends of a channel. `Create` panics where `CreateEndpoints` would fail.
template <typename Protocol>
struct Endpoints {
  ClientEnd<Protocol> client;
  ServerEnd<Protocol> server;

  static Endpoints Create();
  static ServerEnd<Protocol> Create(ClientEnd<Protocol>* client);
  static ClientEnd<Protocol> Create(ServerEnd<Protocol>* server);
};

// Makes a channel, stores one end in `kept` and returns the other.
template <typename Protocol>
zx::result<ServerEnd<Protocol>> CreateEndpoints(ClientEnd<Protocol>* kept) {
  ServerEnd<Protocol> other;
  return zx::make_result(zx::channel::create(0, &kept->channel(), &other.channel()),
                         std::move(other));
}

template <typename Protocol>
zx::result<ClientEnd<Protocol>> CreateEndpoints(ServerEnd<Protocol>* kept) {
  ClientEnd<Protocol> other;
  return zx::make_result(zx::channel::create(0, &other.channel(), &kept->channel()),
                         std::move(other));
}

template <typename Protocol>
zx::result<Endpoints<Protocol>> CreateEndpoints() {
  Endpoints<Protocol> ends;
  return zx::make_result(zx::channel::create(0, &ends.client.channel(), &ends.server.channel()),
                         std::move(ends));
}

template <typename Protocol>
Endpoints<Protocol> Endpoints<Protocol>::Create() {
  Endpoints ends;
  ZX_ASSERT(zx::channel::create(0, &ends.client.channel(), &ends.server.channel()) == ZX_OK);
  return ends;
}

template <typename Protocol>
ServerEnd<Protocol> Endpoints<Protocol>::Create(ClientEnd<Protocol>* client) {
  Endpoints ends = Create();
  *client = std::move(ends.client);
  return std::move(ends.server);
}

template <typename Protocol>
ClientEnd<Protocol> Endpoints<Protocol>::Create(ServerEnd<Protocol>* server) {
  Endpoints ends = Create();
  *server = std::move(ends.server);
  return std::move(ends.client);
}

}  // namespace fidl
