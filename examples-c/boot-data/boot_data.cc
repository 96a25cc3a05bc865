#include "boot_data.h"

#include <dirent.h>
#include <fcntl.h>
#include <fidl/fuchsia.debugdata/cpp/wire.h>
#include <lib/async-loop/cpp/loop.h>
#include <lib/fdio/io.h>
#include <lib/syslog/cpp/macros.h>
#include <lib/vfs/cpp/service.h>
#include <lib/vfs/cpp/vmo_file.h>
#include <lib/zbitl/items/debugdata.h>

namespace boot_data {
namespace {

using fuchsia_debugdata::Publisher;

vfs::PseudoDir& DirectoryFor(SinkDirMap& sinks, std::string_view sink, bool is_static) {
  std::unique_ptr<vfs::PseudoDir>& root = sinks[std::string(sink)];
  if (!root) {
    root = std::make_unique<vfs::PseudoDir>();
    for (const char* kind : {"static", "dynamic"}) {
      root->AddEntry(kind, std::make_unique<vfs::PseudoDir>());
    }
  }
  vfs::Node* directory;
  ZX_ASSERT(root->Lookup(is_static ? "static" : "dynamic", &directory) == ZX_OK);
  return static_cast<vfs::PseudoDir&>(*directory);
}

// One bad file is logged, and costs only itself.
void AddFile(vfs::PseudoDir& directory, const std::string& name, zx::vmo vmo) {
  uint64_t size;
  zx_status_t status = vmo.get_prop_content_size(&size);
  if (status == ZX_OK) {
    const auto file = std::make_shared<vfs::VmoFile>(std::move(vmo), size);
    const size_t stem = std::min(name.rfind('.'), name.size());
    status = directory.AddSharedEntry(name, file);
    for (int n = 1; status == ZX_ERR_ALREADY_EXISTS; n++) {
      status =
          directory.AddSharedEntry(std::string(name).insert(stem, '-' + std::to_string(n)), file);
    }
  }
  if (status != ZX_OK) {
    FX_PLOGS(WARNING, status) << "Cannot expose " << name;
  }
}

void AddCopy(vfs::PseudoDir& directory, const std::string& name, std::span<const std::byte> bytes) {
  zx::vmo vmo;
  if (zx::vmo::create(bytes.size(), 0, &vmo) == ZX_OK) {
    vmo.write(bytes.data(), 0, bytes.size());
  }
  AddFile(directory, name, std::move(vmo));
}

// The entries of one type, such as DT_REG, in the directory `path` below `parent`.
zx::result<std::vector<std::string>> List(const fbl::unique_fd& parent, const std::string& path,
                                          unsigned char type) {
  fbl::unique_fd fd(openat(parent.get(), path.c_str(), O_RDONLY | O_DIRECTORY));
  DIR* const stream = fd ? fdopendir(fd.get()) : nullptr;
  if (!stream) {
    return zx::error(errno == ENOENT ? ZX_ERR_NOT_FOUND : ZX_ERR_INVALID_ARGS);
  }
  fd.release();
  std::vector<std::string> names;
  while (const dirent* const entry = readdir(stream)) {
    if (const std::string name = entry->d_name;
        entry->d_type == type && name != "." && name != "..") {
      names.push_back(name);
    }
  }
  closedir(stream);
  return zx::ok(std::move(names));
}

// The file shares its memory with the original, so dynamic data stays up to date.
void AddShared(vfs::PseudoDir& directory, const fbl::unique_fd& parent, const std::string& path,
               const std::string& name) {
  const fbl::unique_fd file(openat(parent.get(), (path + '/' + name).c_str(), O_RDONLY));
  zx::vmo vmo;
  fdio_get_vmo_exact(file.get(), vmo.reset_and_get_address());
  AddFile(directory, name, std::move(vmo));
}

struct Stash : fidl::WireServer<fuchsia_boot::SvcStash> {
  void Store(StoreRequestView request, StoreCompleter::Sync&) override {
    directories.push_back(std::move(request->svc_endpoint));
  }

