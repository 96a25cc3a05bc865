// <fbl/function.h>: older names for fit's functions.

#pragma once

#include <lib/fit/function.h>

namespace fbl {

template <typename Signature>
using Function = fit::function<Signature>;
template <typename Signature, size_t Size>
using SizedFunction = fit::function<Signature, Size>;
template <typename Signature, size_t Size>
using InlineFunction = fit::inline_function<Signature, Size>;
using Closure = fit::closure;

}  // namespace fbl
