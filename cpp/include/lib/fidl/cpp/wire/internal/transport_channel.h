// Where Fuchsia declares the typed endpoints.

#pragma once

#include <lib/fidl/cpp/wire/internal/endpoints.h>
