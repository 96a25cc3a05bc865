// <lib/zx/bti.h>: a device's access to memory.

#pragma once

#include <lib/zx/handle.h>
#include <lib/zx/iommu.h>
#include <lib/zx/pmt.h>
#include <lib/zx/vmo.h>

namespace zx {

class bti final : public object<bti> {
 public:
  static constexpr zx_obj_type_t TYPE = ZX_OBJ_TYPE_BTI;
  using object::object;

  static zx_status_t create(const iommu& unit, uint32_t options, uint64_t id, bti* result) {
    return zx_bti_create(unit.get(), options, id, internal::receive(result));
  }
  zx_status_t pin(uint32_t options, const vmo& memory, uint64_t offset, uint64_t size,
                  zx_paddr_t* addresses, size_t count, pmt* token) const {
    return zx_bti_pin(get(), options, memory.get(), offset, size, addresses, count,
                      internal::receive(token));
  }
  zx_status_t release_quarantine() const { return zx_bti_release_quarantine(get()); }
};

using unowned_bti = unowned<bti>;

}  // namespace zx
