// <lib/zx/interrupt.h>: an interrupt, real or virtual.

#pragma once

#include <lib/zx/handle.h>
#include <lib/zx/port.h>
#include <lib/zx/resource.h>

namespace zx {

class interrupt final : public object<interrupt> {
 public:
  static constexpr zx_obj_type_t TYPE = ZX_OBJ_TYPE_INTERRUPT;
  using object::object;

  static zx_status_t create(const resource& authority, uint32_t vector, uint32_t options,
                            interrupt* result) {
    return zx_interrupt_create(authority.get(), vector, options, internal::receive(result));
  }
  template <zx_clock_t Timeline>
  zx_status_t wait(basic_time<Timeline>* timestamp) const {
    return zx_interrupt_wait(get(), timestamp ? timestamp->get_address() : nullptr);
  }
  zx_status_t wait(std::nullptr_t) const { return zx_interrupt_wait(get(), nullptr); }
  template <zx_clock_t Timeline = ZX_CLOCK_BOOT>
  zx_status_t trigger(uint32_t options, basic_time<Timeline> timestamp) const {
    return zx_interrupt_trigger(get(), options, timestamp.get());
  }
  zx_status_t bind(const port& destination, uint64_t key, uint32_t options) const {
    return zx_interrupt_bind(get(), destination.get(), key, options);
  }
  zx_status_t ack() const { return zx_interrupt_ack(get()); }
  zx_status_t destroy() const { return zx_interrupt_destroy(get()); }
};

using unowned_interrupt = unowned<interrupt>;

}  // namespace zx
