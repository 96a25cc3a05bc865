// A directory on a loop of its own, and ways to look at it as a client.

#pragma once

#include <dirent.h>
#include <fbl/unique_fd.h>
#include <lib/async-loop/cpp/loop.h>
#include <lib/fdio/fd.h>
#include <lib/vfs/cpp/pseudo_dir.h>
#include <lib/vfs/cpp/vmo_file.h>
#include <zircon/fidl.h>

#include "../support.h"

namespace fio = fuchsia_io;

inline zx::vmo VmoOf(std::string_view text, std::string_view name = "") {
  zx::vmo vmo;
  ASSERT_OK(zx::vmo::create(text.size(), 0, &vmo));
  ASSERT_OK(vmo.write(text.data(), 0, text.size()));
  ASSERT_OK(vmo.set_property(ZX_PROP_NAME, name.data(), name.size()));
  return vmo;
}

inline std::unique_ptr<vfs::VmoFile> FileOf(std::string_view text) {
  return std::make_unique<vfs::VmoFile>(VmoOf(text), text.size());
}

inline vfs::PseudoDir& AddDirectory(vfs::PseudoDir& parent, const char* name) {
  const auto directory = std::make_shared<vfs::PseudoDir>();
  ASSERT_OK(parent.AddSharedEntry(name, directory));
  return *directory;
}

template <typename Protocol = fio::File>
fidl::WireSyncClient<Protocol> Open(fidl::UnownedClientEnd<fio::Directory> parent,
                                    std::string_view path, fio::Flags flags = fio::kPermReadable) {
  auto [client, server] = fidl::Endpoints<Protocol>::Create();
  ASSERT_OK(fidl::WireCall(parent)
                ->Open(fidl::StringView::FromExternal(path), flags, {}, server.TakeChannel())
                .status());
  return fidl::WireSyncClient(std::move(client));
}

// Waits for the channel to close. ZX_ERR_PEER_CLOSED if there is no epitaph.
inline zx_status_t EpitaphOf(const zx::channel& channel) {
  await_signals(channel.get(), ZX_CHANNEL_PEER_CLOSED);
  fidl_epitaph_t epitaph;
  const zx_status_t status =
      channel.read(0, &epitaph, nullptr, sizeof(epitaph), 0, nullptr, nullptr);
  return status == ZX_OK ? epitaph.error : status;
}

// "name=contents" for each file below `path`, and "name/[...]" for each directory, read with POSIX
// calls.
inline std::string Dump(const fbl::unique_fd& parent, const std::string& path = ".") {
  DIR* const stream = fdopendir(openat(parent.get(), path.c_str(), O_RDONLY));
  ASSERT_NONNULL(stream);
  std::string text;
  while (const dirent* const entry = readdir(stream)) {
    const std::string name = entry->d_name;
    if (entry->d_type == DT_REG) {
      char contents[64] = {};
      ASSERT_GE(read(fbl::unique_fd(openat(dirfd(stream), name.c_str(), O_RDONLY)).get(), contents,
                     sizeof(contents) - 1),
                0);
      text += name + '=' + contents + ' ';
    } else if (name != "." && name != "..") {
      text += name + "/[" + Dump(parent, path + '/' + name) + "] ";
    }
  }
  closedir(stream);
  return text.substr(0, text.size() - 1);
}

struct Served {
  Served() { ASSERT_OK(loop.StartThread()); }
  ~Served() { loop.Shutdown(); }

  fidl::ClientEnd<fio::Directory> Connect(fio::Flags flags = fio::kPermReadable |
                                                             fio::kPermWritable) {
    auto [client, server] = fidl::Endpoints<fio::Directory>::Create();
    ASSERT_OK(root.Serve(flags, std::move(server), loop.dispatcher()));
    return std::move(client);
  }

  fbl::unique_fd Descriptor() {
    fbl::unique_fd fd;
    ASSERT_OK(fdio_fd_create(Connect().TakeChannel().release(), fd.reset_and_get_address()));
    return fd;
  }

  async::Loop loop{&kAsyncLoopConfigNeverAttachToThread};
  vfs::PseudoDir root;
};
