// lib/async on lib/async-loop.

#include <lib/async-loop/cpp/loop.h>
#include <lib/async-testing/dispatcher_stub.h>
#include <lib/async/cpp/irq.h>
#include <lib/async/cpp/paged_vmo.h>
#include <lib/async/cpp/receiver.h>
#include <lib/async/cpp/sequence_checker.h>
#include <lib/async/cpp/task.h>
#include <lib/async/cpp/wait.h>
#include <lib/zx/event.h>
#include <lib/zx/interrupt.h>

#include <atomic>
#include <string>

#include "../support.h"

namespace {

struct Fixture {
  fit::closure Note(char letter) {
    return [this, letter] { log += letter; };
  }
  // Notes a capital letter at shutdown.
  auto NoteStatus(char letter) {
    return [this, letter](auto*, auto*, zx_status_t status, auto...) {
      log += status == ZX_OK ? letter : char(toupper(letter));
    };
  }

  std::string log;
  zx::event event{new_event()};
  async::Loop loop{&kAsyncLoopConfigNeverAttachToThread};
  async_dispatcher_t* const dispatcher = loop.dispatcher();
};

}  // namespace

TEST(work_is_done_in_the_order_it_became_ready) {
  Fixture f;
  async::Wait wait(f.event.get(), ZX_EVENT_SIGNALED, 0, f.NoteStatus('w'));
  async::Receiver receiver(f.NoteStatus('r'));
  ASSERT_OK(wait.Begin(f.dispatcher));
  EXPECT_STATUS(wait.Begin(f.dispatcher), ZX_ERR_ALREADY_EXISTS);
  ASSERT_OK(receiver.QueuePacket(f.dispatcher));
  ASSERT_OK(async::PostTask(f.dispatcher, f.Note('t')));
  ASSERT_OK(f.event.signal(0, ZX_EVENT_SIGNALED));
  EXPECT_OK(f.loop.Run(zx::time::infinite(), true));
  EXPECT_STREQ(f.log.c_str(), "r");
  EXPECT_OK(f.loop.RunUntilIdle());
  EXPECT_STREQ(f.log.c_str(), "rtw");
  EXPECT_FALSE(wait.is_pending());
  EXPECT_STATUS(f.loop.Run(zx::deadline_after(zx::msec(1))), ZX_ERR_TIMED_OUT);
}

TEST(tasks_go_by_deadline_then_by_posting) {
  Fixture f;
  const zx::time soon = zx::deadline_after(zx::msec(5));
  async::PostDelayedTask(f.dispatcher, f.Note('x'), zx::hour(1));
  async::PostTaskForTime(f.dispatcher, f.Note('b'), soon);
  async::PostTaskForTime(f.dispatcher, f.Note('c'), soon);
  async::PostTaskForTime(f.dispatcher, f.Note('a'), soon - zx::msec(2));
  async::PostTaskForTime(
      f.dispatcher, [&] { f.loop.Quit(); }, soon);
  async::PostTaskForTime(f.dispatcher, f.Note('d'), soon);
  EXPECT_STATUS(f.loop.Run(), ZX_ERR_CANCELED);
  EXPECT_TRUE(async::Now(f.dispatcher) >= soon);
  EXPECT_STREQ(f.log.c_str(), "abc");
  EXPECT_STATUS(f.loop.RunUntilIdle(), ZX_ERR_CANCELED);
  ASSERT_OK(f.loop.ResetQuit());
  EXPECT_OK(f.loop.RunUntilIdle());
  EXPECT_STREQ(f.log.c_str(), "abcd");
}

TEST(a_task_that_is_due_keeps_the_loop_from_idling) {
  Fixture f;
  for (size_t round = 1; round <= 20; round++) {
    const zx::time deadline = zx::deadline_after(zx::usec(50));
    async::PostTaskForTime(f.dispatcher, f.Note('t'), deadline);
    while (async::Now(f.dispatcher) < deadline) {
    }
    EXPECT_OK(f.loop.RunUntilIdle());
    EXPECT_EQ(f.log.size(), round);
  }
}

