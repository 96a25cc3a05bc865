// <fbl/ref_counted_upgradeable.h>: references made from a plain pointer to an object that may be
// dying.

#pragma once

#include <fbl/ref_counted.h>
#include <fbl/ref_ptr.h>

namespace fbl {

template <typename T, bool Validate = ZX_DEBUG_ASSERT_IMPLEMENTED>
class RefCountedUpgradeable : public RefCounted<T, Validate> {
 public:
  [[nodiscard]] bool AddRefMaybeInDestructor() const {
    int seen = this->references_.load();
    while (seen > 0 && !this->references_.compare_exchange_weak(seen, seen + 1)) {
    }
    return seen > 0;
  }
};

// Null if the last reference has gone. The object's destructor must wait for `lock`.
template <typename T, typename Lock>
RefPtr<T> MakeRefPtrUpgradeFromRaw(T* object, [[maybe_unused]] const Lock& lock)
    __TA_REQUIRES(lock) {
  return ImportFromRawPtr(object->AddRefMaybeInDestructor() ? object : nullptr);
}

}  // namespace fbl
