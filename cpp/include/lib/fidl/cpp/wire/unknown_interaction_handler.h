// Where Fuchsia declares `UnknownMethodHandler` and `UnknownEventHandler`.

#pragma once

#include <lib/fidl/cpp/wire/server.h>