TEST(a_repeating_task_does_not_starve_waits) {
  Fixture f;
  async::WaitOnce wait(f.event.get(), ZX_EVENT_SIGNALED);
  async::Task again([&](async_dispatcher_t* dispatcher, async::Task* self, zx_status_t) {
    f.event.signal(0, ZX_EVENT_SIGNALED);
    self->PostForTime(dispatcher, zx::time::infinite_past());
  });
  ASSERT_OK(wait.Begin(f.dispatcher, [&](auto...) { again.Cancel(); }));
  ASSERT_OK(again.Post(f.dispatcher));
  EXPECT_OK(f.loop.RunUntilIdle());
  EXPECT_FALSE(again.is_pending());
}

TEST(what_is_canceled_or_destroyed_never_runs) {
  Fixture f;
  ASSERT_OK(f.event.signal(0, ZX_EVENT_SIGNALED));
  async::TaskClosure victim(f.Note('v'));
  {
    async::Wait ready(f.event.get(), ZX_EVENT_SIGNALED, 0, f.NoteStatus('w'));
    async::Wait orphan(new_event(), ZX_EVENT_SIGNALED, 0, f.NoteStatus('o'));
    ASSERT_OK(ready.Begin(f.dispatcher));
    ASSERT_OK(orphan.Begin(f.dispatcher));
    zx_handle_close(orphan.object());
  }
  async::PostTask(f.dispatcher, [&] { EXPECT_OK(victim.Cancel()); });
  ASSERT_OK(victim.Post(f.dispatcher));
  EXPECT_OK(f.loop.RunUntilIdle());
  EXPECT_STATUS(victim.Cancel(), ZX_ERR_NOT_FOUND);
  async::Wait bad(ZX_HANDLE_INVALID, ZX_EVENT_SIGNALED, 0, f.NoteStatus('b'));
  EXPECT_STATUS(bad.Begin(f.dispatcher), ZX_ERR_BAD_HANDLE);
  f.loop.Shutdown();
  EXPECT_STREQ(f.log.c_str(), "");
}

TEST(a_wait_is_canceled_before_its_handler_is_destroyed) {
  struct Stub : async::DispatcherStub {
    zx_status_t BeginWait(async_wait_t*) override { return ZX_OK; }
    zx_status_t CancelWait(async_wait_t* wait) override {
      was_open = is_open(wait->object);
      return ZX_OK;
    }
    bool was_open = false;
  } stub;
  const zx_handle_t event = new_event();
  ASSERT_OK(async::Wait(event, ZX_EVENT_SIGNALED, 0, [owned = zx::event(event)](auto...) {
            }).Begin(&stub));
  EXPECT_TRUE(stub.was_open && !is_open(event));
}

TEST(shutdown_cancels_waits_and_then_tasks) {
  Fixture f;
  Tokens tokens;
  async::Task task(f.NoteStatus('t'));
  async::Wait wait(f.event.get(), ZX_EVENT_SIGNALED, 0, f.NoteStatus('w'));
  ASSERT_OK(task.Post(f.dispatcher));
  ASSERT_OK(wait.Begin(f.dispatcher));
  async::PostTask(f.dispatcher, [&f, token = tokens.take()] { f.log += "p"; });
  f.loop.Shutdown();
  EXPECT_STREQ(f.log.c_str(), "WT");
  EXPECT_STATUS(wait.Begin(f.dispatcher), ZX_ERR_BAD_STATE);
  EXPECT_STATUS(async::PostTask(f.dispatcher, [token = tokens.take()] {}), ZX_ERR_BAD_STATE);
  EXPECT_EQ(tokens.alive(), 0);
  EXPECT_STATUS(f.loop.Run(), ZX_ERR_BAD_STATE);
  EXPECT_STATUS(f.loop.StartThread(), ZX_ERR_BAD_STATE);
  EXPECT_STATUS(f.loop.ResetQuit(), ZX_ERR_BAD_STATE);
}

TEST(interrupts_and_page_requests_repeat_until_shutdown) {
  Fixture f;
  async_loop_config_t config = kAsyncLoopConfigNeverAttachToThread;
  config.irq_support = true;
  async::Loop loop(&config);
  zx::interrupt line;
  ASSERT_OK(zx::interrupt::create({}, 0, ZX_INTERRUPT_VIRTUAL, &line));
  async::Irq irq(line.get(), 0, f.NoteStatus('i'));
  ASSERT_OK(irq.Begin(loop.dispatcher()));
  for (int i = 0; i < 2; i++) {
    EXPECT_OK(line.trigger(0, zx::time_boot()));
    EXPECT_OK(loop.RunUntilIdle());
    EXPECT_OK(line.ack());
  }

  zx::pager pager;
  zx::vmo vmo;
  async::PagedVmo paged(f.NoteStatus('p'));
  ASSERT_OK(zx::pager::create(0, &pager));
  ASSERT_OK(paged.CreateVmo(loop.dispatcher(), pager.borrow(), 0, 4096, &vmo));
  std::jthread reader([&] {
    char byte;
    EXPECT_STATUS(vmo.read(&byte, 0, 1), ZX_ERR_BAD_STATE);
  });
  EXPECT_OK(loop.Run(zx::time::infinite(), true));
  loop.Shutdown();
  EXPECT_STREQ(f.log.c_str(), "iipIP");
  EXPECT_FALSE(paged.is_bound());
}

