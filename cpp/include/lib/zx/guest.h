// <lib/zx/guest.h>: a virtual machine.

#pragma once

#include <lib/zx/handle.h>
#include <lib/zx/port.h>
#include <lib/zx/resource.h>
#include <lib/zx/vmar.h>

namespace zx {

class guest final : public object<guest> {
 public:
  static constexpr zx_obj_type_t TYPE = ZX_OBJ_TYPE_GUEST;
  using object::object;

  static zx_status_t create(const resource& authority, uint32_t options, guest* result,
                            vmar* memory) {
    return zx_guest_create(authority.get(), options, internal::receive(result),
                           internal::receive(memory));
  }
  zx_status_t set_trap(uint32_t kind, zx_gpaddr_t address, size_t size, const port& destination,
                       uint64_t key) const {
    return zx_guest_set_trap(get(), kind, address, size, destination.get(), key);
  }
};

using unowned_guest = unowned<guest>;

}  // namespace zx
