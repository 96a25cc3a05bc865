// The harness itself: a check that should fail does, in whichever process it runs.

#include <signal.h>

#include "test.h"

static void fail_check(void* which) {
  ASSERT_NONNULL(freopen("/dev/null", "w", stderr));
  switch ((intptr_t)which) {
    case 0:
      EXPECT_EQ(-1, UINT64_MAX);
      break;
    case 1:
      EXPECT_NE(3, 3u);
      break;
    case 2:
      EXPECT_LT(3, 3);
      break;
    case 3:
      EXPECT_GE(-1, 0u);
      break;
    case 4:
      EXPECT_OK(ZX_ERR_IO);
      break;
    case 5:
      EXPECT_STREQ("a", "b");
      break;
    case 6:
      EXPECT_BYTES_EQ("ab", "ac", 2);
      break;
    default:
      ASSERT_TRUE(false);
      raise(SIGKILL);
  }
}

TEST(a_failed_check_fails_its_process) {
  for (intptr_t which = 0; which < 8; which++) {
    ASSERT_TRUE(test_wait(test_fork(fail_check, (void*)which)) == 1);
  }
}

ROLE(exit_with) { exit(atoi(argv[1])); }

TEST(a_role_gets_its_arguments) {
  EXPECT_EQ(test_wait(test_spawn(ROLE_ARGV("exit_with", "9"))), 9);
}

static void wait_for_signal(void* event) {
  EXPECT_OK(zx_object_wait_one(*(zx_handle_t*)event, ZX_EVENT_SIGNALED, ZX_TIME_INFINITE, NULL));
}

TEST(a_thread_is_seen_to_block) {
  zx_handle_t event;
  ASSERT_OK(zx_event_create(0, &event));
  test_thread_t* thread = test_thread_start(wait_for_signal, &event);
  test_wait_for_state(thread->handle, ZX_THREAD_STATE_BLOCKED_WAIT_ONE);
  ASSERT_OK(zx_object_signal(event, 0, ZX_EVENT_SIGNALED));
  test_thread_join(thread);
}
