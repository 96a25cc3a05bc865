// <lib/vfs/cpp/lazy_dir.h>: a directory whose subclass is asked for the entries each time.

#pragma once

#include <lib/vfs/cpp/node.h>

namespace vfs {

// It is served as an entry of a PseudoDir.
class LazyDir : public Node {
 public:
  struct LazyEntry {
    bool operator<(const LazyEntry& other) const { return id < other.id; }

    // Stable, and at least GetStartingId(). Entries are listed in its order.
    uint64_t id;
    std::string name;
    // As in st_mode, such as S_IFREG.
    uint32_t type;
  };
  using LazyEntryVector = std::vector<LazyEntry>;

  LazyDir();

 protected:
  static constexpr uint64_t GetStartingId() { return 1; }

  virtual void GetContents(LazyEntryVector* out_entries) const = 0;
  // The subclass goes on owning the node.
  virtual zx_status_t GetFile(Node** out_node, uint64_t id, std::string name) const = 0;

 private:
  class Listing;
};

}  // namespace vfs
