// <lib/zx/eventpair.h>: two events that can signal each other.

#pragma once

#include <lib/zx/handle.h>

namespace zx {

class eventpair final : public object<eventpair> {
 public:
  static constexpr zx_obj_type_t TYPE = ZX_OBJ_TYPE_EVENTPAIR;
  using object::object;

  static zx_status_t create(uint32_t options, eventpair* end0, eventpair* end1) {
    return zx_eventpair_create(options, internal::receive(end0), internal::receive(end1));
  }
};

using unowned_eventpair = unowned<eventpair>;

}  // namespace zx
