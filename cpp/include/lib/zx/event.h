// <lib/zx/event.h>: an object that has only signals.

#pragma once

#include <lib/zx/handle.h>

namespace zx {

class event final : public object<event> {
 public:
  static constexpr zx_obj_type_t TYPE = ZX_OBJ_TYPE_EVENT;
  using object::object;

  static zx_status_t create(uint32_t options, event* result) {
    return zx_event_create(options, internal::receive(result));
  }
};

using unowned_event = unowned<event>;

}  // namespace zx
