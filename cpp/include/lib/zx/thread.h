// <lib/zx/thread.h>: a thread.

#pragma once

#include <lib/zx/handle.h>
#include <lib/zx/task.h>
#include <zircon/process.h>
#include <zircon/syscalls/exception.h>

namespace zx {

class thread final : public task<thread> {
 public:
  static constexpr zx_obj_type_t TYPE = ZX_OBJ_TYPE_THREAD;
  using task::task;

  static unowned<thread> self() { return unowned<thread>(zx_thread_self()); }

  static zx_status_t create(const object<process>& parent, const char* name, uint32_t name_size,
                            uint32_t options, thread* result) {
    return zx_thread_create(parent.get(), name, name_size, options, internal::receive(result));
  }
  zx_status_t start(uintptr_t entry, uintptr_t stack, uintptr_t arg1, uintptr_t arg2) const {
    return zx_thread_start(get(), entry, stack, arg1, arg2);
  }
  zx_status_t start(uintptr_t entry, uintptr_t stack, uintptr_t arg1, uintptr_t arg2,
                    uintptr_t thread_pointer, uintptr_t abi_register) const {
    return zx_thread_start_regs(get(), entry, stack, arg1, arg2, thread_pointer, abi_register);
  }
  zx_status_t start(void (*entry)(uintptr_t, uintptr_t), void* stack, uintptr_t arg1,
                    uintptr_t arg2) const {
    return start(reinterpret_cast<uintptr_t>(entry), reinterpret_cast<uintptr_t>(stack), arg1,
                 arg2);
  }
  zx_status_t read_state(uint32_t kind, void* buffer, size_t size) const {
    return zx_thread_read_state(get(), kind, buffer, size);
  }
  zx_status_t write_state(uint32_t kind, const void* buffer, size_t size) const {
    return zx_thread_write_state(get(), kind, buffer, size);
  }
  static zx_status_t raise_exception(uint32_t options, zx_excp_type_t type,
                                     const zx_exception_context_t* context) {
    return zx_thread_raise_exception(options, type, context);
  }
};

using unowned_thread = unowned<thread>;

}  // namespace zx
