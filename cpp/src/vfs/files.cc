// VmoFile and PseudoFile.

#include <lib/vfs/cpp/pseudo_file.h>
#include <lib/vfs/cpp/vmo_file.h>

#include <algorithm>

#include "vnode.h"

namespace vfs {
namespace internal {
namespace {

// How many of `count` bytes at `offset` lie before `end`.
size_t Clip(uint64_t offset, size_t count, uint64_t end) {
  return offset < end ? std::min<uint64_t>(count, end - offset) : 0;
}

Rights FileAbilities(bool reads, bool writes) {
  return Rights::kGetAttributes | (reads ? Rights::kReadBytes : Rights()) |
         (writes ? Rights::kWriteBytes : Rights());
}

struct VmoVnode final : FileVnode {
  using Sharing = VmoFile::DefaultSharingMode;

  VmoVnode(zx::vmo vmo, size_t length, bool is_writable, Sharing sharing)
      : vmo(std::move(vmo)), length(length), is_writable(is_writable), sharing(sharing) {}

  Rights abilities() const override { return FileAbilities(true, is_writable); }
  uint64_t size() const override { return length; }
  zx::result<std::unique_ptr<Contents>> OpenContents(Rights) override;

  const zx::vmo vmo;
  const size_t length;
  const bool is_writable;
  const Sharing sharing;
};

class VmoContents final : public Contents {
 public:
  explicit VmoContents(const VmoVnode& file) : file_(file) {}

  uint64_t size() const override { return file_.length; }

  zx::result<size_t> Read(uint64_t offset, std::span<uint8_t> buffer) override {
    size_t count = Clip(offset, buffer.size(), size());
    return zx::make_result(count ? file_.vmo.read(buffer.data(), offset, count) : ZX_OK, count);
  }

  zx::result<size_t> Write(uint64_t offset, std::span<const uint8_t> data) override {
    size_t count = Clip(offset, data.size(), size());
    return zx::make_result(count ? file_.vmo.write(data.data(), offset, count) : ZX_ERR_NO_SPACE,
                           count);
  }

  zx::result<zx::vmo> GetMemory(fio::VmoFlags flags) override {
    using Flags = fio::VmoFlags;
    using Sharing = VmoVnode::Sharing;
    const Sharing sharing = flags & Flags::kPrivateClone   ? Sharing::kCloneCow
                            : flags & Flags::kSharedBuffer ? Sharing::kDuplicate
                                                           : file_.sharing;
    if (sharing == Sharing::kNone) {
      return zx::error(ZX_ERR_NOT_SUPPORTED);
    }
    zx::vmo memory;
    zx_info_handle_basic_t info;
    zx_status_t status =
        sharing == Sharing::kCloneCow
            ? file_.vmo.create_child(ZX_VMO_CHILD_SNAPSHOT_AT_LEAST_ON_WRITE, 0, size(), &memory)
            : file_.vmo.duplicate(ZX_RIGHT_SAME_RIGHTS, &memory);
    if (status == ZX_OK) {
      status = memory.get_info(ZX_INFO_HANDLE_BASIC, &info, sizeof(info), nullptr, nullptr);
    }
    if (status == ZX_OK) {
      const zx_rights_t courtesy = ZX_RIGHTS_BASIC | ZX_RIGHT_MAP | ZX_RIGHT_GET_PROPERTY |
                                   (sharing == Sharing::kCloneCow ? ZX_RIGHT_SET_PROPERTY : 0);
      const zx_rights_t needed =
          (flags & Flags::kRead ? ZX_RIGHT_READ : 0) | (flags & Flags::kWrite ? ZX_RIGHT_WRITE : 0);
      status = HasAll(info.rights, needed)
                   ? memory.replace((info.rights & courtesy) | needed, &memory)
                   : ZX_ERR_ACCESS_DENIED;
    }
    return zx::make_result(status, std::move(memory));
  }

