// What every connection answers, whether it speaks Node, Directory or File.

#pragma once

#include <sys/stat.h>

#include "vnode.h"

namespace vfs::internal {

template <typename Protocol>
class Connection : public fidl::WireServer<Protocol> {
  using Server = fidl::WireServer<Protocol>;

 public:
  Connection(std::shared_ptr<Vnode> node, const OpenRequest& request, Rights rights)
      : node_(std::move(node)), root_(request.root), rights_(rights) {}
  ~Connection() override {
    node_->Forget(this);
    root_->Forget(this);
  }

  // From here on the binding owns the connection.
  static void Start(std::shared_ptr<Connection> self, OpenRequest& request) {
    fidl::ServerEnd<Protocol> end(std::move(request.channel));
    if (request.flags & fio::Flags::kFlagSendRepresentation) {
      fidl::Arena arena;
      std::optional<fio::wire::NodeAttributes2> attributes;
      if (request.options.has_attributes() && request.options.attributes()) {
        attributes = self->Attributes(arena, request.options.attributes());
      }
      std::ignore = fidl::WireSendEvent(end)->OnRepresentation(self->Represent(arena, attributes));
    }
    const std::lock_guard guard(self->binding_lock_);
    self->binding_ = fidl::BindServer(self->root_->dispatcher(), std::move(end), self);
    for (Vnode* const keeper : {self->node_.get(), self->root_.get()}) {
      keeper->Remember(self.get(), [binding = *self->binding_]() mutable { binding.Unbind(); });
    }
  }

 protected:
  using MaybeAttributes = std::optional<fio::wire::NodeAttributes2>;

  // The flags that would open a connection like this one, apart from its rights.
  virtual fio::Flags Mode() const = 0;
  virtual fio::wire::Representation Represent(fidl::AnyArena& arena,
                                              MaybeAttributes attributes) = 0;
  virtual uint64_t Size() const { return node_->size(); }
  virtual zx_status_t SetAppending(bool) { return ZX_ERR_NOT_SUPPORTED; }
  virtual zx_status_t Finish() { return ZX_OK; }

  static auto Info(auto builder, MaybeAttributes attributes) {
    if (attributes) {
      builder.attributes(*attributes);
    }
    return builder.Build();
  }

  // A connection that lacks a right says ZX_ERR_BAD_HANDLE, as a descriptor says EBADF.
  zx_status_t Need(Rights needed) const {
    return HasAll(rights_, needed) ? ZX_OK : ZX_ERR_BAD_HANDLE;
  }
  // For what no node here can do.
  zx_status_t Unsupported(Rights needed) const {
    return HasAll(rights_, needed) ? ZX_ERR_NOT_SUPPORTED : ZX_ERR_BAD_HANDLE;
  }

  const std::shared_ptr<Vnode> node_;
  const std::shared_ptr<Vnode> root_;
  const Rights rights_;

 private:
  fio::Flags AllFlags() const { return Mode() | fio::Flags(uint64_t{rights_}); }

  fio::wire::NodeAttributes2 Attributes(fidl::AnyArena& arena,
                                        fio::NodeAttributesQuery query) const {
    using Query = fio::NodeAttributesQuery;
    using Kinds = fio::NodeProtocolKinds;
    const fio::DirentType type = node_->type();
    auto fixed = fio::wire::ImmutableNodeAttributes::Builder(arena);
    if (query & Query::kProtocols) {
      fixed.protocols(type == fio::DirentType::kDirectory ? Kinds::kDirectory
                      : type == fio::DirentType::kFile    ? Kinds::kFile
                                                          : Kinds::kConnector);
    }
    if (query & Query::kAbilities) {
      fixed.abilities(node_->abilities());
    }
    if (query & Query::kContentSize) {
      fixed.content_size(Size());
    }
    if (query & Query::kStorageSize) {
      fixed.storage_size(Size());
    }
    if (query & Query::kLinkCount) {
      fixed.link_count(1);
    }
    return {{}, fixed.Build()};
  }

  void Clone(typename Server::CloneRequestView request,
             typename Server::CloneCompleter::Sync&) final {
    OpenRequest again = {root_, {}, AllFlags(), {}, request->request.TakeChannel()};
    node_->Open(again);
  }

  void Close(typename Server::CloseCompleter::Sync& completer) final {
    completer.Reply(zx::make_result(Finish()));
    const std::lock_guard guard(binding_lock_);
    binding_->Unbind();
  }

  void Query(typename Server::QueryCompleter::Sync& completer) final {
    std::string name = fidl::DiscoverableProtocolName<Protocol>;
    completer.Reply(fidl::VectorView<uint8_t>::FromExternal(reinterpret_cast<uint8_t*>(name.data()),
                                                            name.size()));
  }

