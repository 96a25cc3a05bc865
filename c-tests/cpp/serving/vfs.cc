// lib/vfs/cpp.

#include <lib/vfs/cpp/composed_service_dir.h>
#include <lib/vfs/cpp/lazy_dir.h>
#include <lib/vfs/cpp/pseudo_file.h>
#include <lib/vfs/cpp/remote_dir.h>
#include <sys/stat.h>

#include "served.h"

namespace {

fidl::VectorView<uint8_t> BytesOf(const char* text) {
  return fidl::VectorView<uint8_t>::FromExternal(
      reinterpret_cast<uint8_t*>(const_cast<char*>(text)), strlen(text));
}

std::string ReadText(fidl::WireSyncClient<fio::File>& file, uint64_t count = 100) {
  const fidl::WireResult reply = file->Read(count);
  ASSERT_TRUE(reply.ok() && reply->is_ok());
  return {reply->value()->data.begin(), reply->value()->data.end()};
}

// Closes each channel with this epitaph.
std::unique_ptr<vfs::Service> ServiceThatSays(zx_status_t status) {
  return std::make_unique<vfs::Service>(
      [status](fidl::ServerEnd<fio::File> end) { end.Close(status); });
}

}  // namespace

TEST(vfs_entries_are_added_found_and_removed) {
  vfs::PseudoDir root;
  vfs::Node* found = nullptr;
  EXPECT_TRUE(root.IsEmpty());
  const vfs::Node* const added = &AddDirectory(root, "a");
  EXPECT_STATUS(root.AddEntry("a", FileOf("")), ZX_ERR_ALREADY_EXISTS);
  for (const std::string& bad : {std::string(), std::string(".."), std::string("a/b"),
                                 std::string("a\0", 2), std::string(256, 'x')}) {
    EXPECT_STATUS(root.AddEntry(bad, FileOf("")), ZX_ERR_INVALID_ARGS);
  }
  EXPECT_OK(root.Lookup("a", &found));
  EXPECT_EQ(found, added);
  EXPECT_STATUS(root.RemoveEntry("a", &root), ZX_ERR_NOT_FOUND);
  EXPECT_OK(root.RemoveEntry("a", added));
  EXPECT_STATUS(root.Lookup("a", &found), ZX_ERR_NOT_FOUND);
}

