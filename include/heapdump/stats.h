// Generated from libheapdump/abi/src/stats.rs; do not edit.
//
// <heapdump/stats.h>: how many bytes have been allocated and freed.

#ifndef HEAPDUMP_STATS_H_
#define HEAPDUMP_STATS_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <zircon/compiler.h>

#include <zircon/types.h>

__BEGIN_CDECLS

typedef struct heapdump_global_stats heapdump_global_stats;
typedef struct heapdump_thread_local_stats heapdump_thread_local_stats;

struct heapdump_global_stats {
  uint64_t total_allocated_bytes;
  uint64_t total_deallocated_bytes;
};

struct heapdump_thread_local_stats {
  uint64_t total_allocated_bytes;
  uint64_t total_deallocated_bytes;
};

// Gives the totals of the process, and those of the calling thread. Either may be null.
extern void heapdump_get_stats(heapdump_global_stats *global, heapdump_thread_local_stats *local);

__END_CDECLS

#endif  // HEAPDUMP_STATS_H_
