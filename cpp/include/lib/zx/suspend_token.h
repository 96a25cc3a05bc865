// <lib/zx/suspend_token.h>: keeps a task suspended while it is held.

#pragma once

#include <lib/zx/handle.h>

namespace zx {

class suspend_token final : public object<suspend_token> {
 public:
  static constexpr zx_obj_type_t TYPE = ZX_OBJ_TYPE_SUSPEND_TOKEN;
  using object::object;
};

using unowned_suspend_token = unowned<suspend_token>;

}  // namespace zx
