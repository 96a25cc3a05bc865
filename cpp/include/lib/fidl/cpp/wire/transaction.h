// Completers: how a server answers a request.

#pragma once

#include <lib/fidl/cpp/wire/envelope.h>
#include <lib/fidl/cpp/wire/internal/message.h>
#include <lib/fit/result.h>

#include <memory>
#include <optional>

namespace fidl {
namespace internal {

class Connection;

// A request that a server is handling.
class IncomingRequest {
 public:
  IncomingRequest(Connection& connection, IncomingMessage& message)
      : connection_(connection), message_(message) {}

  uint64_t ordinal() const { return message_.ordinal(); }
  zx_txid_t txid() const { return message_.header().txid; }
  void* body() const { return message_.body(); }
  Connection& connection() const { return connection_; }

  // Each returns whether to call the server, and otherwise ends the binding.
  bool Accept(const Method& method);
  bool AcceptUnknown(Openness openness);

  // Lets the next request be read. The connection does so anyway once this one is handled.
  void EnableNext();
  bool has_enabled_next() const { return has_enabled_next_; }

 private:
  bool Check(const Status& status);

  Connection& connection_;
  IncomingMessage& message_;
  bool has_enabled_next_ = false;
};

}  // namespace internal

// What every completer can do.
class CompleterBase {
 public:
  CompleterBase(const CompleterBase&) = delete;
  CompleterBase& operator=(const CompleterBase&) = delete;

  // Ends the binding with an epitaph, in place of any reply.
  void Close(zx_status_t epitaph);

  bool is_reply_needed() const { return txid_ != 0; }

  // How sending the reply went. A reply that cannot be sent also ends the binding.
  Status result_of_reply() const;

  // Lets another of the dispatcher's threads handle the next request while this handler runs.
  void EnableNextDispatch();

 protected:
  CompleterBase(internal::IncomingRequest& request, zx_txid_t txid)
      : request_(&request), txid_(txid) {}
  // The new completer no longer depends on the handler that got the request.
  CompleterBase(CompleterBase&& other) noexcept;
  CompleterBase& operator=(CompleterBase&& other) noexcept;
  ~CompleterBase() {
    if (is_reply_needed()) {
      Abandon();
    }
  }

  void SendReply(const internal::Method& method, void* body);

 private:
  void Abandon();
  // The connection, unless it is gone. `keeper` is set if it could go.
  internal::Connection* Reach(std::shared_ptr<internal::Connection>& keeper) const;

  // A synchronous completer has the first, and an asynchronous one the second.
  internal::IncomingRequest* request_ = nullptr;
  std::weak_ptr<internal::Connection> connection_;
  // Zero once no reply is due.
  zx_txid_t txid_ = 0;
  std::optional<Status> result_;
};

// `Base` has the `Reply` functions of a two-way method.
template <typename Base = CompleterBase>
struct Completer final {
  // Answers from any thread. Dropping it unanswered ends the binding.
  class Async final : public Base {
   public:
    explicit Async(Base&& other) : Base(std::move(other)) {}
    Async(Async&&) noexcept = default;
    Async& operator=(Async&&) noexcept = default;

    Async& buffer(auto&&) { return *this; }
  };

  // Lives as long as the handler runs, which must reply, close or call `ToAsync`.
  class Sync final : public Base {
   public:
    Sync(internal::IncomingRequest& request, zx_txid_t txid) : Base(request, txid) {}
    Sync(Sync&&) = delete;

    Async ToAsync() { return Async(std::move(*this)); }
    Sync& buffer(auto&&) { return *this; }
  };
};

// An unknown two-way method has already been answered.
using UnknownMethodCompleter = Completer<>;

namespace internal {

// The base of a two-way method's generated `Replies_`.
template <typename M>
class Replier : public CompleterBase {
  static constexpr bool kHasError = !std::is_void_v<typename M::Error_>;
  // Stands in for what the method lacks.
  struct None {};
  using Error = std::conditional_t<kHasError, typename M::Error_, None>;
  using Payload = typename M::Payload_;

 public:
  void ReplyError(Error error) requires kHasError { SendVariant(kFailure, error); }

  void Reply(
      std::conditional_t<std::is_void_v<Payload>, fit::result<Error>, fit::result<Error, Payload*>>
          result) requires kHasError {
    if (result.is_error()) {
      ReplyError(result.error_value());
    } else if constexpr (std::is_void_v<Payload>) {
      Succeed_(nullptr);
    } else {
      Succeed_(result.value());
    }
  }

 protected:
  using CompleterBase::CompleterBase;

  void Succeed_(Payload* payload) {
    if constexpr (!M::kMethod_.has_result) {
      SendReply(M::kMethod_, payload);
    } else if constexpr (std::is_void_v<Payload>) {
      None empty;
      SendVariant(kSuccess, empty);
    } else {
      SendVariant(kSuccess, *payload);
    }
  }

 private:
  static constexpr uint64_t kSuccess = 1, kFailure = 2;

  template <typename T>
  void SendVariant(uint64_t ordinal, T& value) {
    struct {
      uint64_t ordinal;
      OwningEnvelope envelope;
    } result = {ordinal, {}};
    if constexpr (sizeof(T) <= FIDL_ENVELOPE_INLINING_SIZE_THRESHOLD) {
      result.envelope.Inline(std::move(value));
    } else {
      result.envelope.Box(&value);
    }
    SendReply(M::kMethod_, &result);
  }
};

}  // namespace internal
}  // namespace fidl
