// <lib/stdcompat/string_view.h>: <string_view> under the names of the standards that added to it.

#pragma once

#include <string_view>

namespace cpp17 {
using std::basic_string_view;
using std::string_view;
using std::u16string_view;
using std::u32string_view;
using std::wstring_view;
}  // namespace cpp17

namespace cpp20 {

constexpr bool starts_with(std::string_view text, const auto& prefix) {
  return text.starts_with(prefix);
}
constexpr bool ends_with(std::string_view text, const auto& suffix) {
  return text.ends_with(suffix);
}

}  // namespace cpp20

namespace cpp23 {

constexpr bool contains(std::string_view text, const auto& part) {
  return text.find(part) != text.npos;
}

}  // namespace cpp23
