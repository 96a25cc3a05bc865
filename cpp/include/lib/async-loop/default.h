// <lib/async-loop/default.h>: configurations that make a loop the default dispatcher of its own
// threads.

#pragma once

#include <lib/async-loop/loop.h>
#include <lib/async/default.h>

__BEGIN_CDECLS

// And of the thread that creates it.
extern const async_loop_config_t kAsyncLoopConfigAttachToCurrentThread;
extern const async_loop_config_t kAsyncLoopConfigNoAttachToCurrentThread;

__END_CDECLS
