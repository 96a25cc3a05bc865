// The prebuilt C++ library, with several threads on it.

#include <fidl/fuchsia.io/cpp/wire.h>
#include <lib/async-loop/cpp/loop.h>
#include <lib/async/cpp/task.h>
#include <lib/sync/cpp/completion.h>

#include <memory>
#include <thread>
#include <vector>

namespace {

using fuchsia_unknown::Closeable;

struct Server : fidl::WireServer<Closeable> {
  void Close(CloseCompleter::Sync& completer) override {
    ++*calls;
    // The reply comes from whichever thread is free.
    async::PostTask(dispatcher, [later = completer.ToAsync()]() mutable { later.ReplySuccess(); });
  }

  async_dispatcher_t* dispatcher = nullptr;
  int* calls = nullptr;
};

void Converse(async_dispatcher_t* dispatcher) {
  auto [client_end, server_end] = fidl::Endpoints<Closeable>::Create();
  int calls = 0;
  libsync::Completion unbound, torn_down;
  auto server = std::make_unique<Server>();
  server->dispatcher = dispatcher;
  server->calls = &calls;
  fidl::BindServer(
      dispatcher, std::move(server_end), std::move(server),
      [&](Server*, fidl::UnbindInfo, fidl::ServerEnd<Closeable>) { unbound.Signal(); });
  ZX_ASSERT(fidl::WireCall(client_end)->Close().ok() && calls == 1);
  {
    fidl::WireSharedClient client(std::move(client_end), dispatcher,
                                  fidl::ObserveTeardown([&] { torn_down.Signal(); }));
    ZX_ASSERT(client.sync()->Close().ok() && calls == 2);
    libsync::Completion replied;
    client->Close().ThenExactlyOnce([&](fidl::WireUnownedResult<Closeable::Close>& result) {
      ZX_ASSERT(result.ok() && calls == 3);
      async::PostDelayedTask(
          dispatcher, [&] { ++calls, replied.Signal(); }, zx::usec(100));
    });
    replied.Wait();
    ZX_ASSERT(calls == 4);
  }
  torn_down.Wait();
  unbound.Wait();
}

}  // namespace

int main(int argc, char**) {
  async::Loop loop(&kAsyncLoopConfigNeverAttachToThread);
  loop.StartThread();
  loop.StartThread();
  std::vector<std::jthread> clients;
  for (int i = 0; i < 3; ++i) {
    clients.emplace_back([&] {
      for (int round = 0; round < 30; ++round) {
        Converse(loop.dispatcher());
      }
    });
  }
  clients.clear();

  // Given an argument, two loops race.
  static long contested;
  async::Loop other(&kAsyncLoopConfigNeverAttachToThread);
  other.StartThread();
  std::atomic<int> turn = 0;
  for (int i = 0; i < 2 && argc > 1; ++i) {
    async::PostTask((i == 0 ? loop : other).dispatcher(), [&turn, i] {
      while (turn.load(std::memory_order_relaxed) != i) {
        std::this_thread::yield();
      }
      ++contested;
      turn.fetch_add(1, std::memory_order_relaxed);
    });
  }
  while (argc > 1 && turn.load(std::memory_order_relaxed) != 2) {
    std::this_thread::yield();
  }
  other.Shutdown();
  loop.Shutdown();
}
