// PseudoDir, ComposedServiceDir and LazyDir.

#include <lib/vfs/cpp/composed_service_dir.h>
#include <lib/vfs/cpp/lazy_dir.h>
#include <lib/vfs/cpp/pseudo_dir.h>

#include <algorithm>

#include "vnode.h"

namespace vfs {
namespace internal {
namespace {

struct Watcher {
  // Returns false if the client is gone. A message is the event, the name's size and the name.
  bool Tell(fio::WatchEvent event, std::string_view name) const {
    const auto code = static_cast<uint8_t>(event);
    if (!(uint32_t{mask} & 1u << code)) {
      return true;
    }
    const std::string message = std::string{char(code), char(name.size())}.append(name);
    return channel.write(0, message.data(), static_cast<uint32_t>(message.size()), nullptr, 0) ==
           ZX_OK;
  }

  bool IsGone() const { return channel.wait_one(ZX_CHANNEL_PEER_CLOSED, {}, nullptr) == ZX_OK; }

  fio::WatchMask mask;
  zx::channel channel;
};

// No Node is destroyed under the lock, since that runs the program's destructors.
class TableVnode final : public DirectoryVnode {
 public:
  zx_status_t Add(std::string name, const std::shared_ptr<Node>& node) {
    if (!node || !IsValidName(name)) {
      return ZX_ERR_INVALID_ARGS;
    }
    const std::lock_guard guard(lock_);
    const auto [child, is_new] =
        by_name_.try_emplace(std::move(name), Child{++last_position_, node});
    if (!is_new) {
      return ZX_ERR_ALREADY_EXISTS;
    }
    by_position_.emplace(last_position_, Entry{last_position_, child->first, Of(*node)->type()});
    Announce(fio::WatchEvent::kAdded, child->first);
    return ZX_OK;
  }

  std::shared_ptr<Node> Remove(std::string_view name, const Node* expected) {
    const std::lock_guard guard(lock_);
    const auto child = by_name_.find(name);
    if (child == by_name_.end() || (expected && expected != child->second.node.get())) {
      return nullptr;
    }
    Announce(fio::WatchEvent::kRemoved, name);
    by_position_.erase(child->second.position);
    return std::move(by_name_.extract(child).mapped().node);
  }

  Node* Get(std::string_view name) {
    const std::lock_guard guard(lock_);
    const auto child = by_name_.find(name);
    return child == by_name_.end() ? nullptr : child->second.node.get();
  }

  bool IsEmpty() {
    const std::lock_guard guard(lock_);
    return by_name_.empty();
  }

  void SetFallback(fidl::ClientEnd<fio::Directory> fallback) {
    const std::lock_guard guard(lock_);
    ZX_ASSERT_MSG(!fallback_, "the directory has a fallback already");
    fallback_ = std::move(fallback);
  }

 private:
  struct Child {
    uint64_t position;
    std::shared_ptr<Node> node;
  };

  zx::result<std::shared_ptr<Vnode>> Find(std::string_view name) override {
    const std::lock_guard guard(lock_);
    const auto child = by_name_.find(name);
    if (child == by_name_.end()) {
      return zx::error(ZX_ERR_NOT_FOUND);
    }
    return zx::ok(Of(*child->second.node));
  }

  void OpenMissing(OpenRequest& request) override {
    const std::lock_guard guard(lock_);
    fallback_ ? Forward(request, fallback_) : DirectoryVnode::OpenMissing(request);
  }

  void List(uint64_t position, fit::function<bool(Entry)> visit) override {
    const std::lock_guard guard(lock_);
    for (auto next = by_position_.lower_bound(position);
         next != by_position_.end() && visit(next->second); ++next) {
    }
  }

  zx_status_t Watch(fio::WatchMask mask, zx::channel channel) override {
    const std::lock_guard guard(lock_);
    std::erase_if(watchers_, [](const Watcher& watcher) { return watcher.IsGone(); });
    const Watcher& watcher = watchers_.emplace_back(Watcher{mask, std::move(channel)});
    watcher.Tell(fio::WatchEvent::kExisting, ".");
    for (const auto& [position, entry] : by_position_) {
      watcher.Tell(fio::WatchEvent::kExisting, entry.name);
    }
    watcher.Tell(fio::WatchEvent::kIdle, "");
    return ZX_OK;
  }

