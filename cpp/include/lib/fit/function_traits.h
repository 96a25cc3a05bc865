// <lib/fit/function_traits.h>: another name for fit::callable_traits.

#pragma once

#include <lib/fit/traits.h>

namespace fit {

template <typename Callable>
using function_traits = callable_traits<Callable>;

}  // namespace fit
