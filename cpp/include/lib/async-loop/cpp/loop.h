// <lib/async-loop/cpp/loop.h>: owns a loop of <lib/async-loop/loop.h>.

#pragma once

#include <lib/async-loop/default.h>
#include <lib/async-loop/loop.h>
#include <lib/zx/time.h>
#include <zircon/assert.h>
#include <zircon/status.h>

namespace async {

class Loop {
 public:
  explicit Loop(const async_loop_config_t* config) {
    const zx_status_t status = async_loop_create(config, &loop_);
    ZX_ASSERT_MSG(status == ZX_OK, "cannot create a loop: %s", zx_status_get_string(status));
  }
  Loop(const Loop&) = delete;
  Loop& operator=(const Loop&) = delete;
  ~Loop() { async_loop_destroy(loop_); }

  async_loop_t* loop() const { return loop_; }
  async_dispatcher_t* dispatcher() const { return async_loop_get_dispatcher(loop_); }
  async_loop_state_t GetState() const { return async_loop_get_state(loop_); }

  zx_status_t Run(zx::time deadline = zx::time::infinite(), bool once = false) {
    return async_loop_run(loop_, deadline.get(), once);
  }
  zx_status_t RunUntilIdle() { return async_loop_run_until_idle(loop_); }
  void Quit() { async_loop_quit(loop_); }
  zx_status_t ResetQuit() { return async_loop_reset_quit(loop_); }
  void Shutdown() { async_loop_shutdown(loop_); }

  zx_status_t StartThread(const char* name = nullptr, thrd_t* out_thread = nullptr) {
    return async_loop_start_thread(loop_, name, out_thread);
  }
  void JoinThreads() { async_loop_join_threads(loop_); }

 private:
  async_loop_t* loop_ = nullptr;
};

}  // namespace async
