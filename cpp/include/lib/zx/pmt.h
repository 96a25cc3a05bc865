// <lib/zx/pmt.h>: keeps memory pinned for a device.

#pragma once

#include <lib/zx/handle.h>

namespace zx {

class pmt final : public object<pmt> {
 public:
  static constexpr zx_obj_type_t TYPE = ZX_OBJ_TYPE_PMT;
  using object::object;

  zx_status_t unpin() { return zx_pmt_unpin(release()); }
};

using unowned_pmt = unowned<pmt>;

}  // namespace zx
