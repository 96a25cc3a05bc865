// Synchronous and asynchronous clients.

#include <atomic>
#include <thread>

#include "calculator.h"

static thread_local size_t allocations;

void* operator new(size_t size) {
  ++allocations;
  return malloc(size);
}
void operator delete(void* block) noexcept { free(block); }
void operator delete(void* block, size_t) noexcept { free(block); }
void* operator new[](size_t size) { return operator new(size); }
void operator delete[](void* block) noexcept { free(block); }
void operator delete[](void* block, size_t) noexcept { free(block); }

namespace {

struct Handler : fidl::WireAsyncEventHandler<Calculator> {
  void OnStored(fidl::WireEvent<Calculator::OnStored>* event) override { stored = event->value; }
  void handle_unknown_event(fidl::UnknownEventMetadata<Calculator> metadata) override {
    unknown = metadata.event_ordinal;
  }
  void on_fidl_error(fidl::UnbindInfo info) override { error = info; }

  int32_t stored = 0;
  uint64_t unknown = 0;
  std::optional<fidl::UnbindInfo> error;
};

// A client whose server is the test itself.
struct RawFixture {
  Handler handler;
  async::Loop loop{&kAsyncLoopConfigNeverAttachToThread};
  fidl::ServerEnd<Calculator> end;
  fidl::WireClient<Calculator> client{fidl::Endpoints<Calculator>::Create(&end), loop.dispatcher(),
                                      &handler};
};

auto StoreIn(std::optional<fidl::Status>& status) {
  return [&status](auto& result) { status = result; };
}

}  // namespace

TEST(sync_calls_give_payloads_and_errors) {
  Fixture test;
  test.loop.StartThread();
  fidl::WireSyncClient client(std::move(test.end));

  EXPECT_EQ(client->Add(INT32_MAX, 1).value().sum, 0x80000000);
  const fidl::WireResult divided = client->Divide(7, 2);
  ASSERT_TRUE(divided.ok() && divided->is_ok());
  EXPECT_TRUE(divided->value()->quotient == 3 && divided->value()->remainder == 1);
  EXPECT_TRUE(client->Divide(1, 0)->error_value() == Refusal::kByZero);
  EXPECT_TRUE(client->Check(ZX_OK)->is_ok());
  EXPECT_STATUS(client->Check(ZX_ERR_IO)->error_value(), ZX_ERR_IO);

  const std::string text(60000, 'x');
  EXPECT_TRUE(client->Echo(fidl::StringView::FromExternal(text))->text.get() == text);
}

TEST(a_small_call_and_any_encoding_allocate_nothing) {
  Fixture test;
  test.loop.StartThread();
  const std::string text(30000, 'x');
  fidl::Arena arena;
  const size_t before = allocations;
  EXPECT_EQ(fidl::WireCall(test.end)->Divide(7, 2)->value()->quotient, 3);
  const auto settings =
      test_wire::wire::Settings::Builder(arena).name(fidl::StringView::FromExternal(text)).Build();
  EXPECT_TRUE(fidl::WireSendEvent(test.binding)->OnStored(1).ok());
  EXPECT_EQ(allocations, before);

  // The one allocation is the room for a response without a bound.
  EXPECT_TRUE(fidl::WireCall(test.end)->Configure(settings).is_peer_closed());
  EXPECT_EQ(allocations, before + 1);
}

TEST(a_result_owns_its_handles) {
  Fixture test;
  Loan loan;
  test.loop.StartThread();
  {
    const fidl::WireResult result = fidl::WireCall(test.end)->Lend(loan.Lend());
    EXPECT_TRUE(result->value()->event.is_valid() && !loan.is_repaid());
  }
  EXPECT_TRUE(loan.is_repaid());
  const zx::event kept = std::move(fidl::WireCall(test.end)->Lend(loan.Lend())->value()->event);
  EXPECT_TRUE(is_open(kept.get()));
}

