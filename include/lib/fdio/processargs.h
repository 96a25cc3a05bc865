// Generated from libfdio/abi/src/fdio/processargs.rs; do not edit.
//
// <lib/fdio/processargs.h>: how descriptors are labelled as startup handles.

#ifndef LIB_FDIO_PROCESSARGS_H_
#define LIB_FDIO_PROCESSARGS_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <zircon/compiler.h>

#include <zircon/types.h>

__BEGIN_CDECLS

// In the argument of a `PA_FD` label: the handle also serves as any of 0, 1 and 2 not given.
#define FDIO_FLAG_USE_FOR_STDIO 0x8000u

__END_CDECLS

#endif  // LIB_FDIO_PROCESSARGS_H_