TEST(vfs_serve_checks_its_arguments) {
  Served served;
  async::Loop other(&kAsyncLoopConfigNeverAttachToThread);
  const auto end = [] { return fidl::Endpoints<fio::Directory>::Create().server; };
  EXPECT_STATUS(served.root.Serve({}, end()), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(served.root.Serve({}, {}, other.dispatcher()), ZX_ERR_BAD_HANDLE);
  EXPECT_STATUS(served.root.Serve(fio::Flags::kProtocolFile, end(), other.dispatcher()),
                ZX_ERR_INVALID_ARGS);
  served.Connect();
  EXPECT_STATUS(served.root.Serve({}, end(), other.dispatcher()), ZX_ERR_INVALID_ARGS);
}

TEST(vfs_refuses_an_open_with_the_reason) {
  Served served;
  AddDirectory(served.root, "dir").AddEntry("file", FileOf("x"));
  const auto root = served.Connect(), reader = served.Connect(fio::kPermReadable);
  const auto refusal = [](const auto& parent, const char* path, fio::Flags flags = {}) {
    return EpitaphOf(Open(parent, path, flags).client_end().channel());
  };
  EXPECT_STATUS(refusal(root, "dir/none"), ZX_ERR_NOT_FOUND);
  EXPECT_STATUS(refusal(root, "dir/file/"), ZX_ERR_NOT_DIR);
  EXPECT_STATUS(refusal(root, "dir/file/below"), ZX_ERR_NOT_DIR);
  EXPECT_STATUS(refusal(root, "dir", fio::Flags::kProtocolFile), ZX_ERR_NOT_FILE);
  EXPECT_STATUS(refusal(root, "dir/file", fio::Flags::kProtocolService), ZX_ERR_WRONG_TYPE);
  for (const char* path : {"", "dir/../dir", "dir//file", "//"}) {
    EXPECT_STATUS(refusal(root, path), ZX_ERR_BAD_PATH);
  }
  EXPECT_STATUS(refusal(root, "dir/file", fio::Flags::kPermWriteBytes), ZX_ERR_ACCESS_DENIED);
  EXPECT_STATUS(refusal(reader, "dir", fio::kPermWritable), ZX_ERR_ACCESS_DENIED);
  EXPECT_STATUS(refusal(root, "dir", fio::Flags::kFlagMustCreate), ZX_ERR_ALREADY_EXISTS);
  EXPECT_STATUS(refusal(root, "new", fio::Flags::kFlagMaybeCreate), ZX_ERR_NOT_SUPPORTED);
  EXPECT_STATUS(refusal(reader, "new", fio::Flags::kFlagMaybeCreate), ZX_ERR_ACCESS_DENIED);

  const auto can_write = [](const auto& parent) {
    return bool(Open<fio::Directory>(parent, "dir", fio::Flags::kPermInheritWrite)
                    ->GetFlags()
                    ->value()
                    ->flags &
                fio::Flags::kPermWriteBytes);
  };
  EXPECT_TRUE(can_write(root) && !can_write(reader));
}

TEST(vfs_is_read_with_posix_calls) {
  Served served;
  AddDirectory(served.root, "dir").AddEntry("inner", FileOf("deep"));
  served.root.AddEntry("cut", std::make_unique<vfs::VmoFile>(VmoOf("abcdef"), 3));
  const fbl::unique_fd root = served.Descriptor();
  EXPECT_STREQ(Dump(root).c_str(), "dir/[inner=deep] cut=abc");
  struct stat info;
  ASSERT_EQ(fstatat(root.get(), "dir/inner", &info, 0), 0);
  EXPECT_TRUE(S_ISREG(info.st_mode) && info.st_size == 4);
}

TEST(vfs_listing_survives_changes) {
  Served served;
  for (const char* name : {"c", "b", "a"}) {
    AddDirectory(served.root, name);
  }
  const fidl::WireSyncClient root(served.Connect());
  const auto next = [&] {
    const fidl::WireResult reply = root->ReadDirents(11);
    return reply->dirents.empty() ? '$' : char(reply->dirents[10]);
  };
  EXPECT_STATUS(root->ReadDirents(10)->s, ZX_ERR_BUFFER_TOO_SMALL);
  std::string seen = {next(), next()};
  served.root.RemoveEntry("c");
  served.root.RemoveEntry("b");
  AddDirectory(served.root, "d");
  seen += {next(), next(), next()};
  const fidl::WireResponse rewound = root->Rewind().value();
  EXPECT_OK(rewound.s);
  EXPECT_STREQ((seen + next()).c_str(), ".cad$.");
}

TEST(vfs_watchers_hear_of_changes) {
  Served served;
  vfs::PseudoDir& directory = AddDirectory(served.root, "dir");
  AddDirectory(directory, "a");
  auto [client, server] = fidl::Endpoints<fio::DirectoryWatcher>::Create();
  ASSERT_OK(Open<fio::Directory>(served.Connect(), "dir")
                ->Watch(fio::WatchMask::kMask, 0, std::move(server))
                ->s);
  AddDirectory(directory, "b");
  directory.RemoveEntry("a");
  served.root.RemoveEntry("dir");
  std::string heard;
  char message[8];
  for (uint32_t size; client.channel().read(0, message, nullptr, 8, 0, &size, nullptr) == ZX_OK;) {
    heard += "x+-=."[int{message[0]}] + std::string(message + 2, message[1]);
  }
  EXPECT_STREQ(heard.c_str(), "=.=a.+b-ax.");
}

TEST(vfs_vmo_files_keep_their_length_and_share_as_asked) {
  Served served;
  const auto node =
      std::make_shared<vfs::VmoFile>(VmoOf("abcdef"), 4, vfs::VmoFile::WriteMode::kWritable);
  served.root.AddSharedEntry("file", node);
  auto file = Open(served.Connect(), "file", fio::kPermReadable | fio::kPermWritable);
  auto reader = Open(served.Connect(), "file");
  EXPECT_EQ(file->Seek(fio::SeekOrigin::kEnd, -2)->value()->offset_from_start, 2);
  EXPECT_EQ(file->Write(BytesOf("XYZ"))->value()->actual_count, 2);
  EXPECT_STATUS(file->Write(BytesOf("!"))->error_value(), ZX_ERR_NO_SPACE);
  EXPECT_STATUS(file->Seek(fio::SeekOrigin::kCurrent, INT64_MAX)->error_value(),
                ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(reader->Write(BytesOf("!"))->error_value(), ZX_ERR_BAD_HANDLE);
  EXPECT_STATUS(reader->Read(8193)->error_value(), ZX_ERR_OUT_OF_RANGE);
  EXPECT_TRUE(reader->ReadAt(10, UINT64_MAX)->value()->data.empty());
  EXPECT_TRUE(ReadText(reader, 1) == "a" && ReadText(reader) == "bXY");

  EXPECT_FALSE(file->Describe()->is_append());

  using Flags = fio::VmoFlags;
  const zx::vmo shared = std::move(reader->GetBackingMemory(Flags::kRead)->value()->vmo);
  EXPECT_EQ(basic_info(shared.get()).koid, basic_info(node->vmo()->get()).koid);
  EXPECT_STATUS(shared.write("!", 0, 1), ZX_ERR_ACCESS_DENIED);
  EXPECT_STATUS(reader->GetBackingMemory(Flags::kWrite | Flags::kSharedBuffer)->error_value(),
                ZX_ERR_ACCESS_DENIED);
  EXPECT_OK(
      file->GetBackingMemory(Flags::kWrite | Flags::kPrivateClone)->value()->vmo.write("!", 0, 1));
  EXPECT_EQ(reader->ReadAt(1, 0)->value()->data[0], 'a');
}

TEST(vfs_pseudo_files_read_at_open_and_write_at_close) {
  Served served;
  std::string value = "old";
  served.root.AddEntry("file", std::make_unique<vfs::PseudoFile>(
                                   4,
                                   [&](std::vector<uint8_t>* output, size_t) {
                                     return output->assign(value.begin(), value.end()), ZX_OK;
                                   },
                                   [&](std::vector<uint8_t> input) {
                                     return value.assign(input.begin(), input.end()), ZX_ERR_IO;
                                   }));
  const auto root = served.Connect();
  auto early = Open(root, "file"),
       writer = Open(root, "file", fio::kPermWritable | fio::Flags::kFileAppend);
  EXPECT_EQ(writer->Write(BytesOf("ne"))->value()->actual_count, 2);
  EXPECT_EQ(writer->Write(BytesOf("wer"))->value()->actual_count, 2);
  EXPECT_TRUE(writer->Resize(3)->is_ok() && value == "old");
  EXPECT_STATUS(writer->Close()->error_value(), ZX_ERR_IO);
  EXPECT_STATUS(EpitaphOf(writer.client_end().channel()), ZX_ERR_PEER_CLOSED);
  auto late = Open(root, "file");
  EXPECT_TRUE(ReadText(early) == "old" && ReadText(late) == "new");
  value = "too long";
  EXPECT_STATUS(EpitaphOf(Open(root, "file").client_end().channel()), ZX_ERR_FILE_BIG);
}

TEST(vfs_connections_end_with_their_node_or_root) {
  Served served;
  Tokens tokens;
  const std::shared_ptr<vfs::Node> shared = FileOf("x");
  auto other_root = std::make_unique<vfs::PseudoDir>();
  served.root.AddSharedEntry("file", shared);
  other_root->AddSharedEntry("file", shared);
  auto [client, server] = fidl::Endpoints<fio::Directory>::Create();
  ASSERT_OK(other_root->Serve(fio::kPermReadable, std::move(server), served.loop.dispatcher()));
  auto here = Open(served.Connect(), "file"), there = Open(client, "file");
  EXPECT_TRUE(ReadText(here) == ReadText(there));
  other_root.reset();
  EXPECT_STATUS(EpitaphOf(there.client_end().channel()), ZX_ERR_PEER_CLOSED);
  EXPECT_OK(here->Sync().status());
  served.root.RemoveEntry("file");
  EXPECT_STATUS(EpitaphOf(here.client_end().channel()), ZX_ERR_PEER_CLOSED);

  served.root.AddEntry("once",
                       std::make_unique<vfs::Service>([&, token = tokens.take()](zx::channel) {
                         EXPECT_OK(served.root.RemoveEntry("once"));
                         EXPECT_EQ(token.use_count(), 2);
                       }));
  Open(served.Connect(), "once");
  WAIT_UNTIL(tokens.alive() == 0);
}

TEST(vfs_passes_channels_to_services_and_remotes) {
  Served near, far;
  AddDirectory(far.root, "dir").AddEntry("file", FileOf("far"));
  far.root.AddEntry("both", ServiceThatSays(ZX_ERR_NEXT));
  far.root.AddEntry("only", ServiceThatSays(ZX_ERR_ASYNC));
  auto composed = std::make_unique<vfs::ComposedServiceDir>();
  composed->AddService("both", ServiceThatSays(ZX_ERR_STOP));
  composed->SetFallback(far.Connect());
  near.root.AddEntry("svc", std::move(composed));
  near.root.AddEntry("remote", std::make_unique<vfs::RemoteDir>(far.Connect()));

  const auto root = near.Connect();
  auto file = Open(root, "remote/dir/file");
  EXPECT_TRUE(ReadText(file) == "far");
  const auto says = [&](const char* path) {
    return EpitaphOf(Open(root, path, fio::Flags::kProtocolService).client_end().channel());
  };
  EXPECT_STATUS(says("svc/both"), ZX_ERR_STOP);
  EXPECT_STATUS(says("svc/only"), ZX_ERR_ASYNC);
  EXPECT_STATUS(says("remote/both"), ZX_ERR_NEXT);
  auto node =
      Open<fio::Node>(root, "svc/both", fio::Flags::kProtocolNode | fio::Flags::kPermGetAttributes);
  EXPECT_TRUE(node->GetAttributes(fio::NodeAttributesQuery::kProtocols)
                  ->value()
                  ->immutable_attributes.protocols() == fio::NodeProtocolKinds::kConnector);
}

TEST(vfs_lazy_directories_ask_each_time) {
  struct Growing : vfs::LazyDir {
    void GetContents(LazyEntryVector* entries) const override {
      for (uint64_t id = count; id > 0; id--) {
        entries->push_back({id, std::to_string(id), S_IFREG});
      }
    }
    zx_status_t GetFile(Node** node, uint64_t, std::string) const override {
      return *node = file.get(), ZX_OK;
    }

    std::atomic<uint64_t> count = 1;
    std::unique_ptr<Node> file = FileOf("x");
  };
  Served served;
  const auto lazy = std::make_shared<Growing>();
  served.root.AddSharedEntry("lazy", lazy);
  EXPECT_STREQ(Dump(served.Descriptor()).c_str(), "lazy/[1=x]");
  lazy->count = 2;
  EXPECT_STREQ(Dump(served.Descriptor()).c_str(), "lazy/[1=x 2=x]");
}
