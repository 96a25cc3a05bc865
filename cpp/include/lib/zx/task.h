// <lib/zx/task.h>: what jobs, processes and threads share.

#pragma once

#include <lib/zx/channel.h>
#include <lib/zx/handle.h>
#include <lib/zx/suspend_token.h>

namespace zx {

template <typename T = void>
class task : public object<T> {
 public:
  using object<T>::object;

  zx_status_t kill() const {
    static_assert(object_traits<T>::supports_kill, "a thread cannot be killed");
    return zx_task_kill(this->get());
  }
  zx_status_t suspend(suspend_token* token) const {
    return zx_task_suspend_token(this->get(), internal::receive(token));
  }
  zx_status_t create_exception_channel(uint32_t options, object<channel>* result) const {
    return zx_task_create_exception_channel(this->get(), options, internal::receive(result));
  }
};

}  // namespace zx
