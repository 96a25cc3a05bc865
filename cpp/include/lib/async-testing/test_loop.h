// <lib/async-testing/test_loop.h>: a loop for tests, whose clock moves only when it is told to.

#pragma once

#include <lib/async/dispatcher.h>
#include <lib/fit/function.h>
#include <lib/zx/time.h>

#include <atomic>
#include <memory>
#include <vector>

namespace async {

class LoopInterface {
 public:
  virtual ~LoopInterface() = default;
  virtual async_dispatcher_t* dispatcher() = 0;
};

// It is the thread's default dispatcher, and supports waits and tasks.
class TestLoop final {
 public:
  // The seed decides how the work of several loops interleaves. Zero takes it from
  // TEST_LOOP_RANDOM_SEED, or else at random.
  TestLoop() : TestLoop(0) {}
  explicit TestLoop(uint32_t seed);
  ~TestLoop();

  async_dispatcher_t* dispatcher() { return first_->dispatcher(); }
  uint32_t initial_state() const { return seed_; }
  // Another loop on the same clock and thread. It must not outlive this one.
  std::unique_ptr<LoopInterface> StartNewLoop();

  zx::time Now() const { return zx::time(now_); }
  void AdvanceTimeByEpsilon() { now_++; }

  // These move the clock from one deadline to the next, and return whether any handler ran.
  bool RunUntil(zx::time deadline);
  bool RunFor(zx::duration duration) { return RunUntil(Now() + duration); }
  bool RunUntilIdle() { return RunFor({}); }
  // Ends the current run, or else the next.
  void Quit() { quit_ = true; }

  // From a handler: runs the other loops until `condition` holds, or they can do no more.
  bool BlockCurrentSubLoopAndRunOthersUntil(fit::function<bool()> condition);

 private:
  class Subloop;

  // Runs one handler, first moving the clock if it must and may.
  bool Step();

  const uint32_t seed_;
  uint32_t random_;
  std::atomic<zx_time_t> now_ = 0;
  zx::time deadline_;
  bool quit_ = false;
  std::vector<Subloop*> subloops_;
  // Those that are in a handler.
  std::vector<Subloop*> busy_;
  std::unique_ptr<LoopInterface> first_;
};

}  // namespace async
