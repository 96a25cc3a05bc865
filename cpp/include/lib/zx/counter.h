// <lib/zx/counter.h>: a shared integer that signals its sign.

#pragma once

#include <lib/zx/handle.h>

namespace zx {

class counter final : public object<counter> {
 public:
  static constexpr zx_obj_type_t TYPE = ZX_OBJ_TYPE_COUNTER;
  using object::object;

  static zx_status_t create(uint32_t options, counter* result) {
    return zx_counter_create(options, internal::receive(result));
  }
  zx_status_t add(int64_t amount) const { return zx_counter_add(get(), amount); }
  zx_status_t read(int64_t* value) const { return zx_counter_read(get(), value); }
  zx_status_t write(int64_t value) const { return zx_counter_write(get(), value); }
};

using unowned_counter = unowned<counter>;

}  // namespace zx
