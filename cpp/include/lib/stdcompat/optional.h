// <lib/stdcompat/optional.h>: <optional> under the names of the standards that added to it.

#pragma once

#include <lib/stdcompat/utility.h>

#include <optional>

namespace cpp17 {
using std::bad_optional_access;
using std::make_optional;
using std::nullopt;
using std::nullopt_t;
using std::optional;
}  // namespace cpp17
