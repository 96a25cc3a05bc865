// <lib/stdcompat/utility.h>: <utility> under the names of the standards that added to it.

#pragma once

#include <type_traits>
#include <utility>

namespace cpp17 {
using std::as_const;
using std::in_place;
using std::in_place_index;
using std::in_place_index_t;
using std::in_place_t;
using std::in_place_type;
using std::in_place_type_t;
}  // namespace cpp17

namespace cpp20 {
using std::cmp_equal;
using std::cmp_greater;
using std::cmp_greater_equal;
using std::cmp_less;
using std::cmp_less_equal;
using std::cmp_not_equal;
using std::exchange;
using std::in_range;
}  // namespace cpp20

namespace cpp23 {

template <typename Enum>
constexpr auto to_underlying(Enum value) {
  return static_cast<std::underlying_type_t<Enum>>(value);
}
[[noreturn]] inline void unreachable() { __builtin_unreachable(); }

}  // namespace cpp23
