// The server that the tests of clients and servers talk to.

#pragma once

#include <fidl/test.protocols/cpp/wire_test_base.h>
#include <lib/async-loop/cpp/loop.h>

#include "support.h"

using namespace test_protocols;
using fidl::Reason;

class Server : public fidl::testing::WireTestBase<Calculator> {
 public:
  std::vector<int32_t> stored;
  std::vector<PingCompleter::Async> pings;
  std::vector<fidl::UnknownMethodMetadata<Calculator>> unknown;
  std::string unimplemented;

  void Ping(PingCompleter::Sync& completer) override { pings.push_back(completer.ToAsync()); }
  void Add(AddRequestView request, AddCompleter::Sync& completer) override {
    completer.Reply(int64_t{request->a} + request->b);
  }
  void Divide(DivideRequestView request, DivideCompleter::Sync& completer) override {
    if (request->b == 0) {
      return completer.ReplyError(Refusal::kByZero);
    }
    completer.ReplySuccess(request->a / request->b, request->a % request->b);
  }
  void Echo(EchoRequestView request, EchoCompleter::Sync& completer) override {
    completer.Reply(request->text);
  }
  void Check(CheckRequestView request, CheckCompleter::Sync& completer) override {
    completer.Reply(zx::make_result(request->status));
  }
  void Lend(LendRequestView request, LendCompleter::Sync& completer) override {
    completer.ReplySuccess(std::move(request->event));
  }
  void Store(StoreRequestView request, StoreCompleter::Sync&) override {
    stored.push_back(request->value);
  }
  void Drop(DropRequestView, DropCompleter::Sync&) override {}

  void handle_unknown_method(fidl::UnknownMethodMetadata<Calculator> metadata,
                             fidl::UnknownMethodCompleter::Sync&) override {
    unknown.push_back(metadata);
  }
  void NotImplemented_(const std::string& name, fidl::CompleterBase& completer) override {
    unimplemented = name;
    completer.Close(ZX_ERR_NOT_SUPPORTED);
  }
};

// A server on a loop that the test runs, and the end for its client.
struct Fixture {
  Server server;
  std::optional<fidl::UnbindInfo> unbound;
  async::Loop loop{&kAsyncLoopConfigNeverAttachToThread};
  fidl::ClientEnd<Calculator> end;
  fidl::ServerBindingRef<Calculator> binding = fidl::BindServer(
      loop.dispatcher(), fidl::Endpoints<Calculator>::Create(&end), &server,
      [this](Server*, fidl::UnbindInfo info, fidl::ServerEnd<Calculator>) { unbound = info; });

  // The end, for a client that believes it to speak another protocol.
  fidl::UnownedClientEnd<Newer> newer() const {
    return fidl::UnownedClientEnd<Newer>(end.channel().get());
  }

  bool EndsWith(Reason reason, zx_status_t status) {
    loop.RunUntilIdle();
    return unbound && unbound->reason() == reason && unbound->status() == status;
  }
};

// Tells whether every handle made by `Lend` has been closed.
class Loan {
 public:
  zx::event Lend() const { return zx::event(duplicate(event_.get(), ZX_RIGHT_SAME_RIGHTS)); }
  bool is_repaid() const {
    zx_info_handle_count_t count;
    ASSERT_OK(event_.get_info(ZX_INFO_HANDLE_COUNT, &count, sizeof(count), nullptr, nullptr));
    return count.handle_count == 1;
  }

 private:
  zx::event event_{new_event()};
};

// Writes a header, `body` and one of `loan`'s handles if there is a loan.
inline void WriteRaw(const zx::channel& channel, zx_txid_t txid, uint64_t ordinal,
                     std::vector<uint64_t> body, const Loan* loan = nullptr, uint64_t magic = 1) {
  body.insert(body.begin(), {txid | uint64_t{2} << 32 | magic << 56, ordinal});
  const zx_handle_t handle = loan ? loan->Lend().release() : ZX_HANDLE_INVALID;
  ASSERT_OK(channel.write(0, body.data(), body.size() * 8, &handle, loan != nullptr));
}
