// Generated from libfdio/abi/src/fdio/limits.rs; do not edit.
//
// <lib/fdio/limits.h>: fdio's limits.

#ifndef LIB_FDIO_LIMITS_H_
#define LIB_FDIO_LIMITS_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <zircon/compiler.h>

#include <limits.h>

__BEGIN_CDECLS

// One more than the highest number that a spawn action or `fdio_bind_to_fd` may name.
#define FDIO_MAX_FD 1024

// The most bytes that one `fuchsia.io` read or write carries.
#define FDIO_CHUNK_SIZE 8192

#define FDIO_MAX_FILENAME 255

__END_CDECLS

#endif  // LIB_FDIO_LIMITS_H_
