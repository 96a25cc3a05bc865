#include <stdatomic.h>
#include <sys/mman.h>
#include <ucontext.h>

#include "support.h"

// Enough words that some share a queue in the kernel.
static zx_futex_t words[200];

typedef struct {
  const zx_futex_t* word;
  zx_handle_t owner;
  test_thread_t* thread;
  atomic_bool woken;
} sleeper_t;

static void sleep_on_word(void* argument) {
  sleeper_t* sleeper = argument;
  ASSERT_OK(zx_futex_wait(sleeper->word, 0, sleeper->owner, ZX_TIME_INFINITE));
  sleeper->woken = true;
}

static sleeper_t* start_sleeper(const zx_futex_t* word, zx_handle_t owner) {
  static sleeper_t sleepers[256];
  static size_t count;
  sleeper_t* sleeper = &sleepers[count++];
  sleeper->word = word;
  sleeper->owner = owner;
  sleeper->thread = test_thread_start(sleep_on_word, sleeper);
  test_wait_for_state(sleeper->thread->handle, ZX_THREAD_STATE_BLOCKED_FUTEX);
  return sleeper;
}

static zx_koid_t owner_of(const zx_futex_t* word) {
  zx_koid_t koid;
  ASSERT_OK(zx_futex_get_owner(word, &koid));
  return koid;
}

TEST(bad_input) {
  const zx_futex_t* odd = (const zx_futex_t*)((char*)words + 1);
  EXPECT_STATUS(zx_futex_wait(NULL, 0, 0, 0), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_futex_wait(BAD_POINTER, 0, 0, 0), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_futex_wake(odd, 1), ZX_ERR_INVALID_ARGS);
  EXPECT_OK(zx_futex_wake(BAD_POINTER, 1));
  EXPECT_STATUS(zx_futex_wait(words, 1, 0xbad3, 0), ZX_ERR_BAD_STATE);
  EXPECT_STATUS(zx_futex_wait(words, 0, 0xbad3, 0), ZX_ERR_BAD_HANDLE);
  EXPECT_STATUS(zx_futex_wait(words, 0, zx_process_self(), 0), ZX_ERR_WRONG_TYPE);
  EXPECT_STATUS(zx_futex_wait(words, 0, zx_thread_self(), 0), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_futex_requeue(words, 1, 0, words, 1, 0), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_futex_requeue(words, 1, 1, words + 1, 1, 0), ZX_ERR_BAD_STATE);
  EXPECT_STATUS(zx_futex_get_owner(words, BAD_POINTER), ZX_ERR_INVALID_ARGS);
}

TEST(times_out_no_sooner_than_asked) {
  zx_time_t deadline = zx_deadline_after(ZX_MSEC(5));
  EXPECT_STATUS(zx_futex_wait(words, 0, 0, deadline), ZX_ERR_TIMED_OUT);
  EXPECT_GE(zx_clock_get_monotonic(), deadline);
}

TEST(wakes_the_oldest_and_only_at_its_address) {
  sleeper_t *first = start_sleeper(words, 0), *second = start_sleeper(words, 0);
  for (size_t i = 1; i < 200; i++) {
    ASSERT_OK(zx_futex_wake(words + i, UINT32_MAX));
  }
  ASSERT_OK(zx_futex_wake(words, 1));
  test_thread_join(first->thread);
  EXPECT_FALSE(second->woken);
  ASSERT_OK(zx_futex_wake(words, 1));
  test_thread_join(second->thread);
}

