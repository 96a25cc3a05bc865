// <lib/zx/msi.h>: a block of message-signaled interrupts.

#pragma once

#include <lib/zx/handle.h>
#include <lib/zx/interrupt.h>
#include <lib/zx/resource.h>
#include <lib/zx/vmo.h>

namespace zx {

class msi final : public object<msi> {
 public:
  static constexpr zx_obj_type_t TYPE = ZX_OBJ_TYPE_MSI;
  using object::object;

  static zx_status_t allocate(const resource& authority, uint32_t count, msi* result) {
    return zx_msi_allocate(authority.get(), count, internal::receive(result));
  }
  static zx_status_t create(const msi& block, uint32_t options, uint32_t id, const vmo& registers,
                            size_t offset, interrupt* result) {
    return zx_msi_create(block.get(), options, id, registers.get(), offset,
                         internal::receive(result));
  }
};

using unowned_msi = unowned<msi>;

}  // namespace zx
