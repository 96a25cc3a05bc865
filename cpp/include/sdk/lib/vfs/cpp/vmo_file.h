// <sdk/lib/vfs/cpp/vmo_file.h>: the path of this header in Fuchsia's own tree.

#pragma once

#include <lib/vfs/cpp/vmo_file.h>
