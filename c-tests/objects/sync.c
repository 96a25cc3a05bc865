#include <lib/sync/completion.h>
#include <lib/sync/condition.h>
#include <lib/sync/mutex.h>
#include <sys/mman.h>

#include "support.h"

enum { THREADS = 4, ROUNDS = 500 };

static sync_completion_t completion;
static sync_mutex_t mutex;
static sync_condition_t condition;
static int turn;

static test_thread_t* start_blocked(void (*body)(void*), void* argument) {
  test_thread_t* thread = test_thread_start(body, argument);
  test_wait_for_state(thread->handle, ZX_THREAD_STATE_BLOCKED_FUTEX);
  return thread;
}

static void await_completion(__UNUSED void* unused) {
  EXPECT_OK(sync_completion_wait(&completion, ZX_TIME_INFINITE));
}

TEST(completion_wakes_everybody_and_resets) {
  completion = SYNC_COMPLETION_INIT;
  EXPECT_STATUS(sync_completion_wait(&completion, ZX_MSEC(1)), ZX_ERR_TIMED_OUT);
  test_thread_t *first = start_blocked(await_completion, NULL),
                *second = start_blocked(await_completion, NULL);
  sync_completion_reset(&completion);
  EXPECT_FALSE(sync_completion_signaled(&completion));
  sync_completion_signal(&completion);
  test_thread_join(first);
  test_thread_join(second);
  EXPECT_TRUE(sync_completion_signaled(&completion));
  EXPECT_OK(sync_completion_wait_deadline(&completion, 0));
  sync_completion_reset(&completion);
  EXPECT_STATUS(sync_completion_wait_deadline(&completion, 0), ZX_ERR_TIMED_OUT);
}

TEST(completion_requeues_its_waiters) {
  test_thread_t* waiter = start_blocked(await_completion, NULL);
  zx_futex_t target = 0;
  sync_completion_signal_requeue(&completion, &target, zx_thread_self());
  zx_koid_t owner;
  ASSERT_OK(zx_futex_get_owner(&target, &owner));
  EXPECT_EQ(owner, basic_info(zx_thread_self()).koid);
  ASSERT_OK(zx_futex_wake(&target, 1));
  test_thread_join(waiter);
}

static void fail_to_lock(__UNUSED void* unused) {
  EXPECT_STATUS(sync_mutex_trylock(&mutex), ZX_ERR_BAD_STATE);
  EXPECT_STATUS(sync_mutex_timedlock(&mutex, zx_deadline_after(ZX_MSEC(1))), ZX_ERR_TIMED_OUT);
}

TEST(held_mutex_refuses_others) {
  mutex = SYNC_MUTEX_INIT;
  ASSERT_OK(sync_mutex_trylock(&mutex));
  test_thread_join(test_thread_start(fail_to_lock, NULL));
  sync_mutex_assert_held(&mutex);
  sync_mutex_unlock(&mutex);
  EXPECT_OK(sync_mutex_timedlock(&mutex, 0));
}

static void assert_held(__UNUSED void* unused) { sync_mutex_assert_held(&mutex); }

TEST(asserting_a_free_mutex_ends_the_process) {
  EXPECT_EQ(test_wait(test_fork(assert_held, NULL)), -SIGILL);
}

static void take_turns(void* index) {
  for (int round = 0; round < ROUNDS; round++) {
    sync_mutex_lock(&mutex);
    while (turn % THREADS != (intptr_t)index) {
      sync_condition_wait(&condition, &mutex);
    }
    turn++;
    sync_condition_broadcast(&condition);
    sync_mutex_unlock(&mutex);
  }
}

TEST(threads_take_turns) {
  condition = SYNC_CONDITION_INIT;
  test_thread_t* threads[THREADS];
  for (intptr_t i = 0; i < THREADS; i++) {
    threads[i] = test_thread_start(take_turns, (void*)i);
  }
  for (int i = 0; i < THREADS; i++) {
    test_thread_join(threads[i]);
  }
  EXPECT_EQ(turn, THREADS * ROUNDS);
}

TEST(condition_times_out_holding_the_mutex) {
  sync_mutex_lock(&mutex);
  EXPECT_STATUS(sync_condition_timedwait(&condition, &mutex, zx_deadline_after(ZX_MSEC(1))),
                ZX_ERR_TIMED_OUT);
  EXPECT_STATUS(sync_mutex_trylock(&mutex), ZX_ERR_BAD_STATE);
  sync_mutex_unlock(&mutex);
}

static void wait_once(void* awaited) {
  sync_mutex_lock(&mutex);
  sync_condition_wait(awaited, &mutex);
  turn++;
  sync_mutex_unlock(&mutex);
}

TEST(signal_wakes_one_and_the_condition_may_then_vanish) {
  sync_condition_t* brief =
      mmap(NULL, 4096, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  test_thread_t *first = start_blocked(wait_once, brief), *second = start_blocked(wait_once, brief);
  sync_condition_signal(brief);
  test_thread_join(first);
  sync_mutex_lock(&mutex);
  EXPECT_EQ(turn, 1);
  sync_condition_signal(brief);
  ASSERT_EQ(munmap(brief, 4096), 0);
  sync_mutex_unlock(&mutex);
  test_thread_join(second);
}
