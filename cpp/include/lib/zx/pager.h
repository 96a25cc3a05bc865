// <lib/zx/pager.h>: supplies the pages of VMOs on demand.

#pragma once

#include <lib/zx/handle.h>
#include <lib/zx/port.h>
#include <lib/zx/vmo.h>

namespace zx {

class pager final : public object<pager> {
 public:
  static constexpr zx_obj_type_t TYPE = ZX_OBJ_TYPE_PAGER;
  using object::object;

  static zx_status_t create(uint32_t options, pager* result) {
    return zx_pager_create(options, internal::receive(result));
  }
  zx_status_t create_vmo(uint32_t options, const port& requests, uint64_t key, uint64_t size,
                         vmo* result) const {
    return zx_pager_create_vmo(get(), options, requests.get(), key, size,
                               internal::receive(result));
  }
  zx_status_t detach_vmo(const vmo& paged) const { return zx_pager_detach_vmo(get(), paged.get()); }
  zx_status_t supply_pages(const vmo& paged, uint64_t offset, uint64_t size, const vmo& source,
                           uint64_t source_offset) const {
    return zx_pager_supply_pages(get(), paged.get(), offset, size, source.get(), source_offset);
  }
  zx_status_t op_range(uint32_t op, const vmo& paged, uint64_t offset, uint64_t size,
                       uint64_t data) const {
    return zx_pager_op_range(get(), op, paged.get(), offset, size, data);
  }
};

using unowned_pager = unowned<pager>;

}  // namespace zx
