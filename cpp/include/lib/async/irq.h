// <lib/async/irq.h>: a handler that runs for each interrupt.

#pragma once

#include <lib/async/dispatcher.h>

__BEGIN_CDECLS

// At shutdown it gets ZX_ERR_CANCELED and no `signal`.
typedef void(async_irq_handler_t)(async_dispatcher_t* dispatcher, async_irq_t* irq,
                                  zx_status_t status, const zx_packet_interrupt_t* signal);

struct async_irq {
  async_state_t state;
  async_irq_handler_t* handler;
  zx_handle_t object;
};

zx_status_t async_bind_irq(async_dispatcher_t* dispatcher, async_irq_t* irq);
zx_status_t async_unbind_irq(async_dispatcher_t* dispatcher, async_irq_t* irq);

__END_CDECLS