TEST(a_response_can_lie_in_the_callers_buffer) {
  Fixture test;
  test.loop.StartThread();
  fidl::Arena arena;
  fidl::SyncClientBuffer<Calculator::Add> buffer;
  fidl::WireUnownedResult echoed = fidl::WireCall(test.end).buffer(arena)->Echo("text");
  const fidl::WireUnownedResult moved = std::move(echoed);
  EXPECT_TRUE(moved->text.get() == "text");
  EXPECT_EQ(fidl::WireCall(test.end).buffer(buffer.view())->Add(1, 2)->sum, 3);
  EXPECT_STATUS(fidl::WireCall(test.end).buffer(buffer.view())->Echo("").status(),
                ZX_ERR_BUFFER_TOO_SMALL);
}

TEST(sync_failures_have_their_reasons) {
  auto [client_end, server_end] = fidl::Endpoints<Calculator>::Create();
  const std::string text(70000, 'x');
  EXPECT_TRUE(fidl::WireCall(client_end)->Echo(fidl::StringView::FromExternal(text)).reason() ==
              Reason::kEncodeError);
  EXPECT_TRUE(fidl::WireCall(client_end)->Lend({}).reason() == Reason::kEncodeError);

  server_end.reset();
  EXPECT_TRUE(fidl::WireCall(client_end)->Store(1, "").ok());
  const fidl::WireResult result = fidl::WireCall(client_end)->Add(1, 2);
  EXPECT_STREQ(result.FormatDescription().c_str(),
               "FIDL operation failed due to peer closed, status: ZX_ERR_PEER_CLOSED (-24)");
  EXPECT_TRUE(aborts([&] { result.value(); }));

  client_end.reset();
  EXPECT_STATUS(fidl::WireCall(client_end)->Ping().status(), ZX_ERR_BAD_HANDLE);
}

TEST(responses_find_their_callbacks_in_any_order) {
  Fixture test;
  fidl::WireClient client(std::move(test.end), test.loop.dispatcher());
  std::string order;
  client->Ping().Then([&](fidl::WireUnownedResult<Calculator::Ping>& result) {
    order += result.ok() ? "ping " : "?";
  });
  client->Divide(9, 2).Then(
      [&](auto& result) { order += std::to_string(result->value()->quotient) + " "; });
  test.loop.RunUntilIdle();
  EXPECT_TRUE(client.UnbindMaybeGetEndpoint().error_value().reason() ==
              Reason::kPendingTwoWayCallPreventsUnbind);
  test.server.pings[0].Reply();
  test.loop.RunUntilIdle();
  EXPECT_STREQ(order.c_str(), "4 ping ");

  auto end = client.UnbindMaybeGetEndpoint();
  EXPECT_TRUE(fidl::WireCall(*end)->Store(5, "").ok() && client->Store(6, "").is_canceled());
  test.loop.RunUntilIdle();
  EXPECT_TRUE(test.server.stored == std::vector<int32_t>{5});
}

TEST(an_epitaph_fails_calls_and_reaches_the_handler) {
  for (const zx_status_t epitaph : {ZX_ERR_IO, ZX_OK}) {
    RawFixture test;
    std::optional<fidl::Status> before, after;
    EXPECT_TRUE(fidl::WireSendEvent(test.end)->OnStored(4).ok());
    EXPECT_OK(test.end.Close(epitaph));
    test.client->Ping().Then(StoreIn(before));
    test.loop.RunUntilIdle();
    EXPECT_TRUE(test.handler.stored == 4 && test.handler.error->is_peer_closed());
    EXPECT_STATUS(test.handler.error->status(), epitaph);
    EXPECT_STATUS(before->status(), epitaph == ZX_OK ? ZX_ERR_PEER_CLOSED : epitaph);

    test.client->Ping().Then(StoreIn(after));
    EXPECT_FALSE(after);
    test.loop.RunUntilIdle();
    EXPECT_TRUE(after->is_peer_closed());
  }
}

