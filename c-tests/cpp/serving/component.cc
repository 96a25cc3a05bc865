// lib/component and lib/sys.

#include <fidl/fuchsia.boot/cpp/wire.h>
#include <lib/component/incoming/cpp/clone.h>
#include <lib/component/incoming/cpp/service.h>
#include <lib/component/outgoing/cpp/outgoing_directory.h>
#include <lib/fdio/namespace.h>
#include <lib/sys/cpp/component_context.h>

#include "served.h"

namespace {

using Counting = fuchsia_boot::SvcStash;

struct Counter : fidl::WireServer<Counting> {
  explicit Counter(int* calls) : calls(calls) {}
  void Store(StoreRequestView, StoreCompleter::Sync&) override { ++*calls; }
  int* const calls;
};

// As the bindings of a service would have it.
struct Tally {
  static constexpr char Name[] = "test.Tally";
  struct Count {
    static constexpr char ServiceName[] = "test.Tally", Name[] = "count";
    using ProtocolType = Counting;
  };
  struct ServiceClient : fidl::internal::ServiceClientBase {
    using ServiceClientBase::ServiceClientBase;
    auto connect_count() const { return Connect_<Counting>("count"); }
  };
};

struct Component {
  Component() {
    zx::result server = fidl::CreateEndpoints(&root);
    ASSERT_TRUE(outgoing.Serve(std::move(*server)).is_ok());
  }

  // Whether a call reached a Counter.
  bool Answers(const fidl::ClientEnd<Counting>& client) {
    const int before = calls;
    std::ignore = fidl::WireCall(client)->Store(fidl::Endpoints<fio::Directory>::Create().server);
    loop.RunUntilIdle();
    return calls > before;
  }

  int calls = 0;
  Counter counter{&calls};
  async::Loop loop{&kAsyncLoopConfigNeverAttachToThread};
  component::OutgoingDirectory outgoing{loop.dispatcher()};
  fidl::ClientEnd<fio::Directory> root;
};

}  // namespace

TEST(component_protocols_are_reached_through_the_namespace) {
  Component c;
  ASSERT_TRUE(
      c.outgoing.AddProtocol<Counting>(std::make_unique<Counter>(&c.calls), "owned").is_ok());
  ASSERT_TRUE(
      c.outgoing.AddUnmanagedProtocol<Counting>(c.counter.bind_handler(c.loop.dispatcher()), "lent")
          .is_ok());
  EXPECT_STATUS(c.outgoing.AddUnmanagedProtocol([](zx::channel) {}, "lent").status_value(),
                ZX_ERR_ALREADY_EXISTS);
  EXPECT_STATUS(
      c.outgoing.AddUnmanagedProtocolAt([](zx::channel) {}, "svc/lent", "x").status_value(),
      ZX_ERR_NOT_DIR);
  fdio_ns_t* names;
  ASSERT_OK(fdio_ns_get_installed(&names));
  ASSERT_OK(fdio_ns_bind(names, "/svc",
                         component::OpenDirectoryAt(c.root, "svc")->TakeChannel().release()));

  const auto owned = *component::Connect<Counting>("/svc/owned");
  const auto lent =
      *component::ConnectAt<Counting>(*component::Clone(*component::OpenServiceRoot()), "lent");
  EXPECT_TRUE(c.Answers(owned) && c.Answers(lent));
  EXPECT_TRUE(c.outgoing.RemoveProtocol("owned").is_ok() &&
              c.outgoing.RemoveProtocol("lent").is_ok());
  EXPECT_TRUE(!c.Answers(owned) && c.Answers(lent));
  EXPECT_FALSE(c.Answers(*component::Connect<Counting>("/svc/lent")));
  EXPECT_STATUS(c.outgoing.RemoveProtocol("lent").status_value(), ZX_ERR_NOT_FOUND);
  EXPECT_STATUS(component::Connect<Counting>(std::string("/svc/owned\0x", 12)).status_value(),
                ZX_ERR_INVALID_ARGS);
}

TEST(component_services_have_instances_and_members) {
  Component c;
  component::ServiceInstanceHandler handler;
  ASSERT_TRUE(
      handler.AddMember<Counting>(c.counter.bind_handler(c.loop.dispatcher()), "count").is_ok());
  ASSERT_TRUE(c.outgoing.AddService<Tally>(std::move(handler), "left").is_ok());
  EXPECT_STATUS(c.outgoing.AddService<Tally>({}).status_value(), ZX_ERR_INVALID_ARGS);

  const auto svc = *component::OpenDirectoryAt(c.root, "svc");
  const auto left = *component::OpenServiceAt<Tally>(svc, "left");
  EXPECT_TRUE(c.Answers(*left.connect_count()));
  EXPECT_TRUE(c.Answers(*component::ConnectAtMember<Tally::Count>(svc, "left")));
  EXPECT_FALSE(c.Answers(*component::ConnectAtMember<Tally::Count>(svc)));
  EXPECT_STATUS(component::OpenServiceAt<Tally>(svc, "a/b").status_value(), ZX_ERR_INVALID_ARGS);
  EXPECT_TRUE(c.outgoing.RemoveService<Tally>("left").is_ok());
  const auto gone = *component::OpenDirectoryAt(svc, Tally::Name);
  c.loop.RunUntilIdle();
  EXPECT_STATUS(EpitaphOf(gone.channel()), ZX_ERR_NOT_FOUND);
}

TEST(component_directories_nest) {
  Component c;
  const std::unique_ptr context = sys::ComponentContext::Create();
  EXPECT_STATUS(context->outgoing()->ServeFromStartupInfo(c.loop.dispatcher()), ZX_ERR_BAD_HANDLE);
  EXPECT_STATUS(c.outgoing.ServeFromStartupInfo().status_value(), ZX_ERR_BAD_HANDLE);
  auto [client, server] = fidl::Endpoints<fio::Directory>::Create();
  ASSERT_OK(context->outgoing()->AddProtocol<Counting>(c.counter.bind_handler(c.loop.dispatcher()),
                                                       "count"));
  ASSERT_OK(context->outgoing()->Serve(std::move(server), c.loop.dispatcher()));
  ASSERT_TRUE(c.outgoing.AddDirectoryAt(std::move(client), "a/b", "inner").is_ok());
  EXPECT_TRUE(c.Answers(*component::ConnectAt<Counting>(c.root, "a/b/inner/svc/count")));
}
