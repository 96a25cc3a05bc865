// <lib/zx/job.h>: a group of processes and jobs.

#pragma once

#include <lib/zx/handle.h>
#include <lib/zx/process.h>
#include <lib/zx/task.h>
#include <zircon/process.h>

namespace zx {

class job final : public task<job> {
 public:
  static constexpr zx_obj_type_t TYPE = ZX_OBJ_TYPE_JOB;
  using task::task;

  static unowned<job> default_job() { return unowned<job>(zx_job_default()); }

  static zx_status_t create(const job& parent, uint32_t options, job* result) {
    return zx_job_create(parent.get(), options, internal::receive(result));
  }
  zx_status_t set_policy(uint32_t options, uint32_t topic, const void* policy,
                         uint32_t count) const {
    return zx_job_set_policy(get(), options, topic, policy, count);
  }
  zx_status_t set_critical(uint32_t options, const process& critical) const {
    return zx_job_set_critical(get(), options, critical.get());
  }
};

using unowned_job = unowned<job>;

}  // namespace zx
