#include <lib/async-loop/testing/cpp/real_loop.h>

#include <algorithm>

namespace loop_fixture {

void RealLoop::RunLoop() {
  loop_.Run();
  loop_.ResetQuit();
}

void RealLoop::RunLoopUntilIdle() {
  loop_.RunUntilIdle();
  loop_.ResetQuit();
}

bool RealLoop::RunLoopWithTimeout(zx::duration timeout) {
  // A task, since a run's deadline does not end a loop that is never idle.
  async::TaskClosure timer(QuitLoopClosure());
  timer.PostDelayed(dispatcher(), timeout);
  RunLoop();
  return !timer.is_pending();
}

void RealLoop::RunLoopUntil(fit::function<bool()> condition, zx::duration step) {
  RunLoopWithTimeoutOrUntil(std::move(condition), zx::duration::infinite(), step);
}

bool RealLoop::RunLoopWithTimeoutOrUntil(fit::function<bool()> condition, zx::duration timeout,
                                         zx::duration step) {
  const zx::time deadline = zx::deadline_after(timeout);
  bool holds;
  while (!(holds = condition()) && async::Now(dispatcher()) < deadline &&
         loop_.GetState() == ASYNC_LOOP_RUNNABLE) {
    loop_.Run(std::min(deadline, zx::deadline_after(step)), true);
  }
  loop_.ResetQuit();
  return holds;
}

void RealLoop::RunPast(fit::function<bool()> condition) {
  while (!RunLoopWithTimeoutOrUntil(condition.share(), zx::duration::infinite(),
                                    zx::duration::infinite())) {
    ZX_ASSERT_MSG(loop_.GetState() != ASYNC_LOOP_SHUTDOWN, "the loop has shut down");
  }
}

void RealLoop::RunBeside(fit::closure work) {
  bool done = false;
  const std::jthread worker([&] {
    work();
    async::PostTask(dispatcher(), [&] { done = true; });
  });
  RunPast([&] { return done; });
}

}  // namespace loop_fixture