TEST(threads_share_packets_but_take_turns_at_tasks) {
  async::Loop loop(&kAsyncLoopConfigNoAttachToCurrentThread);
  EXPECT_NULL(async_get_default_dispatcher());
  for (int i = 0; i < 3; i++) {
    ASSERT_OK(loop.StartThread("worker"));
  }

  std::atomic<int> arrived = 0;
  async::Receiver meeting([&](auto...) {
    char name[ZX_MAX_NAME_LEN];
    EXPECT_OK(zx_object_get_property(zx_thread_self(), ZX_PROP_NAME, name, sizeof(name)));
    EXPECT_STREQ(name, "worker");
    EXPECT_EQ(async_get_default_dispatcher(), loop.dispatcher());
    arrived++;
    WAIT_UNTIL(arrived == 3);
  });
  for (int i = 0; i < 3; i++) {
    meeting.QueuePacket(loop.dispatcher());
  }

  int next = 0;
  for (int i = 0; i < 1000; i++) {
    async::PostTask(loop.dispatcher(), [&next, i] { EXPECT_EQ(next++, i); });
  }
  async::PostDelayedTask(
      loop.dispatcher(), [&] { loop.Quit(); }, zx::msec(1));
  loop.JoinThreads();
  EXPECT_EQ(next, 1000);
  EXPECT_EQ(arrived.load(), 3);
}

TEST(the_configuration_sets_the_default_and_the_hooks) {
  std::string log;
  async_loop_config_t config = kAsyncLoopConfigAttachToCurrentThread;
  config.data = &log;
  config.prologue = [](async_loop_t*, void* log) { *static_cast<std::string*>(log) += "("; };
  config.epilogue = [](async_loop_t*, void* log) { *static_cast<std::string*>(log) += ")"; };
  {
    async::Loop loop(&config);
    async::PostTask(async_get_default_dispatcher(), [&] { log += "t"; });
    EXPECT_OK(loop.RunUntilIdle());
  }
  EXPECT_STREQ(log.c_str(), "(t)");
  EXPECT_NULL(async_get_default_dispatcher());
  async_loop_t* loop;
  config.default_accessors.getter = nullptr;
  EXPECT_STATUS(async_loop_create(&config, &loop), ZX_ERR_INVALID_ARGS);
}

TEST(checkers_follow_sequences_or_else_threads) {
  static uint64_t current = 1;
  async_ops_t ops = {};
  ops.version = ASYNC_OPS_V3;
  ops.v3.get_sequence_id = [](auto*, async_sequence_id_t* id, auto) {
    return id->value = current, ZX_OK;
  };
  ops.v3.check_sequence_id = [](auto*, async_sequence_id_t id, const char** error) {
    *error = "Elsewhere.";
    return id.value == current ? ZX_OK : ZX_ERR_OUT_OF_RANGE;
  };
  async_dispatcher_t sequenced = {&ops};
  Fixture f;
  const async::sequence_checker by_sequence(&sequenced, "Mine.");
  const async::synchronization_checker by_thread(f.dispatcher);
  std::thread([&] {
    EXPECT_EQ(by_sequence.is_sequence_valid().index(), 0);
    EXPECT_EQ(by_thread.is_synchronized().index(), 1);
  }).join();
  current = 2;
  EXPECT_STREQ(std::get<1>(by_sequence.is_sequence_valid()).c_str(), "Mine. Elsewhere.");
  EXPECT_EQ(by_thread.is_synchronized().index(), 0);
  EXPECT_TRUE(aborts([&] { by_sequence.lock(); }));
  EXPECT_STATUS(async_acquire_shared_ref(&sequenced), ZX_ERR_NOT_SUPPORTED);
}
