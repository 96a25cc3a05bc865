// All that clients and servers on channels need.

#pragma once

#include <lib/fidl/cpp/wire/client.h>
#include <lib/fidl/cpp/wire/internal/server_binding.h>
#include <lib/fidl/cpp/wire/internal/transport_channel.h>
#include <lib/fidl/cpp/wire/server.h>
#include <lib/fidl/cpp/wire/sync_call.h>