 private:
  // The connection keeps it alive.
  const VmoVnode& file_;
};

zx::result<std::unique_ptr<Contents>> VmoVnode::OpenContents(Rights) {
  return zx::ok(std::make_unique<VmoContents>(*this));
}

struct Handlers {
  size_t max_size;
  PseudoFile::ReadHandler read;
  PseudoFile::WriteHandler write;
};

class BufferedContents final : public Contents {
 public:
  BufferedContents(const std::shared_ptr<Handlers>& handlers, Rights rights,
                   std::vector<uint8_t> output)
      : handlers_(handlers),
        max_size_(handlers->max_size),
        rights_(rights),
        output_(std::move(output)) {}

  uint64_t size() const override {
    return (rights_ & Rights::kReadBytes ? output_ : input_).size();
  }
  uint64_t append_offset() const override { return input_.size(); }

  zx::result<size_t> Read(uint64_t offset, std::span<uint8_t> buffer) override {
    const size_t count = Clip(offset, buffer.size(), output_.size());
    if (count) {
      std::copy_n(&output_[offset], count, buffer.begin());
    }
    return zx::ok(count);
  }

  zx::result<size_t> Write(uint64_t offset, std::span<const uint8_t> data) override {
    const size_t count = Clip(offset, data.size(), max_size_);
    if (!count) {
      return zx::error(ZX_ERR_NO_SPACE);
    }
    input_.resize(std::max(input_.size(), offset + count));
    std::copy_n(data.begin(), count, &input_[offset]);
    return zx::ok(count);
  }

  zx_status_t Resize(uint64_t size) override {
    if (size > max_size_) {
      return ZX_ERR_NO_SPACE;
    }
    input_.resize(size);
    return ZX_OK;
  }

  zx_status_t Close() override {
    if (!(rights_ & Rights::kWriteBytes)) {
      return ZX_OK;
    }
    const auto handlers = handlers_.lock();
    return handlers ? handlers->write(std::move(input_)) : ZX_ERR_BAD_STATE;
  }

 private:
  const std::weak_ptr<Handlers> handlers_;
  const size_t max_size_;
  const Rights rights_;
  const std::vector<uint8_t> output_;
  std::vector<uint8_t> input_;
};

class BufferedVnode final : public FileVnode {
 public:
  explicit BufferedVnode(Handlers handlers)
      : abilities_(FileAbilities(bool(handlers.read), bool(handlers.write))),
        handlers_(std::move(handlers)) {}

 private:
  Rights abilities() const override { return abilities_; }
  void Retire() override { handlers_.Revoke(); }

  zx::result<std::unique_ptr<Contents>> OpenContents(Rights rights) override {
    const auto handlers = handlers_.Get();
    std::vector<uint8_t> output;
    zx_status_t status = handlers ? ZX_OK : ZX_ERR_NOT_FOUND;
    if (handlers && rights & Rights::kReadBytes) {
      status = handlers->read(&output, handlers->max_size);
    }
    if (status != ZX_OK || output.size() > handlers->max_size) {
      return zx::error(status != ZX_OK ? status : ZX_ERR_FILE_BIG);
    }
    return zx::ok(std::make_unique<BufferedContents>(handlers, rights, std::move(output)));
  }

  const Rights abilities_;
  Revocable<Handlers> handlers_;
};

}  // namespace
}  // namespace internal

VmoFile::VmoFile(zx::vmo vmo, size_t length, WriteMode write_mode, DefaultSharingMode sharing)
    : Node(std::make_shared<internal::VmoVnode>(std::move(vmo), length,
                                                write_mode == WriteMode::kWritable, sharing)) {}

zx::unowned_vmo VmoFile::vmo() const { return vnode<internal::VmoVnode>().vmo.borrow(); }

PseudoFile::PseudoFile(size_t max_file_size, ReadHandler read, WriteHandler write)
    : Node(std::make_shared<internal::BufferedVnode>(
          internal::Handlers{max_file_size, std::move(read), std::move(write)})) {}

}  // namespace vfs
