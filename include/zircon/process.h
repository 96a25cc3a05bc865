// Generated from libzircon/abi/src/process.rs; do not edit.
//
// <zircon/process.h>: the handles that a process starts with.

#ifndef ZIRCON_PROCESS_H_
#define ZIRCON_PROCESS_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <zircon/compiler.h>

#include <zircon/analyzer.h>
#include <zircon/types.h>

__BEGIN_CDECLS

// The calling thread. The handle is borrowed, and is closed when the thread ends.
extern zx_handle_t zx_thread_self(void);
extern zx_handle_t _zx_thread_self(void);

// The calling process. The handle is borrowed.
extern zx_handle_t zx_process_self(void);
extern zx_handle_t _zx_process_self(void);

// The address space of the calling process. The handle is borrowed.
extern zx_handle_t zx_vmar_root_self(void);
extern zx_handle_t _zx_vmar_root_self(void);

// The job for new processes, if the parent gave one. The handle is borrowed.
extern zx_handle_t zx_job_default(void);
extern zx_handle_t _zx_job_default(void);

// Hands over the startup handle labelled `hnd_info`, once.
extern zx_handle_t zx_take_startup_handle(uint32_t hnd_info);
extern zx_handle_t _zx_take_startup_handle(uint32_t hnd_info);

__END_CDECLS

#endif  // ZIRCON_PROCESS_H_
