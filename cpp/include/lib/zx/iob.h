// <lib/zx/iob.h>: two ends that share regions of memory.

#pragma once

#include <lib/zx/handle.h>
#include <lib/zx/result.h>
#include <zircon/syscalls/iob.h>

namespace zx {

class iob final : public object<iob> {
 public:
  static constexpr zx_obj_type_t TYPE = ZX_OBJ_TYPE_IOB;
  using object::object;

  static zx_status_t create(uint64_t options, const zx_iob_region_t* regions, uint32_t count,
                            iob* end0, iob* end1) {
    return zx_iob_create(options, regions, count, internal::receive(end0), internal::receive(end1));
  }
  result<> writev(zx_iob_write_options_t options, uint32_t region, const zx_iovec_t* vector,
                  size_t count) const {
    return make_result(zx_iob_writev(get(), options, region, vector, count));
  }
};

using unowned_iob = unowned<iob>;

}  // namespace zx
