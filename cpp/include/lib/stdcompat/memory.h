// <lib/stdcompat/memory.h>: <memory> under the names of the standards that added to it.

#pragma once

#include <memory>

namespace cpp17 {
using std::addressof;
}  // namespace cpp17

namespace cpp20 {
using std::construct_at;
using std::destroy_at;
using std::to_address;
}  // namespace cpp20
