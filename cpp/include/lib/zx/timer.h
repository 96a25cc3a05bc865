// <lib/zx/timer.h>: an object that is signaled at a deadline.

#pragma once

#include <lib/zx/handle.h>

namespace zx {

class timer final : public object<timer> {
 public:
  static constexpr zx_obj_type_t TYPE = ZX_OBJ_TYPE_TIMER;
  using object::object;

  static zx_status_t create(uint32_t options, zx_clock_t timeline, timer* result) {
    return zx_timer_create(options, timeline, internal::receive(result));
  }
  template <zx_clock_t Timeline>
  zx_status_t set(basic_time<Timeline> deadline, duration slack) const {
    return zx_timer_set(get(), deadline.get(), slack.get());
  }
  zx_status_t cancel() const { return zx_timer_cancel(get()); }
};

using unowned_timer = unowned<timer>;

}  // namespace zx
