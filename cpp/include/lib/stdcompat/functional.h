// <lib/stdcompat/functional.h>: <functional> under the names of the standards that added to it.

#pragma once

#include <functional>

namespace cpp20 {
using std::bind_front;
using std::identity;
using std::invoke;
}  // namespace cpp20
