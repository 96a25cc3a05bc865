// Generated from libheapdump/abi/src/snapshot.rs; do not edit.
//
// <heapdump/snapshot.h>: profiling the heap at a moment of the program's choosing.

#ifndef HEAPDUMP_SNAPSHOT_H_
#define HEAPDUMP_SNAPSHOT_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <zircon/compiler.h>

#include <zircon/types.h>

__BEGIN_CDECLS

// Has `zirconia heapdump` write a profile of this instant, with `name` in the name of its file.
// A program that runs without it has nowhere to send one.
extern void heapdump_take_named_snapshot(const char *name);

__END_CDECLS

#endif  // HEAPDUMP_SNAPSHOT_H_
