// <lib/stdcompat/vector.h>: <vector> under the names of the standards that added to it.

#pragma once

#include <vector>

namespace cpp20 {
using std::erase;
using std::erase_if;
}  // namespace cpp20