  void Retire() override {
    decltype(by_name_) children;
    const std::lock_guard guard(lock_);
    Announce(fio::WatchEvent::kDeleted, ".");
    watchers_.clear();
    by_position_.clear();
    children.swap(by_name_);
    fallback_.reset();
  }

  void Announce(fio::WatchEvent event, std::string_view name) {
    std::erase_if(watchers_, [&](const Watcher& watcher) { return !watcher.Tell(event, name); });
  }

  std::mutex lock_;
  std::map<std::string, Child, std::less<>> by_name_;
  // In the order of adding, so that a listing is not upset by changes.
  std::map<uint64_t, Entry> by_position_;
  uint64_t last_position_ = 0;
  std::vector<Watcher> watchers_;
  fidl::ClientEnd<fio::Directory> fallback_;
};

}  // namespace
}  // namespace internal

PseudoDir::PseudoDir() : Node(std::make_shared<internal::TableVnode>()) {}

zx_status_t PseudoDir::AddSharedEntry(std::string name, std::shared_ptr<Node> node) {
  return vnode<internal::TableVnode>().Add(std::move(name), node);
}

zx_status_t PseudoDir::RemoveEntry(const std::string& name, const Node* node) {
  const std::shared_ptr<Node> removed = vnode<internal::TableVnode>().Remove(name, node);
  if (!removed) {
    return ZX_ERR_NOT_FOUND;
  }
  internal::Vnode::Of(*removed)->CloseConnections(false);
  return ZX_OK;
}

zx_status_t PseudoDir::Lookup(std::string_view name, Node** out_node) const {
  Node* const node = vnode<internal::TableVnode>().Get(name);
  if (node && out_node) {
    *out_node = node;
  }
  return node ? ZX_OK : ZX_ERR_NOT_FOUND;
}

bool PseudoDir::IsEmpty() const { return vnode<internal::TableVnode>().IsEmpty(); }

ComposedServiceDir::ComposedServiceDir() : Node(std::make_shared<internal::TableVnode>()) {}

void ComposedServiceDir::AddService(const std::string& name, std::unique_ptr<Service> service) {
  const zx_status_t status = vnode<internal::TableVnode>().Add(name, std::move(service));
  ZX_ASSERT_MSG(status == ZX_OK, "cannot add %s: %s", name.c_str(), zx_status_get_string(status));
}

void ComposedServiceDir::SetFallback(fidl::ClientEnd<fuchsia_io::Directory> fallback) {
  vnode<internal::TableVnode>().SetFallback(std::move(fallback));
}

class LazyDir::Listing final : public internal::DirectoryVnode {
 public:
  explicit Listing(LazyDir* owner) : owner_(owner) {}

 private:
  LazyEntryVector Entries() const {
    LazyEntryVector entries;
    if (const LazyDir* const owner = owner_) {
      owner->GetContents(&entries);
    }
    std::erase_if(entries,
                  [](const LazyEntry& entry) { return !internal::IsValidName(entry.name); });
    return entries;
  }

  zx::result<std::shared_ptr<Vnode>> Find(std::string_view name) override {
    for (LazyEntry& entry : Entries()) {
      if (const LazyDir* const owner = owner_; owner && entry.name == name) {
        Node* node = nullptr;
        const zx_status_t status = owner->GetFile(&node, entry.id, std::move(entry.name));
        if (status != ZX_OK || !node) {
          return zx::error(status != ZX_OK ? status : ZX_ERR_NOT_FOUND);
        }
        return zx::ok(Of(*node));
      }
    }
    return zx::error(ZX_ERR_NOT_FOUND);
  }

  void List(uint64_t position, fit::function<bool(Entry)> visit) override {
    LazyEntryVector entries = Entries();
    std::stable_sort(entries.begin(), entries.end());
    for (const auto& [id, name, mode] : entries) {
      // Past ".", which has position 0, and with room for a position after it.
      const uint64_t place = std::min(id, UINT64_MAX - 2) + 1;
      if (place >= position &&
          !visit({place, name, fuchsia_io::DirentType(static_cast<uint8_t>(mode >> 12))})) {
        break;
      }
    }
  }

  void Retire() override { owner_ = nullptr; }

  std::atomic<LazyDir*> owner_;
};

LazyDir::LazyDir() : Node(std::make_shared<Listing>(this)) {}

}  // namespace vfs
