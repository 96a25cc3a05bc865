// <lib/stdcompat/cstddef.h>: <cstddef> under the names of the standards that added to it.

#pragma once

#include <cstddef>

namespace cpp17 {
using std::byte;
using std::to_integer;
}  // namespace cpp17
