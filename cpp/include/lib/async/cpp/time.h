// <lib/async/cpp/time.h>: a dispatcher's clock.

#pragma once

#include <lib/async/time.h>
#include <lib/zx/time.h>

namespace async {

inline zx::time Now(async_dispatcher_t* dispatcher) { return zx::time(async_now(dispatcher)); }

}  // namespace async
