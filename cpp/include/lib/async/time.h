// <lib/async/time.h>: a dispatcher's clock, which in tests may be a fake one.

#pragma once

#include <lib/async/dispatcher.h>

__BEGIN_CDECLS

zx_time_t async_now(async_dispatcher_t* dispatcher);

__END_CDECLS