TEST(requeue_moves_waiters_and_names_their_owner) {
  zx_koid_t self = basic_info(zx_thread_self()).koid;
  sleeper_t *first = start_sleeper(words, 0), *second = start_sleeper(words, 0),
            *third = start_sleeper(words, 0);
  EXPECT_STATUS(zx_futex_requeue(words, 1, 0, words + 1, 1, third->thread->handle),
                ZX_ERR_INVALID_ARGS);
  ASSERT_OK(zx_futex_requeue(words, 1, 0, words + 1, 0, zx_thread_self()));
  test_thread_join(first->thread);
  EXPECT_EQ(owner_of(words + 1), ZX_KOID_INVALID);
  for (size_t i = 1; i < 200; i++) {
    ASSERT_OK(zx_futex_requeue(words + i - 1, 0, 0, words + i, UINT32_MAX, zx_thread_self()));
    ASSERT_EQ(owner_of(words + i - 1), ZX_KOID_INVALID);
    ASSERT_EQ(owner_of(words + i), self);
  }
  ASSERT_OK(zx_futex_requeue_single_owner(words + 199, 0, words, 1, 0));
  test_thread_join(second->thread);
  EXPECT_FALSE(third->woken);
  ASSERT_OK(zx_futex_wake(words, 1));
  test_thread_join(third->thread);
}

static void sleep_twice(__UNUSED void* unused) {
  ASSERT_OK(zx_futex_wait(words, 0, 0, ZX_TIME_INFINITE));
  zx_futex_wait(words + 1, 0, 0, ZX_TIME_INFINITE);
}

TEST(ownership_passes_to_the_woken_and_ends_with_it) {
  test_thread_t* heir = test_thread_start(sleep_twice, NULL);
  test_wait_for_state(heir->handle, ZX_THREAD_STATE_BLOCKED_FUTEX);
  sleeper_t* other = start_sleeper(words, zx_thread_self());
  EXPECT_STATUS(zx_futex_wait(words, 0, heir->handle, 0), ZX_ERR_INVALID_ARGS);
  EXPECT_EQ(owner_of(words), basic_info(zx_thread_self()).koid);
  ASSERT_OK(zx_futex_wake_single_owner(words));
  EXPECT_EQ(owner_of(words), basic_info(heir->handle).koid);
  __atomic_store_n(words + 1, 1, __ATOMIC_SEQ_CST);
  ASSERT_OK(zx_futex_wake(words + 1, 1));
  test_thread_join(heir);
  EXPECT_EQ(owner_of(words), ZX_KOID_INVALID);
  ASSERT_OK(zx_futex_wake(words, 1));
  test_thread_join(other->thread);
}

static void meddle(void* foreign_thread) {
  EXPECT_EQ(owner_of(words), ZX_KOID_INVALID);
  EXPECT_OK(zx_futex_wake(words, UINT32_MAX));
  EXPECT_STATUS(zx_futex_wait(words, 0, *(zx_handle_t*)foreign_thread, 0), ZX_ERR_INVALID_ARGS);
}

TEST(futexes_belong_to_one_process) {
  sleeper_t* sleeper = start_sleeper(words, zx_thread_self());
  EXPECT_EQ(test_wait(test_fork(meddle, &sleeper->thread->handle)), 0);
  EXPECT_EQ(owner_of(words), basic_info(zx_thread_self()).koid);
  ASSERT_OK(zx_futex_wake(words, 1));
  test_thread_join(sleeper->thread);
}

enum { STACK_SIZE = 256 * 1024 };

static zx_handle_t doomed;

static void wake_and_exit(void) { zx_futex_wake_handle_close_thread_exit(words, 1, 7, doomed); }

static void exit_from(void* stack) {
  ucontext_t context;
  getcontext(&context);
  context.uc_stack = (stack_t){.ss_sp = stack, .ss_size = STACK_SIZE};
  makecontext(&context, wake_and_exit, 0);
  setcontext(&context);
}

TEST(an_exiting_thread_lets_go_of_its_stack_before_it_wakes) {
  for (int round = 0; round < 20; round++) {
    void* stack =
        mmap(NULL, STACK_SIZE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    words[0] = 0;
    doomed = new_event();
    test_thread_t* thread = test_thread_start(exit_from, stack);
    zx_futex_wait(words, 0, ZX_HANDLE_INVALID, ZX_TIME_INFINITE);
    ASSERT_EQ(munmap(stack, STACK_SIZE), 0);
    EXPECT_EQ(words[0], 7);
    await_signals(thread->handle, ZX_THREAD_TERMINATED);
    EXPECT_FALSE(is_open(doomed));
    test_thread_join(thread);
  }
}
