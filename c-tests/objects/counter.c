#include "support.h"

static zx_handle_t counter;

static int64_t value(void) {
  int64_t value;
  ASSERT_OK(zx_counter_read(counter, &value));
  return value;
}

TEST(signals_follow_the_sign) {
  ASSERT_OK(zx_counter_create(0, &counter));
  EXPECT_EQ(signals_of(counter), ZX_COUNTER_NON_POSITIVE);
  ASSERT_OK(zx_counter_add(counter, 1));
  EXPECT_EQ(signals_of(counter), ZX_COUNTER_POSITIVE);
  ASSERT_OK(zx_object_signal(counter, 0, ZX_COUNTER_SIGNALED));
  ASSERT_OK(zx_counter_write(counter, -5));
  EXPECT_EQ(signals_of(counter), ZX_COUNTER_NON_POSITIVE | ZX_COUNTER_SIGNALED);
  EXPECT_STATUS(zx_object_signal(counter, 0, ZX_COUNTER_POSITIVE), ZX_ERR_INVALID_ARGS);
}

TEST(errors_leave_the_value) {
  EXPECT_STATUS(zx_counter_create(1, &counter), ZX_ERR_INVALID_ARGS);
  ASSERT_OK(zx_counter_create(0, &counter));
  ASSERT_OK(zx_counter_write(counter, INT64_MIN));
  EXPECT_STATUS(zx_counter_add(counter, -1), ZX_ERR_OUT_OF_RANGE);
  EXPECT_STATUS(zx_counter_add(without(counter, ZX_RIGHT_READ), 1), ZX_ERR_ACCESS_DENIED);
  EXPECT_STATUS(zx_counter_write(without(counter, ZX_RIGHT_WRITE), 1), ZX_ERR_ACCESS_DENIED);
  EXPECT_STATUS(zx_counter_read(counter, BAD_POINTER), ZX_ERR_INVALID_ARGS);
  EXPECT_EQ(value(), INT64_MIN);
}

static void add_many(__UNUSED void* unused) {
  for (int i = 0; i < 5000; i++) {
    ASSERT_OK(zx_counter_add(counter, 1));
  }
}

TEST(adds_from_two_processes_all_count) {
  ASSERT_OK(zx_counter_create(0, &counter));
  ASSERT_OK(zx_counter_write(counter, -9999));
  pid_t child = test_fork(add_many, NULL);
  add_many(NULL);
  await_signals(counter, ZX_COUNTER_POSITIVE);
  EXPECT_EQ(value(), 1);
  EXPECT_EQ(test_wait(child), 0);
}
