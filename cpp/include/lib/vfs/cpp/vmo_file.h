// <lib/vfs/cpp/vmo_file.h>: a file of fixed length at the start of a VMO.

#pragma once

#include <lib/vfs/cpp/node.h>
#include <lib/zx/vmo.h>

namespace vfs {

class VmoFile final : public Node {
 public:
  enum class WriteMode : uint8_t { kReadOnly, kWritable };
  // What a client gets that asks for the memory and does not say in which way.
  enum class DefaultSharingMode : uint8_t { kNone, kDuplicate, kCloneCow };

  VmoFile(zx::vmo vmo, size_t length, WriteMode write_mode = WriteMode::kReadOnly,
          DefaultSharingMode sharing = DefaultSharingMode::kDuplicate);

  zx_status_t Serve(fuchsia_io::Flags flags, fidl::ServerEnd<fuchsia_io::File> server_end,
                    async_dispatcher_t* dispatcher = nullptr) const {
    return ServeAs(fuchsia_io::Flags::kProtocolFile, flags, server_end.TakeChannel(), dispatcher);
  }

  zx::unowned_vmo vmo() const;
};

}  // namespace vfs
