// <lib/stdcompat/atomic.h>: <atomic> under the names of the standards that added to it.

#pragma once

#include <atomic>

namespace cpp20 {
using std::atomic_ref;
}  // namespace cpp20
