// Generated from libzircon/abi/src/threads.rs; do not edit.
//
// <zircon/threads.h>: the Zircon side of libc's threads.

#ifndef ZIRCON_THREADS_H_
#define ZIRCON_THREADS_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <zircon/compiler.h>

#include <threads.h>
#include <zircon/types.h>

__BEGIN_CDECLS

// The handle of a thread of this process. It is borrowed, and is closed when the thread ends.
extern zx_handle_t thrd_get_zx_handle(unsigned long thread);

__END_CDECLS

#endif  // ZIRCON_THREADS_H_
