// Generated from libfdio/abi/src/fdio/watcher.rs; do not edit.
//
// <lib/fdio/watcher.h>: following the entries of a directory.

#ifndef LIB_FDIO_WATCHER_H_
#define LIB_FDIO_WATCHER_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <zircon/compiler.h>

#include <lib/fdio/io.h>
#include <zircon/types.h>

__BEGIN_CDECLS

// An entry is there: from the start, or newly.
#define WATCH_EVENT_ADD_FILE 1

#define WATCH_EVENT_REMOVE_FILE 2

// Every entry that was there from the start has been reported.
#define WATCH_EVENT_WAITING 3

typedef zx_status_t (*watchdir_func_t)(int dirfd, int event, const char *name, void *cookie);

// Calls `callback` for each event, until `deadline` or until it returns something other than
// `ZX_OK`, which is then the result.
extern zx_status_t fdio_watch_directory(int dirfd,
                                        watchdir_func_t callback,
                                        zx_time_t deadline,
                                        void *cookie);

__END_CDECLS

#endif  // LIB_FDIO_WATCHER_H_
