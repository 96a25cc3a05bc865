// Asynchronous clients.

#pragma once

#include <lib/async/dispatcher.h>
#include <lib/fidl/cpp/wire/sync_call.h>
#include <lib/fit/function.h>

#include <memory>

namespace fidl {

// Generated: a virtual function for each event, which by default ignores it.
template <typename Protocol>
class WireAsyncEventHandler;

// What is done when a `WireSharedClient` has called its last callback.
using AnyTeardownObserver = fit::callback<void()>;

template <typename Callable>
AnyTeardownObserver ObserveTeardown(Callable&& callback) {
  return AnyTeardownObserver(std::forward<Callable>(callback));
}

// Keeps `object` alive until then.
template <typename T>
AnyTeardownObserver ShareUntilTeardown(std::shared_ptr<T> object) {
  return [object = std::move(object)] {};
}

namespace internal {

class AsyncEventHandler {
 public:
  virtual ~AsyncEventHandler() = default;

  // The binding has ended, and not because the client was destroyed.
  virtual void on_fidl_error(UnbindInfo) {}
};

class ClientConnection;

struct ClientHooks {
  EventDispatch dispatch;
  // Null, or the same object twice.
  void* handler;
  AsyncEventHandler* error_handler;
  AnyTeardownObserver observer;
};

using ResponseHandler = fit::callback<void(Response), 4 * sizeof(void*)>;

// The part of a client that does not depend on its protocol. Destroying it ends the binding.
class ClientCore {
 public:
  ClientCore(async_dispatcher_t* dispatcher, zx::channel channel, ClientHooks hooks);
  ClientCore(const ClientCore&) = delete;
  ClientCore& operator=(const ClientCore&) = delete;
  ~ClientCore();

  OneWayStatus Send(const Method& method, void* request);
  // Unless `always`, `handler` is dropped uncalled once this object is gone.
  void Call(const Method& method, void* request, ResponseHandler handler, bool always);

  // The channel, which stays open while this is held, or else why there is none.
  fit::result<Error, std::shared_ptr<zx::channel>> ShareChannel();
  fit::result<Error, zx::channel> TakeChannel();
  void Teardown();

 private:
  const std::shared_ptr<ClientConnection> connection_;
};

// A two-way call that is made once it is given a callback, which takes a `WireUnownedResult<M>&`.
template <typename M>
class [[nodiscard]] WireThenable {
 public:
  WireThenable(ClientCore* core, void* request) : core_(core) {
    if constexpr (!std::is_void_v<WireRequest<M>>) {
      request_ = std::move(*static_cast<Request*>(request));
    }
  }
  WireThenable(const WireThenable&) = delete;
  WireThenable& operator=(const WireThenable&) = delete;
  ~WireThenable() { ZX_ASSERT_MSG(!core_, "a call needs Then or ThenExactlyOnce"); }

  // The callback is not called if the client is destroyed first.
  template <typename Callback>
  void Then(Callback&& callback) && {
    Start(std::forward<Callback>(callback), false);
  }

  // The callback is called in any case, so it must not count on the client's owner being alive.
  template <typename Callback>
  void ThenExactlyOnce(Callback&& callback) && {
    Start(std::forward<Callback>(callback), true);
  }

 private:
  using Request = std::conditional_t<std::is_void_v<WireRequest<M>>, char, WireRequest<M>>;

  template <typename Callback>
  void Start(Callback&& callback, bool always) {
    auto handler = [callback = std::forward<Callback>(callback)](Response response) mutable {
      WireUnownedResult<M> result(std::move(response));
      callback(result);
    };
    std::exchange(core_, nullptr)->Call(M::kMethod_, &request_, std::move(handler), always);
  }

  ClientCore* core_;
  Request request_{};
};

class AsyncSender {
 public:
  explicit AsyncSender(ClientCore* core) : core_(core) {}

 protected:
  OneWayStatus Send_(const Method& method, void* request) { return core_->Send(method, request); }

  template <typename M>
  WireThenable<M> Call_(void* request) {
    return WireThenable<M>(core_, request);
  }

  ClientCore* core_;
};

// Makes blocking calls on an asynchronous client's channel.
class BlockingSender : public AsyncSender {
 public:
  using AsyncSender::AsyncSender;

