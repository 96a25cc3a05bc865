// Where Fuchsia declares the templates that bindings specialize.

#pragma once

#include <lib/fidl/cpp/wire/channel.h>
