// Servers: completers, the ends of a binding, unknown methods and bad messages.

#include <lib/sync/cpp/completion.h>

#include "calculator.h"

namespace {

struct Events : fidl::testing::WireSyncEventHandlerTestBase<Calculator> {
  void OnStored(fidl::WireEvent<Calculator::OnStored>* event) override {
    seen += std::to_string(event->value);
  }
  void NotImplemented_(const std::string& name) override { seen += name; }
  std::string seen;
};

zx_status_t EpitaphOf(const fidl::ClientEnd<Calculator>& end) {
  const fidl::Status status = Events().HandleOneEvent(end);
  ASSERT_TRUE(status.is_peer_closed());
  return status.status();
}

}  // namespace

static_assert(Calculator::Ping::kOrdinal == Pinger::Ping::kOrdinal);
static_assert(std::string_view(fidl::DiscoverableProtocolDefaultPath<Calculator>) ==
              "/svc/test.protocols.Calculator");

TEST(requests_that_were_queued_outlive_the_client) {
  Fixture test;
  EXPECT_TRUE(fidl::WireCall(test.end)->Store(1, "one").ok());
  EXPECT_TRUE(fidl::WireCall(test.end)->Store(2, "two").ok());
  test.end.reset();
  EXPECT_TRUE(test.EndsWith(Reason::kPeerClosedWhileReading, ZX_ERR_PEER_CLOSED));
  EXPECT_TRUE(test.server.stored == std::vector<int32_t>{1, 2});
}

TEST(handles_that_a_handler_leaves_are_closed) {
  Fixture test;
  Loan loan;
  fidl::Arena arena;
  auto pair = test_wire::wire::Carrier::WithPair(arena, {loan.Lend(), loan.Lend()});
  auto luggage =
      test_wire::wire::Luggage::Builder(arena).event(loan.Lend()).carrier(std::move(pair));
  EXPECT_TRUE(fidl::WireCall(test.end)->Drop(luggage.Build()).ok());
  EXPECT_FALSE(loan.is_repaid());
  test.loop.RunUntilIdle();
  EXPECT_TRUE(loan.is_repaid() && !test.unbound);
}

TEST(a_bad_message_ends_the_binding_and_leaks_nothing) {
  const struct {
    zx_txid_t txid;
    uint64_t ordinal;
    std::vector<uint64_t> body;
    uint64_t magic;
    Reason reason;
    zx_status_t status;
  } cases[] = {
      {1,
       Calculator::Lend::kOrdinal,
       {0xffffffff},
       9,
       Reason::kUnexpectedMessage,
       ZX_ERR_PROTOCOL_NOT_SUPPORTED},
      {0,
       Calculator::Lend::kOrdinal,
       {0xffffffff},
       1,
       Reason::kUnexpectedMessage,
       ZX_ERR_INVALID_ARGS},
      {1,
       Calculator::Drop::kOrdinal,
       {0, UINT64_MAX},
       1,
       Reason::kUnexpectedMessage,
       ZX_ERR_INVALID_ARGS},
      {0, 12345, {}, 1, Reason::kUnexpectedMessage, ZX_ERR_NOT_SUPPORTED},
      {1, Calculator::Lend::kOrdinal, {}, 1, Reason::kDecodeError, ZX_ERR_INVALID_ARGS},
      {1,
       Calculator::Lend::kOrdinal,
       {0xffffffff, 0},
       1,
       Reason::kDecodeError,
       ZX_ERR_INVALID_ARGS},
      {1, Calculator::Ping::kOrdinal, {}, 1, Reason::kDecodeError, ZX_ERR_INVALID_ARGS},
  };
  for (const auto& bad : cases) {
    Fixture test;
    Loan loan;
    WriteRaw(test.end.channel(), bad.txid, bad.ordinal, bad.body, &loan, bad.magic);
    EXPECT_TRUE(test.EndsWith(bad.reason, bad.status));
    EXPECT_TRUE(loan.is_repaid());
    EXPECT_STATUS(EpitaphOf(test.end), ZX_ERR_PEER_CLOSED);
  }
  Fixture test;
  ASSERT_OK(test.end.channel().write(0, "short", 5, nullptr, 0));
  EXPECT_TRUE(test.EndsWith(Reason::kUnexpectedMessage, ZX_ERR_INVALID_ARGS));
}

TEST(an_open_protocol_tolerates_only_flexible_unknown_methods) {
  Fixture test;
  Loan loan;
  test.loop.StartThread();
  EXPECT_TRUE(fidl::WireCall(test.newer())->Tell(loan.Lend()).ok());
  EXPECT_TRUE(fidl::WireCall(test.newer())->Ask().reason() == Reason::kUnknownMethod);
  EXPECT_TRUE(loan.is_repaid());
  EXPECT_TRUE(fidl::WireCall(test.newer())->Insist().ok());
  EXPECT_STATUS(EpitaphOf(test.end), ZX_ERR_PEER_CLOSED);
  test.loop.Shutdown();

  ASSERT_EQ(test.server.unknown.size(), 2u);
  EXPECT_EQ(test.server.unknown[0].method_ordinal, Newer::Tell::kOrdinal);
  EXPECT_TRUE(test.server.unknown[0].unknown_method_type == fidl::UnknownMethodType::kOneWay);
  EXPECT_TRUE(test.server.unknown[1].unknown_method_type == fidl::UnknownMethodType::kTwoWay);
  EXPECT_TRUE(test.unbound->reason() == Reason::kUnexpectedMessage);
}

