// <lib/async/task.h>: a handler that runs once, at a deadline. Tasks never overlap, and equal
// deadlines go in the order of posting.

#pragma once

#include <lib/async/dispatcher.h>

__BEGIN_CDECLS

// At shutdown it gets ZX_ERR_CANCELED.
typedef void(async_task_handler_t)(async_dispatcher_t* dispatcher, async_task_t* task,
                                   zx_status_t status);

struct async_task {
  async_state_t state;
  async_task_handler_t* handler;
  // On the clock of async_now().
  zx_time_t deadline;
};

// `task` must last until it is handled or canceled. ZX_ERR_BAD_STATE after shutdown.
zx_status_t async_post_task(async_dispatcher_t* dispatcher, async_task_t* task);

// ZX_ERR_NOT_FOUND means that the task is over, or that another thread is about to run it.
zx_status_t async_cancel_task(async_dispatcher_t* dispatcher, async_task_t* task);

__END_CDECLS
