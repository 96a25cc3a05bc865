// Calls a server through /svc, creates a child of its own, and counts its runs in /data.

#include <fidl/example.realm/cpp/wire.h>
#include <fidl/fuchsia.sys2/cpp/wire.h>
#include <lib/component/incoming/cpp/protocol.h>

#include <fstream>
#include <iostream>

namespace fsys = fuchsia_sys2;

static void Greet(fidl::ClientEnd<example_realm::Greeter> greeter, fidl::StringView name) {
  fidl::WireResult result = fidl::WireCall(greeter)->Greet(name);
  ZX_ASSERT_MSG(result.ok(), "Greet: %s", result.FormatDescription().c_str());
  std::cout << result->greeting.get() << std::endl;
}

// Starts another server in the collection, and returns the directory of what that exposes.
static fidl::ClientEnd<fuchsia_io::Directory> StartHelper() {
  fidl::WireSyncClient realm(component::Connect<fsys::Realm>().value());
  fidl::Arena arena;
  auto helper = fsys::wire::ChildDecl::Builder(arena)
                    .name("one")
                    .url("#meta/server.cm")
                    .startup(fsys::wire::StartupMode::kLazy)
                    .Build();
  fidl::WireResult created = realm->CreateChild({.name = "helpers"}, helper);
  ZX_ASSERT(created.ok() && created->is_ok());

  auto [exposed, request] = fidl::Endpoints<fuchsia_io::Directory>::Create();
  fidl::WireResult bound =
      realm->BindChild({.name = "one", .collection = "helpers"}, std::move(request));
  ZX_ASSERT(bound.ok() && bound->is_ok());
  return std::move(exposed);
}

static int CountRun() {
  int runs = 0;
  std::ifstream("/data/runs") >> runs;
  ZX_ASSERT(std::ofstream("/data/runs") << ++runs << std::endl);
  return runs;
}

int main() {
  Greet(component::Connect<example_realm::Greeter>().value(), "client");
  Greet(component::ConnectAt<example_realm::Greeter>(StartHelper()).value(), "parent");
  std::cout << "This is run " << CountRun() << "." << std::endl;

  // This program is stopped along with the others, so no answer comes.
  (void)fidl::WireCall(component::Connect<fsys::SystemController>().value())->Shutdown();
}
