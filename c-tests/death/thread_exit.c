#include "test.h"

static bool destructor_ran;

static void destructor(__UNUSED void* value) { destructor_ran = true; }

static void exit_at_once(__UNUSED void* argument) {
  pthread_key_t key;
  ASSERT_EQ(pthread_key_create(&key, destructor), 0);
  pthread_setspecific(key, &key);
  zx_thread_exit();
}

TEST(a_thread_that_exits_terminates_without_its_destructors) {
  test_thread_t* thread = test_thread_start(exit_at_once, NULL);
  EXPECT_OK(zx_object_wait_one(thread->handle, ZX_THREAD_TERMINATED, ZX_TIME_INFINITE, NULL));
  test_thread_join(thread);
  EXPECT_FALSE(destructor_ran);
}
