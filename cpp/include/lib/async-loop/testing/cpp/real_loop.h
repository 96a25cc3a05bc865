// <lib/async-loop/testing/cpp/real_loop.h>: a base for test fixtures that need a loop on the real
// clock.

#pragma once

#include <lib/async-loop/cpp/loop.h>
#include <lib/async/cpp/executor.h>
#include <lib/async/cpp/task.h>
#include <lib/fit/function.h>
#include <lib/fpromise/promise.h>
#include <lib/zx/time.h>

#include <optional>
#include <thread>

namespace loop_fixture {

// The loop is the thread's default dispatcher. It can be run again after a quit.
class RealLoop {
 public:
  async::Loop& loop() { return loop_; }
  async_dispatcher_t* dispatcher() { return loop_.dispatcher(); }

  void RunLoop();
  void RunLoopUntilIdle();
  // Returns whether the time ran out.
  bool RunLoopWithTimeout(zx::duration timeout = zx::sec(1));

  // These ask `condition` after each piece of work, and at least every `step`.
  void RunLoopUntil(fit::function<bool()> condition, zx::duration step = zx::msec(10));
  // Returns whether the condition came to hold.
  bool RunLoopWithTimeoutOrUntil(fit::function<bool()> condition, zx::duration timeout = zx::sec(1),
                                 zx::duration step = zx::msec(10));

  void QuitLoop() { loop_.Quit(); }
  fit::closure QuitLoopClosure() {
    return [this] { QuitLoop(); };
  }

  template <typename Promise>
  typename Promise::result_type RunPromise(Promise work) {
    typename Promise::result_type outcome;
    async::Executor executor(dispatcher());
    executor.schedule_task(
        work.then([&](decltype(outcome)& result) { outcome = std::move(result); }));
    RunPast([&] { return bool(outcome); });
    return outcome;
  }

  // Runs the loop while another thread calls `work`, and returns what that does.
  template <typename Work>
  auto PerformBlockingWork(Work&& work) {
    if constexpr (std::is_void_v<std::invoke_result_t<Work>>) {
      RunBeside([&] { work(); });
    } else {
      std::optional<std::invoke_result_t<Work>> outcome;
      RunBeside([&] { outcome.emplace(work()); });
      return std::move(*outcome);
    }
  }

 private:
  // Runs until `condition` holds, whatever quits the loop meanwhile.
  void RunPast(fit::function<bool()> condition);
  void RunBeside(fit::closure work);

  async::Loop loop_{&kAsyncLoopConfigAttachToCurrentThread};
};

}  // namespace loop_fixture
