// <lib/stdcompat/span.h>: <span> under the names of the standards that added to it.

#pragma once

#include <span>

namespace cpp20 {
using std::as_bytes;
using std::as_writable_bytes;
using std::dynamic_extent;
using std::span;
}  // namespace cpp20
