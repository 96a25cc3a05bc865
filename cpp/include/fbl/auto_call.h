// <fbl/auto_call.h>: older names for fit::defer.

#pragma once

#include <lib/fit/defer.h>

namespace fbl {

template <typename Action>
using AutoCall = fit::deferred_action<Action>;

template <typename Action>
AutoCall<Action> MakeAutoCall(Action action) {
  return fit::defer(std::move(action));
}

}  // namespace fbl
