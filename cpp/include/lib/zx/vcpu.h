// <lib/zx/vcpu.h>: a virtual machine's processor.

#pragma once

#include <lib/zx/guest.h>
#include <lib/zx/handle.h>

namespace zx {

class vcpu final : public object<vcpu> {
 public:
  static constexpr zx_obj_type_t TYPE = ZX_OBJ_TYPE_VCPU;
  using object::object;

  static zx_status_t create(const guest& machine, uint32_t options, zx_gpaddr_t entry,
                            vcpu* result) {
    return zx_vcpu_create(machine.get(), options, entry, internal::receive(result));
  }
  zx_status_t enter(zx_port_packet_t* packet) const { return zx_vcpu_enter(get(), packet); }
  zx_status_t kick() const { return zx_vcpu_kick(get()); }
  zx_status_t interrupt(uint32_t vector) const { return zx_vcpu_interrupt(get(), vector); }
  zx_status_t read_state(uint32_t kind, void* buffer, size_t size) const {
    return zx_vcpu_read_state(get(), kind, buffer, size);
  }
  zx_status_t write_state(uint32_t kind, const void* buffer, size_t size) const {
    return zx_vcpu_write_state(get(), kind, buffer, size);
  }
};

using unowned_vcpu = unowned<vcpu>;

}  // namespace zx
