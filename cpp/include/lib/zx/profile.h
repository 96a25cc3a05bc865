// <lib/zx/profile.h>: scheduling parameters.

#pragma once

#include <lib/zx/handle.h>
#include <lib/zx/job.h>
#include <lib/zx/resource.h>

namespace zx {

class profile final : public object<profile> {
 public:
  static constexpr zx_obj_type_t TYPE = ZX_OBJ_TYPE_PROFILE;
  using object::object;

  // The authority is a resource, or in older programs the root job.
  static zx_status_t create(const object_base& authority, uint32_t options,
                            const zx_profile_info_t* info, profile* result) {
    return zx_profile_create(authority.get(), options, info, internal::receive(result));
  }
};

using unowned_profile = unowned<profile>;

}  // namespace zx
