// <lib/zx/debuglog.h>: the kernel's log.

#pragma once

#include <lib/zx/handle.h>
#include <lib/zx/resource.h>

namespace zx {

class debuglog final : public object<debuglog> {
 public:
  static constexpr zx_obj_type_t TYPE = ZX_OBJ_TYPE_DEBUGLOG;
  using object::object;

  static zx_status_t create(const resource& authority, uint32_t options, debuglog* result) {
    return zx_debuglog_create(authority.get(), options, internal::receive(result));
  }
  zx_status_t read(uint32_t options, void* buffer, size_t size) const {
    return zx_debuglog_read(get(), options, buffer, size);
  }
  zx_status_t write(uint32_t options, const void* buffer, size_t size) const {
    return zx_debuglog_write(get(), options, buffer, size);
  }
};

using unowned_debuglog = unowned<debuglog>;

}  // namespace zx
