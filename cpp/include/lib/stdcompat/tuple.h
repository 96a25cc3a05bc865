// <lib/stdcompat/tuple.h>: <tuple> under the names of the standards that added to it.

#pragma once

#include <tuple>

namespace cpp17 {
using std::apply;
using std::make_from_tuple;
using std::tuple_size_v;
}  // namespace cpp17
