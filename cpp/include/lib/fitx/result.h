// <lib/fitx/result.h>: the older spelling of <lib/fit/result.h>.

#pragma once

#include <lib/fit/result.h>

namespace fitx {

using fit::as_error;
using fit::error;
using fit::failed;
using fit::ok;
using fit::result;
using fit::success;

}  // namespace fitx
