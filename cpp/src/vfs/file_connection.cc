#include "connection.h"

namespace vfs::internal {
namespace {

constexpr Rights kByteRights = Rights::kReadBytes | Rights::kWriteBytes | Rights::kExecute;

class FileConnection final : public Connection<fio::File> {
 public:
  FileConnection(std::shared_ptr<Vnode> node, const OpenRequest& request, Rights rights,
                 std::unique_ptr<Contents> contents)
      : Connection(std::move(node), request, rights),
        contents_(std::move(contents)),
        appends_(request.flags & fio::Flags::kFileAppend) {}
  ~FileConnection() override { Finish(); }

 private:
  fio::Flags Mode() const override {
    return fio::Flags::kProtocolFile | (appends_ ? fio::Flags::kFileAppend : fio::Flags());
  }
  uint64_t Size() const override { return contents_->size(); }
  zx_status_t SetAppending(bool appends) override {
    appends_ = appends;
    return ZX_OK;
  }
  zx_status_t Finish() override {
    return contents_ ? std::exchange(contents_, nullptr)->Close() : ZX_OK;
  }

  fio::wire::FileInfo FileInfo(fidl::AnyArena& arena, MaybeAttributes attributes) const {
    auto builder = fio::wire::FileInfo::Builder(arena);
    builder.is_append(appends_);
    return Info(std::move(builder), attributes);
  }

  fio::wire::Representation Represent(fidl::AnyArena& arena, MaybeAttributes attributes) override {
    return fio::wire::Representation::WithFile(arena, FileInfo(arena, attributes));
  }

  void Describe(DescribeCompleter::Sync& completer) override {
    fidl::Arena arena;
    completer.Reply(FileInfo(arena, {}));
  }

  // These reply, and return how many bytes they moved.
  size_t ReadInto(auto& completer, uint64_t offset, uint64_t count) {
    uint8_t buffer[fio::kMaxTransferSize];
    const zx_status_t status =
        count > sizeof(buffer) ? ZX_ERR_OUT_OF_RANGE : Need(Rights::kReadBytes);
    const zx::result<size_t> read =
        status == ZX_OK ? contents_->Read(offset, {buffer, count}) : zx::error(status);
    read.is_ok() ? completer.ReplySuccess(fidl::VectorView<uint8_t>::FromExternal(buffer, *read))
                 : completer.ReplyError(read.error_value());
    return read.value_or(0);
  }

  size_t WriteFrom(auto& completer, uint64_t offset, fidl::VectorView<uint8_t> data) {
    zx::result<size_t> written = zx::make_result(Need(Rights::kWriteBytes), size_t{0});
    if (written.is_ok() && !data.empty()) {
      written = contents_->Write(offset, {data.begin(), data.end()});
    }
    written.is_ok() ? completer.ReplySuccess(*written)
                    : completer.ReplyError(written.error_value());
    return written.value_or(0);
  }

  void Read(ReadRequestView request, ReadCompleter::Sync& completer) override {
    offset_ += ReadInto(completer, offset_, request->count);
  }
  void ReadAt(ReadAtRequestView request, ReadAtCompleter::Sync& completer) override {
    ReadInto(completer, request->offset, request->count);
  }
  void Write(WriteRequestView request, WriteCompleter::Sync& completer) override {
    if (appends_) {
      offset_ = contents_->append_offset();
    }
    offset_ += WriteFrom(completer, offset_, request->data);
  }
  void WriteAt(WriteAtRequestView request, WriteAtCompleter::Sync& completer) override {
    WriteFrom(completer, request->offset, request->data);
  }

  void Seek(SeekRequestView request, SeekCompleter::Sync& completer) override {
    const uint64_t base = request->origin == fio::SeekOrigin::kStart     ? 0
                          : request->origin == fio::SeekOrigin::kCurrent ? offset_
                                                                         : Size();
    int64_t target;
    if (add_overflow(base, request->offset, &target) || target < 0) {
      return completer.ReplyError(ZX_ERR_INVALID_ARGS);
    }
    completer.ReplySuccess(offset_ = target);
  }

  void Resize(ResizeRequestView request, ResizeCompleter::Sync& completer) override {
    const zx_status_t status = Need(Rights::kWriteBytes);
    completer.Reply(zx::make_result(status != ZX_OK ? status : contents_->Resize(request->length)));
  }

  void GetBackingMemory(GetBackingMemoryRequestView request,
                        GetBackingMemoryCompleter::Sync& completer) override {
    using Vmo = fio::VmoFlags;
    const Vmo flags = request->flags;
    if (HasAll(flags, Vmo::kPrivateClone | Vmo::kSharedBuffer)) {
      return completer.ReplyError(ZX_ERR_INVALID_ARGS);
    }
    const bool writes_through = flags & Vmo::kWrite && !(flags & Vmo::kPrivateClone);
    if (Need(Rights::kReadBytes) || flags & Vmo::kExecute ||
        (writes_through && (appends_ || Need(Rights::kWriteBytes)))) {
      return completer.ReplyError(ZX_ERR_ACCESS_DENIED);
    }
    zx::result memory = contents_->GetMemory(flags);
    memory.is_ok() ? completer.ReplySuccess(std::move(*memory))
                   : completer.ReplyError(memory.error_value());
  }

  void Allocate(AllocateRequestView, AllocateCompleter::Sync& completer) override {
    completer.ReplyError(ZX_ERR_NOT_SUPPORTED);
  }
  void EnableVerity(EnableVerityRequestView, EnableVerityCompleter::Sync& completer) override {
    completer.ReplyError(ZX_ERR_NOT_SUPPORTED);
  }
  void LinkInto(LinkIntoRequestView, LinkIntoCompleter::Sync& completer) override {
    completer.ReplyError(ZX_ERR_NOT_SUPPORTED);
  }
  void AdvisoryLock(AdvisoryLockRequestView, AdvisoryLockCompleter::Sync& completer) override {
    completer.ReplyError(ZX_ERR_NOT_SUPPORTED);
  }

  std::unique_ptr<Contents> contents_;
  bool appends_;
  uint64_t offset_ = 0;
};

}  // namespace

void FileVnode::Connect(OpenRequest& request) {
  const Rights rights =
      RightsIn(request.flags) & (kByteRights | Rights::kGetAttributes | Rights::kUpdateAttributes);
  if (!HasAll(abilities(), rights & kByteRights)) {
    return request.Refuse(ZX_ERR_ACCESS_DENIED);
  }
  zx::result contents = OpenContents(rights);
  zx_status_t status = contents.status_value();
  if (status == ZX_OK && request.flags & fio::Flags::kFileTruncate) {
    status = contents->Resize(0);
  }
  if (status != ZX_OK) {
    return request.Refuse(status);
  }
  FileConnection::Start(
      std::make_shared<FileConnection>(shared_from_this(), request, rights, std::move(*contents)),
      request);
}

}  // namespace vfs::internal
