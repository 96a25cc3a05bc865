// Generated from libfdio/abi/src/fdio/private.rs; do not edit.
//
// <lib/fdio/private.h>: an older helper for paths.

#ifndef LIB_FDIO_PRIVATE_H_
#define LIB_FDIO_PRIVATE_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <zircon/compiler.h>

#include <zircon/types.h>

__BEGIN_CDECLS

// Writes `path` without `.`, `..` and spare slashes to `out`, which has `PATH_MAX` bytes.
// `is_dir` says whether the way that it was written makes it a directory.
extern zx_status_t __fdio_cleanpath(const char *path, char *out, size_t *outlen, bool *is_dir);

__END_CDECLS

#endif  // LIB_FDIO_PRIVATE_H_
