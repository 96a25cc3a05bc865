// <lib/component/incoming/cpp/constants.h>: where a component finds its services.

#pragma once

#include <fidl/fuchsia.io/cpp/common_types.h>

namespace component {

inline constexpr char kServiceDirectory[] = "/svc";
inline constexpr char kServiceDirectoryTrailingSlash[] = "/svc/";
inline constexpr char kDefaultInstance[] = "default";
inline constexpr fuchsia_io::Flags kServiceRootFlags = fuchsia_io::kPermReadable;

}  // namespace component
