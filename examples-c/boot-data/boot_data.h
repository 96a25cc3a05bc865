// Gathers the debug data that a system produced while it booted, such as coverage profiles, into
// directories that a component can serve.

#pragma once

#include <fbl/unique_fd.h>
#include <fidl/fuchsia.boot/cpp/wire.h>
#include <lib/vfs/cpp/pseudo_dir.h>
#include <lib/zx/result.h>

namespace boot_data {

// A directory for each sink. In it, "static" has the data that is final, and "dynamic" the data
// that its source may still change. A file whose name is taken becomes "stem-N.suffix".
using SinkDirMap = std::map<std::string, std::unique_ptr<vfs::PseudoDir>, std::less<>>;

// Adds the files SINK/s/* (static) and SINK/d/* (dynamic) of `root`, usually /boot/kernel/i.
zx::result<> ExposeBootDebugdata(const fbl::unique_fd& root, SinkDirMap& sinks);

// Adds the files of `logs`, usually /boot/kernel/i/logs, to `out`.
zx::result<> ExposeLogs(const fbl::unique_fd& logs, vfs::PseudoDir& out);

// Adds the boot image's debugdata items as static data, and their logs as "SINK-NAME.log".
zx::result<> ExposeDebugDataZbiItem(fidl::ClientEnd<fuchsia_boot::Items> items,
                                    vfs::PseudoDir& logs, SinkDirMap& sinks);

// Reads what was published through the /svc directories in `stash`, before anyone served them. The
// file of a directory's request is "DIRECTORY-REQUEST.VMO_NAME", counting both from zero. It is
// static if the publisher has closed its token.
SinkDirMap ExtractDebugData(fidl::ServerEnd<fuchsia_boot::SvcStash> stash);

}  // namespace boot_data
