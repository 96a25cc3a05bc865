// Binding a server to a channel, and sending events.

#pragma once

#include <lib/async/dispatcher.h>
#include <lib/fidl/cpp/wire/service_handler.h>
#include <lib/fidl/cpp/wire/sync_call.h>
#include <lib/fidl/cpp/wire/transaction.h>
#include <lib/fit/function.h>

#include <memory>

namespace fidl {

// Generated: a pure virtual function for each method.
template <typename Protocol>
class WireServer;

// The base of a server whose protocol is not closed.
template <typename Protocol>
class UnknownMethodHandler {
 public:
  virtual void handle_unknown_method(UnknownMethodMetadata<Protocol> metadata,
                                     UnknownMethodCompleter::Sync& completer) = 0;

 protected:
  ~UnknownMethodHandler() = default;
};

namespace internal {

// For a protocol's generated `Dispatch_`.
template <typename Server, typename Request, typename Sync>
void Deliver(IncomingRequest& request, const Method& method, Server& server,
             void (Server::*function)(Request*, Sync&)) {
  if (request.Accept(method)) {
    Sync completer(request, request.txid());
    (server.*function)(static_cast<Request*>(request.body()), completer);
  }
}

template <typename Server, typename Sync>
void Deliver(IncomingRequest& request, const Method& method, Server& server,
             void (Server::*function)(Sync&)) {
  if (request.Accept(method)) {
    Sync completer(request, request.txid());
    (server.*function)(completer);
  }
}

template <typename Protocol>
void DeliverUnknown(IncomingRequest& request, WireServer<Protocol>& server) {
  [[maybe_unused]] const bool is_tolerated = request.AcceptUnknown(Protocol::kOpenness);
  if constexpr (Protocol::kOpenness != Openness::kClosed) {
    if (is_tolerated) {
      using enum UnknownMethodType;
      UnknownMethodCompleter::Sync completer(request, 0);
      static_cast<UnknownMethodHandler<Protocol>&>(server).handle_unknown_method(
          {request.ordinal(), request.txid() ? kTwoWay : kOneWay}, completer);
    }
  }
}

using RequestDispatch = void (*)(void* server, IncomingRequest& request);
using UnboundHandler = fit::callback<void(UnbindInfo, zx::channel)>;

// The part of a reference to a binding that does not depend on its protocol. It is also the sender
// of that binding's events.
class BindingRef {
 public:
  BindingRef(async_dispatcher_t* dispatcher, zx::channel channel, RequestDispatch dispatch,
             void* server, UnboundHandler on_unbound);

 protected:
  OneWayStatus Send_(const Method& event, void* body) const;
  void End_(UnbindInfo info) const;
  // Ends the binding at once and without its handler. Only for the dispatcher's thread.
  void Abandon_() const;
  bool IsAlive_() const { return !connection_.expired(); }

 private:
  std::weak_ptr<Connection> connection_;
};

}  // namespace internal

template <typename Protocol>
class ServerBinding;

// Refers to a binding without owning it. Any thread may use it, even after the binding has ended.
template <typename Protocol>
class ServerBindingRef : public internal::BindingRef {
 public:
  ServerBindingRef(async_dispatcher_t* dispatcher, ServerEnd<Protocol> server_end,
                   WireServer<Protocol>* server, internal::UnboundHandler on_unbound)
      : BindingRef(dispatcher, server_end.TakeChannel(), Dispatch, server, std::move(on_unbound)),
        server_(server) {}

  // These return at once. No further request is dispatched, and the binding ends on the dispatcher
  // when the running handlers have returned.
  void Unbind() { End_(UnbindInfo::Unbind()); }
  void Close(zx_status_t epitaph) { End_(UnbindInfo::Close(epitaph)); }

  template <typename Impl>
  void AsImpl(fit::function<void(const Impl*)> visitor) const {
    if (IsAlive_()) {
      visitor(static_cast<const Impl*>(server_));
    }
  }

 private:
  friend ServerBinding<Protocol>;

  static void Dispatch(void* server, internal::IncomingRequest& request) {
    Protocol::Dispatch_(*static_cast<WireServer<Protocol>*>(server), request);
  }

  WireServer<Protocol>* server_;
};

// Serves `server_end` with `impl`, one request at a time, until the binding ends. Then calls
// `on_unbound(impl, UnbindInfo, ServerEnd<Protocol>)` on the dispatcher.
//
// `impl` is a raw pointer, or a `unique_ptr` or `shared_ptr` that is released after that.
template <typename Protocol, typename Pointer, typename OnUnbound = std::nullptr_t>
ServerBindingRef<Protocol> BindServer(async_dispatcher_t* dispatcher,
                                      ServerEnd<Protocol> server_end, Pointer impl,
                                      OnUnbound on_unbound = nullptr) {
  WireServer<Protocol>* const server = std::to_address(impl);
  auto finish = [impl = std::move(impl), on_unbound = std::move(on_unbound)](
                    [[maybe_unused]] UnbindInfo info,
                    [[maybe_unused]] zx::channel channel) mutable {
    if constexpr (!std::is_null_pointer_v<OnUnbound>) {
      if (!fit::is_null(on_unbound)) {
        std::invoke(on_unbound, std::to_address(impl), info,
                    ServerEnd<Protocol>(std::move(channel)));
      }
    }
  };
  return {dispatcher, std::move(server_end), server, std::move(finish)};
}

template <typename Impl>
using OnUnboundFn =
    fit::callback<void(Impl*, UnbindInfo, ServerEnd<typename Impl::_EnclosingProtocol>)>;

// Sends an event: `WireSendEvent(binding)->OnSomething(arguments)`.
template <typename Protocol>
auto WireSendEvent(const ServerBindingRef<Protocol>& binding) {
  using Events = typename Protocol::template Events_<internal::BindingRef>;
  return internal::Arrow<Events>(static_cast<const internal::BindingRef&>(binding));
}

template <typename Protocol>
auto WireSendEvent(UnownedServerEnd<Protocol> server_end) {
  using Events = typename Protocol::template Events_<internal::ChannelSender>;
  return internal::Arrow<Events>(server_end.channel()->get());
}

template <typename Protocol>
auto WireSendEvent(const ServerEnd<Protocol>& server_end) {
  return WireSendEvent(server_end.borrow());
}

namespace internal {

template <typename Protocol>
class ServerBase {
 public:
  using _EnclosingProtocol = Protocol;
  using Handler = ProtocolHandler<Protocol>;

  virtual ~ServerBase() = default;

  // Binds each end that it is given to this server, which must outlive those bindings.
  Handler bind_handler(async_dispatcher_t* dispatcher) {
    return [dispatcher, server = static_cast<WireServer<Protocol>*>(this)](
               ServerEnd<Protocol> end) { fidl::BindServer(dispatcher, std::move(end), server); };
  }
};

}  // namespace internal

namespace testing {

// Generated: servers and event handlers whose every function calls `NotImplemented_`.
template <typename Protocol>
class WireTestBase;
template <typename Protocol>
class WireSyncEventHandlerTestBase;

}  // namespace testing
}  // namespace fidl
