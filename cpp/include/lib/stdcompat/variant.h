// <lib/stdcompat/variant.h>: <variant> under the names of the standards that added to it.

#pragma once

#include <lib/stdcompat/utility.h>

#include <variant>

namespace cpp17 {
using std::bad_variant_access;
using std::get;
using std::get_if;
using std::holds_alternative;
using std::monostate;
using std::variant;
using std::variant_alternative;
using std::variant_alternative_t;
using std::variant_npos;
using std::variant_size;
using std::variant_size_v;
using std::visit;
}  // namespace cpp17