 protected:
  template <typename M>
  WireResult<M> Call_(void* request) {
    const auto channel = core_->ShareChannel();
    if (channel.is_error()) {
      return WireResult<M>(channel.error_value());
    }
    return WireResult<M>(channel.value()->get(), request);
  }
};

template <typename Protocol>
class ClientBase {
 public:
  bool is_valid() const { return core_ != nullptr; }
  explicit operator bool() const { return is_valid(); }

  // `client->Method(arguments).Then(callback)`. The callback runs on the dispatcher.
  auto operator->() const { return Arrow<typename Protocol::template Calls_<AsyncSender>>(core()); }
  auto buffer(auto&&) const { return operator->(); }

  // `client.sync()->Method(arguments)` waits for the response.
  auto sync() const { return Arrow<typename Protocol::template Calls_<BlockingSender>>(core()); }

 protected:
  using Handler = WireAsyncEventHandler<Protocol>;

  void Start(ClientEnd<Protocol> end, async_dispatcher_t* dispatcher, Handler* handler,
             AnyTeardownObserver observer) {
    ZX_ASSERT_MSG(!is_valid() && end.is_valid(), "a client binds once, to a valid end");
    ClientHooks hooks = {DispatchEvent<Protocol, Handler>, handler, handler, std::move(observer)};
    core_ = std::make_shared<ClientCore>(dispatcher, end.TakeChannel(), std::move(hooks));
  }

  ClientCore* core() const {
    ZX_ASSERT_MSG(is_valid(), "the client is not bound");
    return core_.get();
  }

  std::shared_ptr<ClientCore> core_;
};

}  // namespace internal

// A client that is used and destroyed on its dispatcher's thread. Once it is destroyed, neither its
// event handler nor a callback given to `Then` is called.
template <typename Protocol>
class WireClient final : public internal::ClientBase<Protocol> {
  using Handler = WireAsyncEventHandler<Protocol>;

 public:
  WireClient() = default;
  WireClient(ClientEnd<Protocol> client_end, async_dispatcher_t* dispatcher,
             std::type_identity_t<Handler>* handler = nullptr) {
    Bind(std::move(client_end), dispatcher, handler);
  }
  WireClient(WireClient&&) noexcept = default;
  WireClient& operator=(WireClient&&) noexcept = default;

  void Bind(ClientEnd<Protocol> client_end, async_dispatcher_t* dispatcher,
            Handler* handler = nullptr) {
    this->Start(std::move(client_end), dispatcher, handler, nullptr);
  }

  // Gives the end back, unless the binding has failed or a response is due.
  fit::result<Error, ClientEnd<Protocol>> UnbindMaybeGetEndpoint() {
    auto channel = this->core()->TakeChannel();
    if (channel.is_error()) {
      return channel.take_error();
    }
    return fit::ok(ClientEnd<Protocol>(std::move(channel.value())));
  }
};

// A client for any thread. Its binding ends some time after `AsyncTeardown` or the destruction of
// its last clone, and until then callbacks may still run.
template <typename Protocol>
class WireSharedClient final : public internal::ClientBase<Protocol> {
  using Handler = WireAsyncEventHandler<Protocol>;

 public:
  WireSharedClient() = default;
  template <typename... Rest>
  WireSharedClient(ClientEnd<Protocol> client_end, async_dispatcher_t* dispatcher, Rest&&... rest) {
    Bind(std::move(client_end), dispatcher, std::forward<Rest>(rest)...);
  }
  WireSharedClient(WireSharedClient&&) noexcept = default;
  WireSharedClient& operator=(WireSharedClient&&) noexcept = default;

  void Bind(
      ClientEnd<Protocol> client_end, async_dispatcher_t* dispatcher, Handler* handler = nullptr,
      AnyTeardownObserver observer = [] {}) {
    this->Start(std::move(client_end), dispatcher, handler, std::move(observer));
  }
  void Bind(ClientEnd<Protocol> client_end, async_dispatcher_t* dispatcher,
            AnyTeardownObserver observer) {
    Bind(std::move(client_end), dispatcher, nullptr, std::move(observer));
  }
  // The handler is destroyed when the binding has ended.
  void Bind(ClientEnd<Protocol> client_end, async_dispatcher_t* dispatcher,
            std::unique_ptr<Handler> handler) {
    Handler* const borrowed = handler.get();
    Bind(std::move(client_end), dispatcher, borrowed, [handler = std::move(handler)] {});
  }

  WireSharedClient Clone() const {
    WireSharedClient clone;
    clone.core_ = this->core_;
    return clone;
  }

  void AsyncTeardown() { this->core()->Teardown(); }
};

}  // namespace fidl
