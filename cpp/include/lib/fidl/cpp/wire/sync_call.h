// Synchronous clients.

#pragma once

#include <lib/fidl/cpp/wire/base_wire_result.h>
#include <lib/fidl/cpp/wire/internal/arrow.h>
#include <lib/fidl/cpp/wire/internal/endpoints.h>

namespace fidl {

// Generated: a pure virtual function for each event.
template <typename Protocol>
class WireSyncEventHandler;

// The base of an event handler whose protocol is not closed.
template <typename Protocol>
class UnknownEventHandler {
 public:
  virtual void handle_unknown_event(UnknownEventMetadata<Protocol> metadata) = 0;

 protected:
  ~UnknownEventHandler() = default;
};

namespace internal {

// A protocol's generated `Calls_` and `Events_` derive from a sender, which says what becomes of
// their messages. This one uses a borrowed channel.
class ChannelSender {
 public:
  explicit ChannelSender(zx_handle_t channel) : channel_(channel) {}

 protected:
  OneWayStatus Send_(const Method& method, void* body) {
    return Write(channel_, method, 0, method.request, body);
  }

  template <typename M>
  WireResult<M> Call_(void* request) {
    return WireResult<M>(channel_, request);
  }

  zx_handle_t channel_;
};

// Puts responses in the caller's buffer.
class BufferedSender : public ChannelSender {
 public:
  BufferedSender(zx_handle_t channel, BufferSource source)
      : ChannelSender(channel), source_(source) {}

 protected:
  template <typename M>
  WireUnownedResult<M> Call_(void* request) {
    const BufferSpan buffer = source_.Take(M::kMethod_.response_capacity);
    return WireUnownedResult<M>(Call(channel_, M::kMethod_, request, buffer));
  }

 private:
  BufferSource source_;
};

// The calls of a protocol on a borrowed channel.
template <typename Protocol>
class SyncCalls : public Arrow<typename Protocol::template Calls_<ChannelSender>> {
 public:
  explicit SyncCalls(zx_handle_t channel) : SyncCalls::Arrow(channel), channel_(channel) {}

  // Takes an arena or a `BufferSpan`.
  auto buffer(auto&& room) const {
    return Arrow<typename Protocol::template Calls_<BufferedSender>>(channel_, BufferSource(room));
  }

 private:
  zx_handle_t channel_;
};

// For a protocol's generated `DispatchEvent_`.
template <typename Handler, typename Owner, typename... Event>
Status DeliverEvent(IncomingMessage& message, const Method& event, Handler* handler,
                    void (Owner::*function)(Event*...)) {
  const Status status = message.Decode(event.request);
  if (status.ok() && handler) {
    (handler->*function)(static_cast<Event*>(message.body())...);
  }
  return status;
}

template <typename Protocol, typename Handler>
Status DeliverUnknownEvent(IncomingMessage& message, Handler* handler) {
  const Status status = message.DiscardUnknown(Protocol::kOpenness);
  if constexpr (Protocol::kOpenness != Openness::kClosed) {
    if (status.ok() && handler) {
      static_cast<UnknownEventHandler<Protocol>*>(handler)->handle_unknown_event(
          {message.ordinal()});
    }
  }
  return status;
}

template <typename Protocol, typename Handler>
Status DispatchEvent(void* handler, IncomingMessage& message) {
  return Protocol::DispatchEvent_(static_cast<Handler*>(handler), message);
}

template <typename Protocol>
class SyncEventHandler {
 public:
  virtual ~SyncEventHandler() = default;

  // Waits for one message, and calls the function for it unless it is malformed or an epitaph.
  Status HandleOneEvent(UnownedClientEnd<Protocol> client_end) {
    using Handler = WireSyncEventHandler<Protocol>;
    return internal::HandleOneEvent(client_end.channel()->get(), DispatchEvent<Protocol, Handler>,
                                    static_cast<Handler*>(this));
  }
};

}  // namespace internal

// Makes one call on a borrowed end: `WireCall(client_end)->Method(arguments)`.
template <typename Protocol>
internal::SyncCalls<Protocol> WireCall(const UnownedClientEnd<Protocol>& client_end) {
  return internal::SyncCalls<Protocol>(client_end.channel()->get());
}

template <typename Protocol>
internal::SyncCalls<Protocol> WireCall(const ClientEnd<Protocol>& client_end) {
  return WireCall(client_end.borrow());
}

// Owns a client end, on which any number of threads may make calls: `client->Method(arguments)`.
template <typename Protocol>
class WireSyncClient {
 public:
  WireSyncClient() = default;
  explicit WireSyncClient(ClientEnd<Protocol> client_end) { Bind(std::move(client_end)); }

  bool is_valid() const { return client_end_.is_valid(); }
  explicit operator bool() const { return is_valid(); }

  void Bind(ClientEnd<Protocol> client_end) {
    ZX_ASSERT_MSG(!is_valid() && client_end.is_valid(), "a client binds once, to a valid end");
    client_end_ = std::move(client_end);
  }
  const ClientEnd<Protocol>& client_end() const {
    ZX_ASSERT_MSG(is_valid(), "the client is not bound");
    return client_end_;
  }
  ClientEnd<Protocol> TakeClientEnd() {
    return std::move(const_cast<ClientEnd<Protocol>&>(client_end()));
  }

  auto operator->() const { return WireCall(client_end()); }
  auto buffer(auto&& room) const { return WireCall(client_end()).buffer(room); }

  Status HandleOneEvent(WireSyncEventHandler<Protocol>& handler) const {
    return static_cast<internal::SyncEventHandler<Protocol>&>(handler).HandleOneEvent(client_end());
  }

 private:
  ClientEnd<Protocol> client_end_;
};

}  // namespace fidl
