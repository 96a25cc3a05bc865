// <fbl/ref_counted.h>: the count that a RefPtr keeps inside its object.

#pragma once

#include <fbl/macros.h>
#include <zircon/assert.h>

#include <atomic>

namespace fbl {

// With `Validate`, the count is checked to be adopted once before any other use.
template <typename T, bool Validate = ZX_DEBUG_ASSERT_IMPLEMENTED>
class RefCounted {
 public:
  constexpr RefCounted() = default;
  DISALLOW_COPY_ASSIGN_AND_MOVE(RefCounted);

  void Adopt() const {
    const int before = references_.exchange(1, std::memory_order_release);
    ZX_ASSERT_MSG(!Validate || before == kNotAdopted, "adopted twice");
  }
  void AddRef() const { Check(references_.fetch_add(1, std::memory_order_relaxed)); }
  // Whether that was the last reference.
  [[nodiscard]] bool Release() const {
    return Check(references_.fetch_sub(1, std::memory_order_acq_rel)) == 1;
  }

  bool IsLastReference() const { return references_.load() == 1; }
  int ref_count_debug() const { return references_.load(std::memory_order_relaxed); }

 private:
  template <typename, bool>
  friend class RefCountedUpgradeable;

  static constexpr int kNotAdopted = -(1 << 30);

  static int Check(int references) {
    ZX_ASSERT_MSG(!Validate || references > 0, "the object is not adopted, or is gone");
    return references;
  }

  mutable std::atomic<int> references_ = kNotAdopted;
};

}  // namespace fbl
