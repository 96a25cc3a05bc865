// The loop's C functions.

#include <lib/async-loop/default.h>

#include "loop.h"

namespace {

constexpr async_loop_default_accessors_t kThreadDefault = {async_get_default_dispatcher,
                                                           async_set_default_dispatcher};

constexpr async_loop_config_t Config(async_loop_default_accessors_t accessors, bool attach) {
  async_loop_config_t config = {};
  config.default_accessors = accessors;
  config.make_default_for_current_thread = attach;
  return config;
}

}  // namespace

const async_loop_config_t kAsyncLoopConfigNeverAttachToThread = Config({}, false);
const async_loop_config_t kAsyncLoopConfigNoAttachToCurrentThread = Config(kThreadDefault, false);
const async_loop_config_t kAsyncLoopConfigAttachToCurrentThread = Config(kThreadDefault, true);

zx_status_t async_loop_create(const async_loop_config_t* given, async_loop_t** out_loop) {
  if (!given || !out_loop || !given->default_accessors.getter != !given->default_accessors.setter) {
    return ZX_ERR_INVALID_ARGS;
  }
  async_loop_config_t config = *given;
  if (config.make_default_for_current_thread && !config.default_accessors.setter) {
    config.default_accessors = kThreadDefault;
  }
  zx::port port;
  zx::timer timer;
  zx_status_t status = zx::port::create(config.irq_support ? ZX_PORT_BIND_TO_INTERRUPT : 0, &port);
  if (status == ZX_OK) {
    status = zx::timer::create(ZX_TIMER_SLACK_LATE, ZX_CLOCK_MONOTONIC, &timer);
  }
  if (status == ZX_OK) {
    *out_loop = new async_loop(config, std::move(port), std::move(timer));
  }
  return status;
}

void async_loop_shutdown(async_loop_t* loop) { loop->Shutdown(); }

void async_loop_destroy(async_loop_t* loop) {
  loop->Shutdown();
  delete loop;
}

async_dispatcher_t* async_loop_get_dispatcher(async_loop_t* loop) { return loop; }

async_loop_t* async_loop_from_dispatcher(async_dispatcher_t* dispatcher) {
  return static_cast<async_loop_t*>(dispatcher);
}

async_loop_state_t async_loop_get_state(async_loop_t* loop) { return loop->state(); }

zx_status_t async_loop_run(async_loop_t* loop, zx_time_t deadline, bool once) {
  return loop->Run(zx::time(deadline), once);
}

zx_status_t async_loop_run_until_idle(async_loop_t* loop) {
  const zx_status_t status = loop->Run(zx::time::infinite_past(), false);
  return status == ZX_ERR_TIMED_OUT ? ZX_OK : status;
}

void async_loop_quit(async_loop_t* loop) { loop->Quit(); }

zx_status_t async_loop_reset_quit(async_loop_t* loop) { return loop->ResetQuit(); }

zx_status_t async_loop_start_thread(async_loop_t* loop, const char* name, thrd_t* out_thread) {
  return loop->StartThread(name, out_thread);
}

void async_loop_join_threads(async_loop_t* loop) { loop->JoinThreads(); }
