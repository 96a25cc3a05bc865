// <lib/zx/process.h>: a process.

#pragma once

#include <lib/zx/handle.h>
#include <lib/zx/task.h>
#include <lib/zx/vmar.h>
#include <lib/zx/vmo.h>
#include <zircon/process.h>

namespace zx {

class process final : public task<process> {
 public:
  static constexpr zx_obj_type_t TYPE = ZX_OBJ_TYPE_PROCESS;
  using task::task;

  static unowned<process> self() { return unowned<process>(zx_process_self()); }

  static zx_status_t create(const object<job>& parent, const char* name, uint32_t name_size,
                            uint32_t options, process* result, vmar* root) {
    return zx_process_create(parent.get(), name, name_size, options, internal::receive(result),
                             internal::receive(root));
  }
  zx_status_t start(const object<thread>& first, uintptr_t entry, uintptr_t stack, handle arg1,
                    uintptr_t arg2) const {
    return zx_process_start(get(), first.get(), entry, stack, arg1.release(), arg2);
  }
  zx_status_t read_memory(uintptr_t address, void* buffer, size_t size, size_t* actual) const {
    return zx_process_read_memory(get(), address, buffer, size, actual);
  }
  zx_status_t write_memory(uintptr_t address, const void* buffer, size_t size,
                           size_t* actual) const {
    return zx_process_write_memory(get(), address, buffer, size, actual);
  }
};

using unowned_process = unowned<process>;

}  // namespace zx
