// The example in examples-c/boot-data.

#include "../../../examples-c/boot-data/boot_data.h"

#include <fidl/fuchsia.boot/cpp/wire_test_base.h>
#include <fidl/fuchsia.debugdata/cpp/wire.h>
#include <lib/component/incoming/cpp/protocol.h>
#include <lib/zbi-format/internal/debugdata.h>

#include "served.h"

namespace {

std::string DumpSinks(boot_data::SinkDirMap sinks) {
  Served served;
  for (auto& [name, directory] : sinks) {
    served.root.AddEntry(name, std::move(directory));
  }
  return Dump(served.Descriptor());
}

}  // namespace

TEST(boot_data_files_are_sorted_by_sink_and_stay_shared) {
  Served boot, logs;
  vfs::PseudoDir& sink = AddDirectory(boot.root, "profile");
  const std::shared_ptr counters = FileOf("0");
  AddDirectory(sink, "s").AddEntry("loader.raw", FileOf("done"));
  AddDirectory(sink, "d").AddSharedEntry("kernel.raw", counters);
  vfs::PseudoDir& boot_logs = AddDirectory(boot.root, "logs");
  boot_logs.AddEntry("early", FileOf("hello"));
  AddDirectory(boot_logs, "ignored");

  boot_data::SinkDirMap sinks;
  const fbl::unique_fd root = boot.Descriptor();
  EXPECT_TRUE(boot_data::ExposeBootDebugdata(root, sinks).is_ok());
  counters->vmo()->write("7", 0, 1);
  sink.RemoveEntry("d");
  EXPECT_TRUE(boot_data::ExposeBootDebugdata(root, sinks).is_ok());
  EXPECT_STREQ(DumpSinks(std::move(sinks)).c_str(),
               "profile/[static/[loader.raw=done loader-1.raw=done] dynamic/[kernel.raw=7]]");

  EXPECT_TRUE(boot_data::ExposeLogs(fbl::unique_fd(openat(root.get(), "logs", O_RDONLY)), logs.root)
                  .is_ok());
  EXPECT_STREQ(Dump(logs.Descriptor()).c_str(), "early=hello");
  EXPECT_STATUS(boot_data::ExposeLogs({}, logs.root).status_value(), ZX_ERR_INVALID_ARGS);
}

TEST(boot_data_items_become_static_files_and_logs) {
  struct Items : fidl::testing::WireTestBase<fuchsia_boot::Items> {
    static fuchsia_boot::wire::RetrievedItems Item(std::string parts, zbi_debugdata_t sizes) {
      parts.resize(24);
      parts.append(reinterpret_cast<char*>(&sizes), sizeof(sizes));
      return {VmoOf(parts), uint32_t(parts.size()), 0};
    }
    void Get2(Get2RequestView request, Get2Completer::Sync& completer) override {
      EXPECT_EQ(request->type, ZBI_TYPE_DEBUGDATA);
      fuchsia_boot::wire::RetrievedItems items[] = {Item("datasinkonesaid", {4, 4, 3, 4}),
                                                    Item("", {99, 0, 0, 0}),
                                                    Item("quietsinktwo", {5, 4, 3, 0})};
      completer.ReplySuccess(
          fidl::VectorView<fuchsia_boot::wire::RetrievedItems>::FromExternal(items));
    }
    void NotImplemented_(const std::string&, fidl::CompleterBase& completer) override {
      completer.Close(ZX_ERR_NOT_SUPPORTED);
    }
  } items;
  Served logs;
  boot_data::SinkDirMap sinks;
  auto [client, server] = fidl::Endpoints<fuchsia_boot::Items>::Create();
  fidl::BindServer(logs.loop.dispatcher(), std::move(server), &items);
  EXPECT_TRUE(boot_data::ExposeDebugDataZbiItem(std::move(client), logs.root, sinks).is_ok());
  EXPECT_STATUS(boot_data::ExposeDebugDataZbiItem({}, logs.root, sinks).status_value(),
                ZX_ERR_BAD_HANDLE);
  EXPECT_STREQ(DumpSinks(std::move(sinks)).c_str(),
               "sink/[static/[one=data two=quiet] dynamic/[]]");
  EXPECT_STREQ(Dump(logs.Descriptor()).c_str(), "sink-one.log=said");
}

TEST(boot_data_publishers_are_numbered_and_sorted_by_their_tokens) {
  auto [stash, stash_server] = fidl::Endpoints<fuchsia_boot::SvcStash>::Create();
  fidl::ClientEnd<fio::Directory> svc[2];
  for (auto& each : svc) {
    ASSERT_OK(fidl::WireCall(stash)->Store(*fidl::CreateEndpoints(&each)).status());
  }
  const auto publish = [&](int through, fidl::StringView sink, zx::vmo data) {
    zx::eventpair kept, sent;
    ASSERT_OK(zx::eventpair::create(0, &kept, &sent));
    const fidl::WireSyncClient publisher(
        *component::ConnectAt<fuchsia_debugdata::Publisher>(svc[through]));
    ASSERT_OK(publisher->Publish(sink, std::move(data), std::move(sent)).status());
    return kept;
  };
  publish(1, "b", VmoOf("x", "raw"));
  publish(0, "a", VmoOf("y"));
  const zx::eventpair still_writing = publish(0, "a", VmoOf("z", "raw"));
  publish(1, "b", VmoOf("w"));
  EXPECT_STREQ(DumpSinks(boot_data::ExtractDebugData(std::move(stash_server))).c_str(),
               "a/[static/[0-0=y] dynamic/[0-1.raw=z]] b/[static/[1-0.raw=x 1-1=w] dynamic/[]]");
}
