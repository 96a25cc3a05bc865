// <lib/vfs/cpp/remote_dir.h>: an entry that passes whatever is opened in it on to another server.

#pragma once

#include <lib/vfs/cpp/node.h>

namespace vfs {

class RemoteDir final : public Node {
 public:
  explicit RemoteDir(fidl::ClientEnd<fuchsia_io::Directory> remote);
  explicit RemoteDir(zx::channel remote)
      : RemoteDir(fidl::ClientEnd<fuchsia_io::Directory>(std::move(remote))) {}
};

}  // namespace vfs
