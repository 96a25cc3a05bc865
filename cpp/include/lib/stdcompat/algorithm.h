// <lib/stdcompat/algorithm.h>: <algorithm> under the names of the standards that added to it.

#pragma once

#include <algorithm>

namespace cpp20 {
using std::is_sorted;
using std::remove;
using std::remove_if;
using std::sort;
}  // namespace cpp20
