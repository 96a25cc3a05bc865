// Everything that generated protocols and services are made of.

#pragma once

#include <lib/fidl/cpp/wire/channel.h>
#include <lib/fidl/cpp/wire/connect_service.h>
#include <lib/fidl/cpp/wire/wire_types.h>

// Fuchsia's code counts on getting these with its bindings.
#include <cerrno>
#include <cstring>
#include <map>
#include <vector>
