// <lib/async/receiver.h>: a handler for packets of the program's own.

#pragma once

#include <lib/async/dispatcher.h>

__BEGIN_CDECLS

typedef void(async_receiver_handler_t)(async_dispatcher_t* dispatcher, async_receiver_t* receiver,
                                       zx_status_t status, const zx_packet_user_t* data);

struct async_receiver {
  async_state_t state;
  async_receiver_handler_t* handler;
};

// Queues a copy of `data`, or zeros for NULL. A packet cannot be recalled, and shutdown drops it.
zx_status_t async_queue_packet(async_dispatcher_t* dispatcher, async_receiver_t* receiver,
                               const zx_packet_user_t* data);

__END_CDECLS
