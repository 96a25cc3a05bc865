// <lib/async/wait.h>: a handler that runs once, when an object is signaled.

#pragma once

#include <lib/async/dispatcher.h>

__BEGIN_CDECLS

// At shutdown it gets ZX_ERR_CANCELED and no `signal`.
typedef void(async_wait_handler_t)(async_dispatcher_t* dispatcher, async_wait_t* wait,
                                   zx_status_t status, const zx_packet_signal_t* signal);

struct async_wait {
  async_state_t state;
  async_wait_handler_t* handler;
  zx_handle_t object;
  zx_signals_t trigger;
  // As for zx_object_wait_async().
  uint32_t options;
};

// `wait` and its handle must last until it is handled or canceled. ZX_ERR_BAD_STATE after shutdown.
zx_status_t async_begin_wait(async_dispatcher_t* dispatcher, async_wait_t* wait);

// ZX_ERR_NOT_FOUND means that the wait is over, or that another thread is about to handle it.
zx_status_t async_cancel_wait(async_dispatcher_t* dispatcher, async_wait_t* wait);

__END_CDECLS
