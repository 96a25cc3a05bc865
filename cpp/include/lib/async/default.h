// <lib/async/default.h>: each thread's default dispatcher, at first NULL.

#pragma once

#include <lib/async/dispatcher.h>

__BEGIN_CDECLS

async_dispatcher_t* async_get_default_dispatcher(void);
void async_set_default_dispatcher(async_dispatcher_t* dispatcher);

__END_CDECLS
