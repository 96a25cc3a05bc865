// <lib/zx/handle.h>: a handle to an object of any kind.

#pragma once

#include <lib/zx/object.h>

namespace zx {

using handle = object<void>;
using unowned_handle = unowned<handle>;

}  // namespace zx