  void GetAttributes(typename Server::GetAttributesRequestView request,
                     typename Server::GetAttributesCompleter::Sync& completer) final {
    if (const zx_status_t status = Need(Rights::kGetAttributes)) {
      return completer.ReplyError(status);
    }
    fidl::Arena arena;
    const auto [changeable, fixed] = Attributes(arena, request->query);
    completer.ReplySuccess(changeable, fixed);
  }

  void GetFlags(typename Server::GetFlagsCompleter::Sync& completer) final {
    completer.ReplySuccess(AllFlags());
  }

  void SetFlags(typename Server::SetFlagsRequestView request,
                typename Server::SetFlagsCompleter::Sync& completer) final {
    const bool is_valid = !(request->flags - fio::Flags::kFileAppend);
    completer.Reply(
        zx::make_result(is_valid ? SetAppending(bool(request->flags)) : ZX_ERR_INVALID_ARGS));
  }

  void Sync(typename Server::SyncCompleter::Sync& completer) final { completer.ReplySuccess(); }

  void DeprecatedGetAttr(typename Server::DeprecatedGetAttrCompleter::Sync& completer) final {
    const Rights can = node_->abilities();
    uint32_t mode = uint32_t{uint8_t{node_->type()}} << 12;
    mode |= can & (Rights::kReadBytes | Rights::kEnumerate) ? S_IRUSR : 0;
    mode |= can & Rights::kWriteBytes ? S_IWUSR : 0;
    mode |= can & Rights::kTraverse ? S_IXUSR : 0;
    completer.Reply(ZX_OK, {mode, fio::kInoUnknown, Size(), Size(), 1, 0, 0});
  }

  void DeprecatedGetFlags(typename Server::DeprecatedGetFlagsCompleter::Sync& completer) final {
    using Old = fio::OpenFlags;
    Old flags;
    flags |= rights_ & Rights::kReadBytes ? Old::kRightReadable : Old();
    flags |= rights_ & Rights::kWriteBytes ? Old::kRightWritable : Old();
    flags |= rights_ & Rights::kExecute ? Old::kRightExecutable : Old();
    flags |= Mode() & fio::Flags::kFileAppend ? Old::kAppend : Old();
    flags |= Mode() & fio::Flags::kProtocolNode ? Old::kNodeReference : Old();
    completer.Reply(ZX_OK, flags);
  }

  void DeprecatedSetFlags(typename Server::DeprecatedSetFlagsRequestView request,
                          typename Server::DeprecatedSetFlagsCompleter::Sync& completer) final {
    completer.Reply(SetAppending(bool(request->flags & fio::OpenFlags::kAppend)));
  }

  void DeprecatedSetAttr(typename Server::DeprecatedSetAttrRequestView,
                         typename Server::DeprecatedSetAttrCompleter::Sync& completer) final {
    completer.Reply(Unsupported(Rights::kUpdateAttributes));
  }
  void UpdateAttributes(typename Server::UpdateAttributesRequestView,
                        typename Server::UpdateAttributesCompleter::Sync& completer) final {
    completer.ReplyError(Unsupported(Rights::kUpdateAttributes));
  }
  void QueryFilesystem(typename Server::QueryFilesystemCompleter::Sync& completer) final {
    completer.Reply(ZX_ERR_NOT_SUPPORTED, nullptr);
  }
  void ListExtendedAttributes(typename Server::ListExtendedAttributesRequestView request,
                              typename Server::ListExtendedAttributesCompleter::Sync&) final {
    request->iterator.Close(ZX_ERR_NOT_SUPPORTED);
  }
  void GetExtendedAttribute(typename Server::GetExtendedAttributeRequestView,
                            typename Server::GetExtendedAttributeCompleter::Sync& completer) final {
    completer.ReplyError(ZX_ERR_NOT_SUPPORTED);
  }
  void SetExtendedAttribute(typename Server::SetExtendedAttributeRequestView,
                            typename Server::SetExtendedAttributeCompleter::Sync& completer) final {
    completer.ReplyError(ZX_ERR_NOT_SUPPORTED);
  }
  void RemoveExtendedAttribute(
      typename Server::RemoveExtendedAttributeRequestView,
      typename Server::RemoveExtendedAttributeCompleter::Sync& completer) final {
    completer.ReplyError(ZX_ERR_NOT_SUPPORTED);
  }
  void handle_unknown_method(fidl::UnknownMethodMetadata<Protocol>,
                             fidl::UnknownMethodCompleter::Sync&) final {}

  // The dispatcher may bring a Close before Start() has stored the binding.
  std::mutex binding_lock_;
  std::optional<fidl::ServerBindingRef<Protocol>> binding_;
};

}  // namespace vfs::internal
