// <lib/async/sequence_id.h>: names a series of handlers that run one after another, on whichever
// threads.

#pragma once

#include <lib/async/dispatcher.h>

__BEGIN_CDECLS

struct async_sequence_id {
  uint64_t value;
};

// On failure, both point `out_error` at a static explanation.
zx_status_t async_get_sequence_id(async_dispatcher_t* dispatcher,
                                  async_sequence_id_t* out_sequence_id, const char** out_error);
// ZX_ERR_OUT_OF_RANGE if the caller runs in another sequence.
zx_status_t async_check_sequence_id(async_dispatcher_t* dispatcher, async_sequence_id_t sequence_id,
                                    const char** out_error);

__END_CDECLS
