// <sdk/lib/vfs/cpp/composed_service_dir.h>: the path of this header in Fuchsia's own tree.

#pragma once

#include <lib/vfs/cpp/composed_service_dir.h>