TEST(an_ajar_protocol_tolerates_no_unknown_two_way_method) {
  struct : fidl::testing::WireTestBase<Listener> {
    void NotImplemented_(const std::string&, fidl::CompleterBase&) override { ++unknown; }
    int unknown = 0;
  } server;
  async::Loop loop(&kAsyncLoopConfigNeverAttachToThread);
  auto [client_end, server_end] = fidl::Endpoints<Newer>::Create();
  server.bind_handler(loop.dispatcher())(fidl::ServerEnd<Listener>(server_end.TakeChannel()));
  loop.StartThread();
  EXPECT_TRUE(fidl::WireCall(client_end)->Tell(Loan().Lend()).ok());
  EXPECT_TRUE(fidl::WireCall(client_end)->Ask().is_peer_closed());
  loop.Shutdown();
  EXPECT_EQ(server.unknown, 1);
}

TEST(events_come_before_the_epitaph) {
  Fixture test;
  EXPECT_TRUE(fidl::WireSendEvent(test.binding)->OnStored(7).ok());
  EXPECT_TRUE(fidl::WireSendEvent(test.binding)->OnReset().ok());
  test.binding.Close(ZX_ERR_IO);
  test.binding.Unbind();
  EXPECT_TRUE(!test.unbound && test.EndsWith(Reason::kClose, ZX_OK));
  EXPECT_TRUE(fidl::WireSendEvent(test.binding)->OnReset().is_canceled());

  Events events;
  EXPECT_TRUE(events.HandleOneEvent(test.end).ok() && events.HandleOneEvent(test.end).ok());
  EXPECT_STREQ(events.seen.c_str(), "7OnReset");
  EXPECT_STATUS(EpitaphOf(test.end), ZX_ERR_IO);
}

TEST(a_test_base_reports_what_is_not_implemented) {
  Fixture test;
  WriteRaw(test.end.channel(), 1, Calculator::Configure::kOrdinal, {0, UINT64_MAX});
  EXPECT_TRUE(test.EndsWith(Reason::kClose, ZX_OK) && test.server.unimplemented == "Configure");
  EXPECT_STATUS(EpitaphOf(test.end), ZX_ERR_NOT_SUPPORTED);
}

TEST(unbinding_returns_the_end_with_its_unread_requests) {
  async::Loop loop(&kAsyncLoopConfigNeverAttachToThread);
  auto [client_end, server_end] = fidl::Endpoints<Calculator>::Create();
  auto first = std::make_shared<Server>();
  Server second;
  const auto rebind = [&](Server*, fidl::UnbindInfo info, fidl::ServerEnd<Calculator> end) {
    EXPECT_TRUE(info.is_user_initiated() && first.use_count() == 2);
    fidl::BindServer(loop.dispatcher(), std::move(end), &second);
  };
  auto binding = fidl::BindServer(loop.dispatcher(), std::move(server_end), first, rebind);
  EXPECT_TRUE(fidl::WireCall(client_end)->Store(1, "").ok());
  binding.Unbind();
  loop.RunUntilIdle();
  EXPECT_TRUE(first.use_count() == 1 && first->stored.empty() && second.stored.size() == 1);
}

TEST(shutting_the_dispatcher_down_unbinds) {
  Fixture test;
  WriteRaw(test.end.channel(), 1, Calculator::Ping::kOrdinal, {});
  test.loop.RunUntilIdle();
  test.loop.Shutdown();
  EXPECT_TRUE(test.unbound->is_dispatcher_shutdown());
  test.server.pings[0].Reply();
  EXPECT_TRUE(test.server.pings[0].result_of_reply().is_canceled());
}

TEST(a_completer_answers_exactly_once) {
  Fixture test;
  WriteRaw(test.end.channel(), 1, Calculator::Ping::kOrdinal, {});
  WriteRaw(test.end.channel(), 2, Calculator::Ping::kOrdinal, {});
  test.loop.RunUntilIdle();
  test.server.pings[0].Reply();
  EXPECT_TRUE(aborts([&] { test.server.pings[0].Reply(); }));
  test.server.pings.clear();
  EXPECT_TRUE(test.EndsWith(Reason::kAbandonedAsyncReply, ZX_ERR_BAD_STATE));

  EXPECT_TRUE(aborts([] {
    struct : Server {
      void Ping(PingCompleter::Sync&) override {}
    } forgetful;
    async::Loop loop(&kAsyncLoopConfigNeverAttachToThread);
    auto ends = fidl::Endpoints<Calculator>::Create();
    fidl::BindServer(loop.dispatcher(), std::move(ends.server), &forgetful);
    WriteRaw(ends.client.channel(), 1, Calculator::Ping::kOrdinal, {});
    loop.RunUntilIdle();
  }));
}

