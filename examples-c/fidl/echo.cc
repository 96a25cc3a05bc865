// A FIDL server, and a synchronous and an asynchronous client of it.

#include <fidl/example.echo/cpp/wire.h>
#include <lib/async-loop/cpp/loop.h>

#include <iostream>
#include <string>

using example_echo::Echo;

// Serves one connection, for as long as the object lives.
class EchoServer : public fidl::WireServer<Echo> {
 public:
  EchoServer(async_dispatcher_t* dispatcher, fidl::ServerEnd<Echo> server_end)
      : binding_(dispatcher, std::move(server_end), this, fidl::kIgnoreBindingClosure) {}

  void Repeat(RepeatRequestView request, RepeatCompleter::Sync& completer) override {
    std::string text;
    for (int i = 0; i < request->times; ++i) {
      text += request->text.get();
    }
    if (text.size() > 256) {
      return completer.ReplyError(ZX_ERR_OUT_OF_RANGE);
    }
    completer.ReplySuccess(fidl::StringView::FromExternal(text));
    if (const fidl::Status sent = fidl::WireSendEvent(binding_)->OnCount(++count_); !sent.ok()) {
      std::cerr << sent << "\n";
    }
  }

 private:
  fidl::ServerBinding<Echo> binding_;
  uint32_t count_ = 0;
};

class EventPrinter : public fidl::WireAsyncEventHandler<Echo> {
  void OnCount(fidl::WireEvent<Echo::OnCount>* event) override {
    std::cout << "count: " << event->count << "\n";
  }
};

// A call can fail in two ways: the message may not get through, or the server may say no.
void Print(fidl::BaseWireResult<Echo::Repeat>& result) {
  if (!result.ok()) {
    std::cout << result.error() << "\n";
  } else if (result->is_error()) {
    std::cout << "refused: " << zx_status_get_string(result->error_value()) << "\n";
  } else {
    std::cout << result->value()->text.get() << "\n";
  }
}

int main() {
  auto [client_end, server_end] = fidl::Endpoints<Echo>::Create();

  // Either end could as well be handed to another process.
  async::Loop server_loop(&kAsyncLoopConfigNeverAttachToThread);
  EchoServer server(server_loop.dispatcher(), std::move(server_end));
  server_loop.StartThread();

  fidl::WireSyncClient sync_client(std::move(client_end));
  fidl::WireResult result = sync_client->Repeat("hello ", 2);
  Print(result);

  async::Loop loop(&kAsyncLoopConfigNeverAttachToThread);
  EventPrinter events;
  fidl::WireClient client(sync_client.TakeClientEnd(), loop.dispatcher(), &events);
  client->Repeat("hello ", 200).Then([&](fidl::WireUnownedResult<Echo::Repeat>& result) {
    Print(result);
    loop.Quit();
  });
  loop.Run();

  // The server may be destroyed only when its thread no longer calls it.
  server_loop.Shutdown();
}
