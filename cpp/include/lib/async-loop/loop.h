// <lib/async-loop/loop.h>: a dispatcher that any number of threads can run.

#pragma once

#include <lib/async/dispatcher.h>
#include <stdbool.h>
#include <stddef.h>
#include <threads.h>

__BEGIN_CDECLS

typedef struct async_loop async_loop_t;

typedef async_dispatcher_t*(async_loop_get_default_dispatcher_t)(void);
typedef void(async_loop_set_default_dispatcher_t)(async_dispatcher_t*);
typedef void(async_loop_callback_t)(async_loop_t* loop, void* data);

typedef struct {
  async_loop_get_default_dispatcher_t* getter;
  async_loop_set_default_dispatcher_t* setter;
} async_loop_default_accessors_t;

typedef struct async_loop_config {
  // Both or neither. With them, the loop is the default dispatcher of the threads that it starts.
  async_loop_default_accessors_t default_accessors;
  // And of the thread that creates it, which must then be the one to shut it down.
  bool make_default_for_current_thread;
  // Optional; they run around every handler, and are given `data`.
  async_loop_callback_t* prologue;
  async_loop_callback_t* epilogue;
  void* data;
  bool irq_support;
} async_loop_config_t;

typedef uint32_t async_loop_state_t;
#define ASYNC_LOOP_RUNNABLE ((async_loop_state_t)0)
#define ASYNC_LOOP_QUIT ((async_loop_state_t)1)
#define ASYNC_LOOP_SHUTDOWN ((async_loop_state_t)2)

extern const async_loop_config_t kAsyncLoopConfigNeverAttachToThread;

zx_status_t async_loop_create(const async_loop_config_t* config, async_loop_t** out_loop);
// Joins the loop's threads, then gives ZX_ERR_CANCELED to what is pending: waits, tasks, interrupts
// and paged VMOs, in that order. No other thread may be running the loop.
void async_loop_shutdown(async_loop_t* loop);
// Shuts down first.
void async_loop_destroy(async_loop_t* loop);

async_dispatcher_t* async_loop_get_dispatcher(async_loop_t* loop);
async_loop_t* async_loop_from_dispatcher(async_dispatcher_t* dispatcher);
async_loop_state_t async_loop_get_state(async_loop_t* loop);

// Ends with ZX_ERR_TIMED_OUT at the deadline, ZX_ERR_CANCELED on a quit and ZX_ERR_BAD_STATE on a
// shutdown; with `once`, also with ZX_OK after one packet, or one batch of due tasks.
zx_status_t async_loop_run(async_loop_t* loop, zx_time_t deadline, bool once);
// Ends with ZX_OK where it would have to wait.
zx_status_t async_loop_run_until_idle(async_loop_t* loop);

// Ends every run, now and until the reset, which is refused while a thread is still in one.
void async_loop_quit(async_loop_t* loop);
zx_status_t async_loop_reset_quit(async_loop_t* loop);

// `name` and `out_thread` may be NULL.
zx_status_t async_loop_start_thread(async_loop_t* loop, const char* name, thrd_t* out_thread);
void async_loop_join_threads(async_loop_t* loop);

__END_CDECLS
