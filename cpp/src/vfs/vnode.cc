// Opening: from a request to the node that takes it.

#include "vnode.h"

#include <lib/fidl/epitaph.h>

namespace vfs {

Node::~Node() {
  vnode_->CloseConnections(true);
  vnode_->Retire();
}

zx_status_t Node::ServeAs(fuchsia_io::Flags own, fuchsia_io::Flags flags, zx::channel request,
                          async_dispatcher_t* dispatcher) const {
  if (flags & (fuchsia_io::kMaskKnownProtocols - own)) {
    return ZX_ERR_INVALID_ARGS;
  }
  return vnode_->Serve(flags | own, std::move(request),
                       dispatcher ? dispatcher : async_get_default_dispatcher());
}

namespace internal {
namespace {

// Why `flags` cannot open a node of this type, if they cannot.
zx_status_t CheckProtocol(fio::DirentType type, fio::Flags flags, bool ends_with_slash) {
  using Flags = fio::Flags;
  const Flags own = type == fio::DirentType::kDirectory ? Flags::kProtocolDirectory
                    : type == fio::DirentType::kFile    ? Flags::kProtocolFile
                                                        : Flags::kProtocolService;
  if (ends_with_slash && own != Flags::kProtocolDirectory) {
    return ZX_ERR_NOT_DIR;
  }
  if (flags & Flags::kFileTruncate && own != Flags::kProtocolFile) {
    return ZX_ERR_NOT_FILE;
  }
  const Flags accepted = flags & (fio::kMaskKnownProtocols - Flags::kProtocolNode);
  if (!accepted || accepted & own) {
    return ZX_OK;
  }
  if (accepted & Flags::kProtocolDirectory) {
    return ZX_ERR_NOT_DIR;
  }
  return accepted & Flags::kProtocolFile ? ZX_ERR_NOT_FILE : ZX_ERR_WRONG_TYPE;
}

}  // namespace

bool IsValidName(std::string_view name) {
  return !name.empty() && name.size() <= fio::kMaxNameLength && name != "." && name != ".." &&
         name.find_first_of(std::string_view("/\0", 2)) == name.npos;
}

void OpenRequest::Refuse(zx_status_t reason) {
  status = reason;
  fidl_epitaph_write(channel.get(), reason);
  channel.reset();
}

zx_status_t Vnode::Serve(fio::Flags flags, zx::channel channel, async_dispatcher_t* dispatcher) {
  if (!channel) {
    return ZX_ERR_BAD_HANDLE;
  }
  async_dispatcher_t* earlier = nullptr;
  if (!dispatcher ||
      (!dispatcher_.compare_exchange_strong(earlier, dispatcher) && earlier != dispatcher)) {
    return ZX_ERR_INVALID_ARGS;
  }
  OpenRequest request = {shared_from_this(), {}, flags, {}, std::move(channel)};
  Open(request);
  return request.status;
}

void Vnode::Open(OpenRequest& request) {
  if (!request.path.empty()) {
    return request.Refuse(ZX_ERR_NOT_DIR);
  }
  if (request.flags & fio::Flags::kFlagCreateAsUnnamedTemporary) {
    return request.Refuse(ZX_ERR_NOT_SUPPORTED);
  }
  if (request.flags & fio::Flags::kFlagMustCreate) {
    return request.Refuse(ZX_ERR_ALREADY_EXISTS);
  }
  if (const zx_status_t status = CheckProtocol(type(), request.flags, request.ends_with_slash)) {
    return request.Refuse(status);
  }
  request.flags& fio::Flags::kProtocolNode ? ConnectAsNode(shared_from_this(), request)
                                           : Connect(request);
}

void DirectoryVnode::Open(OpenRequest& request) {
  if (request.path.empty()) {
    return Vnode::Open(request);
  }
  const std::string_view name = request.path.substr(0, request.path.find('/'));
  const zx::result child = Find(name);
  if (child.is_error()) {
    return child.error_value() == ZX_ERR_NOT_FOUND ? OpenMissing(request)
                                                   : request.Refuse(child.error_value());
  }
  request.path.remove_prefix(std::min(name.size() + 1, request.path.size()));
  child->Open(request);
}

void DirectoryVnode::OpenMissing(OpenRequest& request) {
  const bool creates = request.flags & kCreation && request.path.find('/') == request.path.npos;
  request.Refuse(!creates             ? ZX_ERR_NOT_FOUND
                 : request.may_create ? ZX_ERR_NOT_SUPPORTED
                                      : ZX_ERR_ACCESS_DENIED);
}

void Forward(OpenRequest& request, fidl::UnownedClientEnd<fio::Directory> remote) {
  // The other server would judge this by the rights of `remote`.
  if (!request.may_create && request.flags & kCreation) {
    return request.Refuse(ZX_ERR_ACCESS_DENIED);
  }
  std::string path(request.path.empty() ? "." : request.path);
  if (request.ends_with_slash && !request.path.empty()) {
    path += '/';
  }
  // A failure closes the channel, which is all that can still be done for the client.
  std::ignore = fidl::WireCall(remote)->Open(fidl::StringView::FromExternal(path), request.flags,
                                             request.options, std::move(request.channel));
}

void Vnode::Remember(const void* connection, fit::closure close) {
  const std::lock_guard guard(connections_lock_);
  if (is_closed_for_good_) {
    close();
  } else {
    connections_.emplace(connection, std::move(close));
  }
}

void Vnode::Forget(const void* connection) {
  const std::lock_guard guard(connections_lock_);
  connections_.erase(connection);
}

void Vnode::CloseConnections(bool for_good) {
  std::unique_lock guard(connections_lock_);
  is_closed_for_good_ |= for_good;
  const auto open = std::exchange(connections_, {});
  guard.unlock();
  for (const auto& [connection, close] : open) {
    close();
  }
}

}  // namespace internal
}  // namespace vfs