TEST(a_handler_can_let_the_next_one_start) {
  struct : Server {
    void Store(StoreRequestView, StoreCompleter::Sync& completer) override {
      completer.EnableNextDispatch();
      release.Wait();
    }
    libsync::Completion release;
  } server;
  async::Loop loop(&kAsyncLoopConfigNeverAttachToThread);
  auto ends = fidl::Endpoints<Calculator>::Create();
  fidl::BindServer(loop.dispatcher(), std::move(ends.server), &server);
  loop.StartThread();
  loop.StartThread();
  EXPECT_TRUE(fidl::WireCall(ends.client)->Store(1, "").ok());
  EXPECT_EQ(fidl::WireCall(ends.client)->Add(1, 2)->sum, 3);
  server.release.Signal();
}

TEST(a_binding_can_be_destroyed_by_its_own_handler) {
  struct : Server {
    void Add(AddRequestView, AddCompleter::Sync& completer) override {
      binding.reset();
      completer.Reply(5);
    }
    std::optional<fidl::ServerBinding<Calculator>> binding;
  } server;
  async::Loop loop(&kAsyncLoopConfigNeverAttachToThread);
  auto ends = fidl::Endpoints<Calculator>::Create();
  server.binding.emplace(loop.dispatcher(), std::move(ends.server), &server,
                         [](fidl::UnbindInfo) { abort(); });
  loop.StartThread();
  EXPECT_EQ(fidl::WireCall(ends.client)->Add(0, 0)->sum, 5);
  EXPECT_STATUS(EpitaphOf(ends.client), ZX_ERR_PEER_CLOSED);
}

TEST(a_group_tracks_its_bindings) {
  async::Loop loop(&kAsyncLoopConfigNeverAttachToThread);
  Server a, b;
  int closed = 0, emptied = 0;
  fidl::ServerBindingGroup<Calculator> group;
  group.set_empty_set_handler([&] { ++emptied; });
  const auto serve_a = group.CreateHandler(
      &a, loop.dispatcher(), [&](Server* impl, fidl::UnbindInfo) { closed += impl == &a; });
  fidl::ClientEnd<Calculator> ends[3];
  serve_a(fidl::Endpoints<Calculator>::Create(&ends[0]));
  serve_a(fidl::Endpoints<Calculator>::Create(&ends[1]));
  group.AddBinding(loop.dispatcher(), fidl::Endpoints<Calculator>::Create(&ends[2]), &b,
                   fidl::kIgnoreBindingClosure);

  ends[0].reset();
  loop.RunUntilIdle();
  EXPECT_TRUE(group.size() == 2 && closed == 1);
  EXPECT_TRUE(group.RemoveBindings(&b) && !group.RemoveBindings(&b));
  EXPECT_STATUS(EpitaphOf(ends[2]), ZX_ERR_PEER_CLOSED);

  group.ForEachBinding(
      [](const auto& binding) { EXPECT_TRUE(fidl::WireSendEvent(binding)->OnReset().ok()); });
  EXPECT_TRUE(group.CloseAll(ZX_ERR_STOP) && group.size() == 0 && emptied == 0);
  loop.RunUntilIdle();
  EXPECT_TRUE(closed == 2 && emptied == 1 && Events().HandleOneEvent(ends[1]).ok());
  EXPECT_STATUS(EpitaphOf(ends[1]), ZX_ERR_STOP);
}

TEST(a_service_connects_its_members_by_name) {
  static std::map<std::string, fit::function<void(zx::channel)>> members;
  int rings = 0;
  Office::InstanceHandler handler({.door_bell = [&](fidl::ServerEnd<Pinger>) { ++rings; }});
  EXPECT_STATUS(handler.add_door_bell([](fidl::ServerEnd<Pinger>) {}).status_value(),
                ZX_ERR_ALREADY_EXISTS);
  members = handler.TakeMemberHandlers();

  const Office::ServiceClient client(
      {}, [](zx::unowned_channel, fidl::StringView name, zx::channel end) {
        const auto member = members.find(std::string(name.get()));
        if (member != members.end()) {
          member->second(std::move(end));
        }
        return zx::make_result(member != members.end() ? ZX_OK : ZX_ERR_NOT_FOUND);
      });
  EXPECT_TRUE(client.connect_door_bell().is_ok() && rings == 1 &&
              client.connect_calculator().is_error());
  EXPECT_STREQ(Office::DoorBell::Name, "doorBell");
  EXPECT_STREQ(Office::Name, "test.protocols.Office");
}
