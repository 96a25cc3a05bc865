// Bindings that end with the object that owns them. They belong to their dispatcher's thread.

#pragma once

#include <lib/fidl/cpp/wire/server.h>

#include <map>
#include <memory>

namespace fidl {
namespace internal {

struct IgnoreBindingClosure {
  void operator()(UnbindInfo) const {}
};

template <typename Impl, typename CloseHandler>
void NotifyClosed(CloseHandler& handler, Impl* impl, UnbindInfo info) {
  if constexpr (std::is_invocable_v<CloseHandler&, UnbindInfo>) {
    handler(info);
  } else {
    std::invoke(handler, impl, info);
  }
}

}  // namespace internal

inline constexpr internal::IgnoreBindingClosure kIgnoreBindingClosure;

template <typename Protocol>
class ServerBindingGroup;

template <typename Protocol>
class ServerBinding final {
 public:
  // If the binding ends while this object lives, `close_handler` is called with the `UnbindInfo`,
  // or with `impl` and that.
  template <typename Impl, typename CloseHandler>
  ServerBinding(async_dispatcher_t* dispatcher, ServerEnd<Protocol> server_end, Impl* impl,
                CloseHandler close_handler)
      : ref_(dispatcher, std::move(server_end), impl,
             [impl, handler = std::move(close_handler)](UnbindInfo info,
                                                        zx::channel channel) mutable {
               channel.reset();
               internal::NotifyClosed(handler, impl, info);
             }) {}
  ServerBinding(const ServerBinding&) = delete;
  ServerBinding& operator=(const ServerBinding&) = delete;
  ~ServerBinding() { ref_.Abandon_(); }

  void Close(zx_status_t epitaph) { ref_.Close(epitaph); }

  template <typename Impl>
  void AsImpl(fit::function<void(const Impl*)> visitor) const {
    ref_.AsImpl(std::move(visitor));
  }

 private:
  friend ServerBindingGroup<Protocol>;
  template <typename P>
  friend auto WireSendEvent(const ServerBinding<P>& binding);

  bool Serves(const WireServer<Protocol>* server) const {
    return !server || server == ref_.server_;
  }

  ServerBindingRef<Protocol> ref_;
};

template <typename Protocol>
auto WireSendEvent(const ServerBinding<Protocol>& binding) {
  return WireSendEvent(binding.ref_);
}

// Any number of bindings of one protocol. Each leaves the group when it ends.
template <typename Protocol>
class ServerBindingGroup final {
  using Server = WireServer<Protocol>;

 public:
  using Binding = ServerBinding<Protocol>;

  ServerBindingGroup() = default;
  ServerBindingGroup(const ServerBindingGroup&) = delete;
  ServerBindingGroup& operator=(const ServerBindingGroup&) = delete;

  template <typename Impl, typename CloseHandler>
  void AddBinding(async_dispatcher_t* dispatcher, ServerEnd<Protocol> server_end, Impl* impl,
                  CloseHandler close_handler) {
    const uint64_t id = next_id_++;
    auto on_closed = [this, id, handler = std::move(close_handler)](Impl* closed,
                                                                    UnbindInfo info) mutable {
      // The handler may destroy the group.
      const std::weak_ptr<fit::closure> on_empty = on_empty_;
      open_.erase(id);
      closing_.erase(id);
      internal::NotifyClosed(handler, closed, info);
      if (!on_empty.expired()) {
        NotifyIfEmpty();
      }
    };
    open_.try_emplace(id, dispatcher, std::move(server_end), impl, std::move(on_closed));
  }

  template <typename Impl, typename CloseHandler>
  ProtocolHandler<Protocol> CreateHandler(Impl* impl, async_dispatcher_t* dispatcher,
                                          CloseHandler close_handler) {
    auto shared = std::make_shared<CloseHandler>(std::move(close_handler));
    return [this, impl, dispatcher, shared](ServerEnd<Protocol> server_end) {
      AddBinding(dispatcher, std::move(server_end), impl, [shared](Impl* closed, UnbindInfo info) {
        internal::NotifyClosed(*shared, closed, info);
      });
    };
  }

  size_t size() const { return open_.size(); }

  void ForEachBinding(fit::function<void(const Binding&)> visitor) {
    for (const auto& entry : open_) {
      visitor(entry.second);
    }
  }

  // These end bindings at once and without their handlers, and say whether there were any.
  bool RemoveAll() { return RemoveBindings(nullptr); }
  bool RemoveBindings(const Server* impl) {
    const auto serves = [impl](const auto& entry) { return entry.second.Serves(impl); };
    const bool found = std::erase_if(open_, serves) + std::erase_if(closing_, serves) > 0;
    if (found) {
      NotifyIfEmpty();
    }
    return found;
  }

  // These end bindings with an epitaph, and say whether there were any. The handlers run later.
  bool CloseAll(zx_status_t epitaph) { return CloseBindings(nullptr, epitaph); }
  bool CloseBindings(const Server* impl, zx_status_t epitaph) {
    const size_t before = size();
    for (auto next = open_.begin(); next != open_.end();) {
      if (const auto entry = next++; entry->second.Serves(impl)) {
        entry->second.Close(epitaph);
        closing_.insert(open_.extract(entry));
      }
    }
    return size() < before;
  }

  // `handler` is called whenever the last binding has ended, but not by the destructor.
  void set_empty_set_handler(fit::closure handler) { *on_empty_ = std::move(handler); }

 private:
  void NotifyIfEmpty() {
    if (const auto handler = on_empty_; open_.empty() && closing_.empty() && *handler) {
      (*handler)();
    }
  }

  std::map<uint64_t, Binding> open_, closing_;
  uint64_t next_id_ = 0;
  const std::shared_ptr<fit::closure> on_empty_ = std::make_shared<fit::closure>();
};

}  // namespace fidl
