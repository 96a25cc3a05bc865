// Serves Greeter from its outgoing directory, until the manager stops it.

#include <fidl/example.realm/cpp/wire.h>
#include <lib/async-loop/cpp/loop.h>
#include <lib/async-loop/default.h>
#include <lib/component/outgoing/cpp/outgoing_directory.h>

#include <cstdio>
#include <memory>
#include <string>

class Greeter final : public fidl::WireServer<example_realm::Greeter> {
  void Greet(GreetRequestView request, GreetCompleter::Sync& completer) override {
    std::string greeting = "Hello, " + std::string(request->name.get()) + "!";
    completer.Reply(fidl::StringView::FromExternal(greeting));
  }
};

int main() {
  std::puts("started");

  async::Loop loop(&kAsyncLoopConfigAttachToCurrentThread);
  component::OutgoingDirectory outgoing(loop.dispatcher());
  ZX_ASSERT(outgoing.AddProtocol<example_realm::Greeter>(std::make_unique<Greeter>()).is_ok());
  ZX_ASSERT(outgoing.ServeFromStartupInfo().is_ok());
  loop.Run();
}
