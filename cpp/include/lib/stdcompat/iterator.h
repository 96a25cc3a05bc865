// <lib/stdcompat/iterator.h>: <iterator> under the names of the standards that added to it.

#pragma once

#include <iterator>

namespace cpp17 {
using std::data;
using std::empty;
using std::size;
}  // namespace cpp17

namespace cpp20 {
using std::ssize;
}  // namespace cpp20
