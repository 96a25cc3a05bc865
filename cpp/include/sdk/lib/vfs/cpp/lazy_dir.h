// <sdk/lib/vfs/cpp/lazy_dir.h>: the path of this header in Fuchsia's own tree.

#pragma once

#include <lib/vfs/cpp/lazy_dir.h>
