// <lib/vfs/cpp/pseudo_file.h>: a file whose contents come from one function and go to another.

#pragma once

#include <lib/fit/function.h>
#include <lib/vfs/cpp/node.h>

namespace vfs {

// Each connection reads what `read` gave when it was opened. What it writes is kept apart, and goes
// to `write` when it closes.
class PseudoFile final : public Node {
 public:
  using ReadHandler = fit::function<zx_status_t(std::vector<uint8_t>* output, size_t max_bytes)>;
  using WriteHandler = fit::function<zx_status_t(std::vector<uint8_t> input)>;

  // A missing handler denies that kind of access.
  explicit PseudoFile(size_t max_file_size, ReadHandler read = nullptr,
                      WriteHandler write = nullptr);

  zx_status_t Serve(fuchsia_io::Flags flags, fidl::ServerEnd<fuchsia_io::File> server_end,
                    async_dispatcher_t* dispatcher = nullptr) const {
    return ServeAs(fuchsia_io::Flags::kProtocolFile, flags, server_end.TakeChannel(), dispatcher);
  }
};

}  // namespace vfs
