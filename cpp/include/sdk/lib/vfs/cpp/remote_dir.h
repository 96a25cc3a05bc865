// <sdk/lib/vfs/cpp/remote_dir.h>: the path of this header in Fuchsia's own tree.

#pragma once

#include <lib/vfs/cpp/remote_dir.h>
