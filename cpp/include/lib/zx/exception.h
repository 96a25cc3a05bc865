// <lib/zx/exception.h>: a thread's fault, which lasts until the handle is closed.

#pragma once

#include <lib/zx/handle.h>
#include <lib/zx/process.h>
#include <lib/zx/thread.h>

namespace zx {

class exception final : public object<exception> {
 public:
  static constexpr zx_obj_type_t TYPE = ZX_OBJ_TYPE_EXCEPTION;
  using object::object;

  zx_status_t get_thread(thread* result) const {
    return zx_exception_get_thread(get(), internal::receive(result));
  }
  zx_status_t get_process(process* result) const {
    return zx_exception_get_process(get(), internal::receive(result));
  }
};

using unowned_exception = unowned<exception>;

}  // namespace zx
