// <lib/zx/status.h>: the older spelling of <lib/zx/result.h>.

#pragma once

#include <lib/zx/result.h>

namespace zx {

template <typename... Value>
using status = result<Value...>;
using error_status = error_result;

constexpr result<> make_status(zx_status_t status) { return make_result(status); }

}  // namespace zx
