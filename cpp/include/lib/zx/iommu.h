// <lib/zx/iommu.h>: a memory management unit for devices.

#pragma once

#include <lib/zx/handle.h>
#include <lib/zx/resource.h>

namespace zx {

class iommu final : public object<iommu> {
 public:
  static constexpr zx_obj_type_t TYPE = ZX_OBJ_TYPE_IOMMU;
  using object::object;

  static zx_status_t create(const resource& authority, uint32_t type, const void* description,
                            size_t size, iommu* result) {
    return zx_iommu_create(authority.get(), type, description, size, internal::receive(result));
  }
};

using unowned_iommu = unowned<iommu>;

}  // namespace zx
