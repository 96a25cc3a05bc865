// <lib/stdcompat/array.h>: <array> under the names of the standards that added to it.

#pragma once

#include <array>

namespace cpp20 {
using std::to_array;
}  // namespace cpp20
