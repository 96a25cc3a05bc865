#include "connection.h"

namespace vfs::internal {
namespace {

constexpr std::pair<fio::Flags, Rights> kInheritance[] = {
    {fio::Flags::kPermInheritWrite, fio::kInheritedWritePermissions},
    {fio::Flags::kPermInheritExecute, Rights::kExecute},
};

// Leaves `request.path` as the walk needs it.
zx_status_t ParsePath(OpenRequest& request) {
  std::string_view& path = request.path;
  if (path == "." || path == "/") {
    path = {};
    return ZX_OK;
  }
  if (path.starts_with('/')) {
    path.remove_prefix(1);
  }
  if ((request.ends_with_slash = path.ends_with('/'))) {
    path.remove_suffix(1);
  }
  for (size_t start = 0, end = 0; end != path.npos; start = end + 1) {
    end = path.find('/', start);
    if (!IsValidName(path.substr(start, end - start))) {
      return ZX_ERR_BAD_PATH;
    }
  }
  return ZX_OK;
}

class DirectoryConnection final : public Connection<fio::Directory> {
 public:
  using Connection::Connection;

 private:
  DirectoryVnode& directory() const { return static_cast<DirectoryVnode&>(*node_); }

  fio::Flags Mode() const override { return fio::Flags::kProtocolDirectory; }

  fio::wire::Representation Represent(fidl::AnyArena& arena, MaybeAttributes attributes) override {
    return fio::wire::Representation::WithDirectory(
        arena, Info(fio::wire::DirectoryInfo::Builder(arena), attributes));
  }

  void Open(OpenRequestView view, OpenCompleter::Sync&) override {
    OpenRequest request = {root_, view->path.get(), view->flags, view->options,
                           std::move(view->object)};
    request.may_create = HasAll(rights_, Rights::kModifyDirectory);
    if (const zx_status_t status = ParsePath(request)) {
      return request.Refuse(status);
    }
    if (request.flags & fio::Flags::kFileTruncate &&
        !(request.flags & fio::Flags::kPermWriteBytes)) {
      return request.Refuse(ZX_ERR_INVALID_ARGS);
    }
    if (!HasAll(rights_, RightsIn(request.flags))) {
      return request.Refuse(ZX_ERR_ACCESS_DENIED);
    }
    for (const auto& [flag, inherited] : kInheritance) {
      if (!HasAll(rights_, inherited)) {
        request.flags -= flag;
      }
    }
    node_->Open(request);
  }

  // Each record is an id of eight bytes, the name's size, the type, and the name.
  void ReadDirents(ReadDirentsRequestView request, ReadDirentsCompleter::Sync& completer) override {
    if (const zx_status_t status = Need(Rights::kEnumerate)) {
      return completer.Reply(status, {});
    }
    std::vector<uint8_t> records;
    bool fits = true;
    const auto add = [&](DirectoryVnode::Entry entry) {
      const size_t size = sizeof(fio::kInoUnknown) + 2 + entry.name.size();
      if ((fits = records.size() + size <= std::min(request->max_bytes, fio::kMaxBuf))) {
        records.insert(records.end(), sizeof(fio::kInoUnknown), 0xff);
        records.push_back(static_cast<uint8_t>(entry.name.size()));
        records.push_back(uint8_t{entry.type});
        records.insert(records.end(), entry.name.begin(), entry.name.end());
        next_position_ = entry.position + 1;
      }
      return fits;
    };
    if (next_position_ > 0 || add({0, ".", fio::DirentType::kDirectory})) {
      directory().List(next_position_, add);
    }
    completer.Reply(records.empty() && !fits ? ZX_ERR_BUFFER_TOO_SMALL : ZX_OK,
                    fidl::VectorView<uint8_t>::FromExternal(records));
  }

  void Rewind(RewindCompleter::Sync& completer) override {
    next_position_ = 0;
    completer.Reply(ZX_OK);
  }

  void Watch(WatchRequestView request, WatchCompleter::Sync& completer) override {
    const zx_status_t status = request->options ? ZX_ERR_INVALID_ARGS : Need(Rights::kEnumerate);
    completer.Reply(status != ZX_OK
                        ? status
                        : directory().Watch(request->mask, request->watcher.TakeChannel()));
  }

  zx_status_t Immutable() const { return Unsupported(Rights::kModifyDirectory); }

  void GetToken(GetTokenCompleter::Sync& completer) override { completer.Reply(Immutable(), {}); }
  void Link(LinkRequestView, LinkCompleter::Sync& completer) override {
    completer.Reply(Immutable());
  }
  void Unlink(UnlinkRequestView, UnlinkCompleter::Sync& completer) override {
    completer.ReplyError(Immutable());
  }
  void Rename(RenameRequestView, RenameCompleter::Sync& completer) override {
    completer.ReplyError(Immutable());
  }
  void CreateSymlink(CreateSymlinkRequestView, CreateSymlinkCompleter::Sync& completer) override {
    completer.ReplyError(Immutable());
  }
  void AdvisoryLock(AdvisoryLockRequestView, AdvisoryLockCompleter::Sync& completer) override {
    completer.ReplyError(ZX_ERR_NOT_SUPPORTED);
  }

  // "." has position 0.
  uint64_t next_position_ = 0;
};

}  // namespace

void DirectoryVnode::Connect(OpenRequest& request) {
  Rights rights = RightsIn(request.flags);
  for (const auto& [flag, inherited] : kInheritance) {
    if (request.flags & flag) {
      rights |= inherited;
    }
  }
  DirectoryConnection::Start(
      std::make_shared<DirectoryConnection>(shared_from_this(), request, rights), request);
}

}  // namespace vfs::internal
