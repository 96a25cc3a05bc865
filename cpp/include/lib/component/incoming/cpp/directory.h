// <lib/component/incoming/cpp/directory.h>: opens directories. A missing one shows only later, as
// an epitaph on the channel.

#pragma once

#include <fidl/fuchsia.io/cpp/wire.h>
#include <lib/component/incoming/cpp/constants.h>
#include <lib/zx/result.h>

#include <string_view>

namespace component {

// `path` is absolute, in the process's namespace.
zx::result<fidl::ClientEnd<fuchsia_io::Directory>> OpenDirectory(
    std::string_view path, fuchsia_io::Flags flags = kServiceRootFlags);
zx::result<fidl::ClientEnd<fuchsia_io::Directory>> OpenDirectoryAt(
    fidl::UnownedClientEnd<fuchsia_io::Directory> parent, std::string_view path,
    fuchsia_io::Flags flags = kServiceRootFlags);

}  // namespace component