TEST(a_destroyed_client_calls_only_what_must_be_called) {
  RawFixture test;
  std::optional<fidl::Status> then, exactly_once;
  test.client->Ping().Then(StoreIn(then));
  test.client->Ping().ThenExactlyOnce(StoreIn(exactly_once));
  test.client = {};
  EXPECT_FALSE(exactly_once);
  test.loop.RunUntilIdle();
  EXPECT_TRUE(!then && exactly_once->is_canceled() && !test.handler.error);
  EXPECT_TRUE(signals_of(test.end.channel().get()) & ZX_CHANNEL_PEER_CLOSED);
}

TEST(a_callback_can_destroy_its_client) {
  RawFixture test;
  int calls = 0;
  for (int i = 0; i < 2; ++i) {
    test.client->Ping().Then([&](auto&) { ++calls, test.client = {}; });
  }
  test.end.reset();
  test.loop.RunUntilIdle();
  EXPECT_TRUE(calls == 1 && !test.handler.error);
}

TEST(a_bad_response_fails_its_call_and_cancels_the_others) {
  RawFixture test;
  Loan loan;
  std::optional<fidl::Status> first, second;
  test.client->Ping().Then(StoreIn(first));
  test.client->Ping().Then(StoreIn(second));
  fidl_message_header_t request;
  ASSERT_OK(test.end.channel().read(0, &request, nullptr, sizeof(request), 0, nullptr, nullptr));
  WriteRaw(test.end.channel(), request.txid, request.ordinal, {}, &loan);
  test.loop.RunUntilIdle();
  EXPECT_TRUE(first->reason() == Reason::kDecodeError &&
              second->underlying_reason() == Reason::kDecodeError);
  EXPECT_TRUE(test.handler.error->reason() == Reason::kDecodeError && loan.is_repaid());
}

TEST(a_response_to_nothing_ends_the_client) {
  RawFixture test;
  WriteRaw(test.end.channel(), 77, Calculator::Ping::kOrdinal, {});
  test.loop.RunUntilIdle();
  EXPECT_TRUE(test.handler.error->reason() == Reason::kUnexpectedMessage);
  EXPECT_STATUS(test.handler.error->status(), ZX_ERR_NOT_FOUND);
}

TEST(only_a_flexible_unknown_event_is_tolerated) {
  RawFixture test;
  const fidl::UnownedServerEnd<Newer> newer(test.end.channel().get());
  EXPECT_TRUE(fidl::WireSendEvent(newer)->OnNews().ok());
  test.loop.RunUntilIdle();
  EXPECT_TRUE(test.handler.unknown == Newer::OnNews::kOrdinal && !test.handler.error);
  EXPECT_TRUE(fidl::WireSendEvent(newer)->OnAlarm().ok());
  test.loop.RunUntilIdle();
  EXPECT_STATUS(test.handler.error->status(), ZX_ERR_NOT_SUPPORTED);
}

TEST(a_shared_client_answers_every_call_across_threads_and_teardown) {
  Fixture test;
  test.loop.StartThread();
  test.loop.StartThread();
  std::atomic<int> answered = 0;
  std::atomic<bool> is_torn_down = false;
  fidl::WireSharedClient client(std::move(test.end), test.loop.dispatcher(),
                                fidl::ObserveTeardown([&] { is_torn_down = true; }));
  EXPECT_EQ(client.sync()->Add(2, 3)->sum, 5);

  const auto call = [&answered](fidl::WireSharedClient<Calculator> clone) {
    for (int i = 0; i < 200; ++i) {
      clone->Add(i, 1).ThenExactlyOnce([&answered, i](auto& result) {
        EXPECT_TRUE(result.ok() ? result->sum == i + 1 : result.is_canceled());
        ++answered;
      });
    }
  };
  std::thread first(call, client.Clone()), second(call, client.Clone());
  WAIT_UNTIL(answered > 20);
  client.AsyncTeardown();
  first.join();
  second.join();
  WAIT_UNTIL(answered == 400 && is_torn_down);
  EXPECT_TRUE(client.sync()->Add(2, 3).is_canceled());
}
