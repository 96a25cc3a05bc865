// <sdk/lib/vfs/cpp/service.h>: the path of this header in Fuchsia's own tree.

#pragma once

#include <lib/vfs/cpp/service.h>