  std::vector<fidl::ServerEnd<fuchsia_io::Directory>> directories;
};

// Takes the requests that came through one stashed directory.
class Collector : public fidl::WireServer<Publisher> {
 public:
  Collector(size_t directory, SinkDirMap& sinks) : directory_(directory), sinks_(sinks) {}

 private:
  void Publish(PublishRequestView request, PublishCompleter::Sync&) override {
    char suffix[ZX_MAX_NAME_LEN] = {};
    request->data.get_property(ZX_PROP_NAME, suffix, sizeof(suffix));
    const std::string name = std::to_string(directory_) + '-' + std::to_string(requests_++) +
                             (*suffix ? "." : "") + suffix;
    const bool is_static =
        request->vmo_token.wait_one(ZX_EVENTPAIR_PEER_CLOSED, zx::time(), nullptr) == ZX_OK;
    AddFile(DirectoryFor(sinks_, request->data_sink.get(), is_static), name,
            std::move(request->data));
  }

  const size_t directory_;
  size_t requests_ = 0;
  SinkDirMap& sinks_;
};

}  // namespace

zx::result<> ExposeBootDebugdata(const fbl::unique_fd& root, SinkDirMap& sinks) {
  zx::result names = List(root, ".", DT_DIR);
  if (names.is_error()) {
    return names.take_error();
  }
  for (const std::string& sink : *names) {
    for (const bool is_static : {true, false}) {
      const std::string path = sink + (is_static ? "/s" : "/d");
      for (const std::string& name : List(root, path, DT_REG).value_or({})) {
        AddShared(DirectoryFor(sinks, sink, is_static), root, path, name);
      }
    }
  }
  return zx::ok();
}

zx::result<> ExposeLogs(const fbl::unique_fd& logs, vfs::PseudoDir& out) {
  zx::result names = List(logs, ".", DT_REG);
  if (names.is_error()) {
    return names.take_error();
  }
  for (const std::string& name : *names) {
    AddShared(out, logs, ".", name);
  }
  return zx::ok();
}

zx::result<> ExposeDebugDataZbiItem(fidl::ClientEnd<fuchsia_boot::Items> items,
                                    vfs::PseudoDir& logs, SinkDirMap& sinks) {
  const fidl::WireResult reply = fidl::WireCall(items)->Get2(ZBI_TYPE_DEBUGDATA, nullptr);
  if (!reply.ok() || reply->is_error()) {
    return zx::error(reply.ok() ? reply->error_value() : reply.status());
  }
  for (const auto& item : reply->value()->retrieved_items) {
    std::vector<std::byte> payload(item.length);
    zbitl::Debugdata data;
    if (item.payload.read(payload.data(), 0, payload.size()) != ZX_OK ||
        data.Init(payload).is_error()) {
      FX_LOGS(WARNING) << "Skipping a malformed debugdata item";
      continue;
    }
    const std::string name(data.vmo_name());
    AddCopy(DirectoryFor(sinks, data.sink_name(), true), name, data.contents());
    if (!data.log().empty()) {
      AddCopy(logs, std::string(data.sink_name()) + '-' + name + ".log",
              std::as_bytes(std::span(data.log())));
    }
  }
  return zx::ok();
}

SinkDirMap ExtractDebugData(fidl::ServerEnd<fuchsia_boot::SvcStash> stash_end) {
  Stash stash;
  {
    async::Loop loop(&kAsyncLoopConfigNeverAttachToThread);
    fidl::BindServer(loop.dispatcher(), std::move(stash_end), &stash);
    loop.RunUntilIdle();
  }
  SinkDirMap sinks;
  for (size_t i = 0; i < stash.directories.size(); i++) {
    Collector collector(i, sinks);
    async::Loop loop(&kAsyncLoopConfigNeverAttachToThread);
    vfs::PseudoDir svc;
    svc.AddEntry(fidl::DiscoverableProtocolName<Publisher>,
                 std::make_unique<vfs::Service>(collector.bind_handler(loop.dispatcher())));
    svc.Serve(fuchsia_io::kPermReadable, std::move(stash.directories[i]), loop.dispatcher());
    loop.RunUntilIdle();
  }
  return sinks;
}

}  // namespace boot_data
