// Promises, their executors, and the loops for tests.

#include <lib/async-loop/testing/cpp/real_loop.h>
#include <lib/async-testing/test_loop.h>
#include <lib/async/cpp/wait.h>
#include <lib/fpromise/barrier.h>
#include <lib/fpromise/scope.h>
#include <lib/fpromise/sequencer.h>
#include <lib/fpromise/single_threaded_executor.h>
#include <lib/zx/event.h>

#include <string>

#include "../support.h"

TEST(a_chain_routes_values_and_errors) {
  const auto run = [](fpromise::promise<int, std::string> start) {
    return fpromise::run_single_threaded(
               start
                   .and_then([](int& n) {
                     return fpromise::make_result_promise<int, std::string>(fpromise::ok(n * 2));
                   })
                   .or_else([](fpromise::context&, const std::string& why) {
                     return fpromise::ok(-int(why.size()));
                   }))
        .value();
  };
  EXPECT_EQ(run(fpromise::make_result_promise<int, std::string>(fpromise::ok(4))), 8);
  EXPECT_EQ(run(fpromise::make_result_promise<int, std::string>(fpromise::error("bad"))), -3);
}

TEST(a_bridge_resumes_or_abandons_its_task) {
  fpromise::bridge<int> late, lost;
  std::jthread other([complete = late.completer.bind()]() mutable { complete(7); });
  lost.completer.abandon();
  auto both = fpromise::run_single_threaded(fpromise::join_promises(
      late.consumer.promise(), lost.consumer.promise_or(fpromise::error())));
  EXPECT_EQ(std::get<0>(both.value()).value(), 7);
  EXPECT_TRUE(std::get<1>(both.value()).is_error());
  auto never = fpromise::bridge<>().consumer.promise();
  EXPECT_TRUE(fpromise::run_single_threaded(std::move(never)).is_pending());
}

TEST(wrappers_order_await_and_destroy) {
  async::TestLoop loop;
  async::Executor executor(loop.dispatcher());
  std::string log;
  Tokens tokens;
  const auto note = [&](char letter, int seconds) -> fpromise::promise<> {
    return executor.MakeDelayedPromise(zx::sec(seconds))
        .and_then([&log, letter, token = tokens.take()] { log += letter; });
  };
  fpromise::sequencer sequencer;
  fpromise::barrier barrier;
  fpromise::scope scope;
  executor.schedule_task(note('a', 20).wrap_with(sequencer));
  executor.schedule_task(note('b', 10).wrap_with(sequencer).wrap_with(barrier));
  executor.schedule_task(barrier.sync().and_then([&] { log += 'c'; }));
  executor.schedule_task(note('d', 30).wrap_with(scope));
  EXPECT_TRUE(loop.RunFor(zx::sec(19)));
  EXPECT_STREQ(log.c_str(), "");
  loop.RunFor(zx::sec(1));
  EXPECT_STREQ(log.c_str(), "abc");
  EXPECT_EQ(tokens.alive(), 1);
  scope.exit();
  EXPECT_EQ(tokens.alive(), 0);
  loop.RunFor(zx::hour(1));
  EXPECT_STREQ(log.c_str(), "abc");
}

TEST(tickets_may_outlive_their_executor) {
  Tokens tokens;
  fpromise::suspended_task ticket;
  async::TestLoop loop;
  {
    async::Executor executor(loop.dispatcher());
    executor.schedule_task(
        fpromise::make_promise([&, token = tokens.take()](fpromise::context& context) {
          ticket = context.suspend_task();
          return fpromise::pending();
        }));
    loop.RunUntilIdle();
    EXPECT_EQ(tokens.alive(), 1);
  }
  EXPECT_EQ(tokens.alive(), 0);
  ticket.resume_task();
  EXPECT_FALSE(loop.RunUntilIdle());
}

TEST(the_fake_clock_moves_from_deadline_to_deadline) {
  zx::event event(new_event());
  zx::time signaled;
  async::TestLoop loop(1);
  async::WaitOnce wait(event.get(), ZX_EVENT_SIGNALED);
  wait.Begin(async_get_default_dispatcher(), [&](auto...) {
    signaled = loop.Now();
    loop.Quit();
  });
  async::PostDelayedTask(
      loop.dispatcher(), [&] { event.signal(0, ZX_EVENT_SIGNALED); }, zx::min(5));
  EXPECT_FALSE(loop.RunUntilIdle());
  EXPECT_TRUE(loop.RunFor(zx::hour(1)));
  EXPECT_TRUE(signaled == zx::time() + zx::min(5) && loop.Now() == signaled);
  EXPECT_FALSE(loop.RunFor(zx::min(1)));
  EXPECT_TRUE(loop.Now() == signaled + zx::min(1));
}

TEST(the_real_loop_runs_beside_blocking_work) {
  loop_fixture::RealLoop loop;
  async::Executor executor(loop.dispatcher());
  zx::event event(new_event());
  EXPECT_EQ(loop.PerformBlockingWork([&] {
    async::PostTask(loop.dispatcher(), [&] { event.signal(0, ZX_EVENT_SIGNALED); });
    await_signals(event.get(), ZX_EVENT_SIGNALED);
    return 5;
  }),
            5);
  const auto seen = loop.RunPromise(
      executor.MakePromiseWaitHandle(zx::unowned_handle(event.get()), ZX_EVENT_SIGNALED));
  EXPECT_EQ(seen.value().observed, ZX_EVENT_SIGNALED);
  EXPECT_TRUE(loop.RunLoopWithTimeout(zx::msec(1)));
  async::PostTask(loop.dispatcher(), loop.QuitLoopClosure());
  EXPECT_FALSE(loop.RunLoopWithTimeout(zx::hour(1)));
  EXPECT_FALSE(loop.RunLoopWithTimeoutOrUntil([] { return false; }, zx::msec(1)));
}
