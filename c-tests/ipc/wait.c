#include "kernel.h"

struct wait {
  zx_wait_item_t items[2];
  zx_status_t status;
};

static void wait_one(void* argument) {
  struct wait* wait = argument;
  zx_wait_item_t* item = wait->items;
  wait->status = zx_object_wait_one(item->handle, item->waitfor, ZX_TIME_INFINITE, &item->pending);
}

static void wait_many(void* argument) {
  struct wait* wait = argument;
  wait->status = zx_object_wait_many(wait->items, 2, ZX_TIME_INFINITE);
}

static test_thread_t* block_in(void (*body)(void*), struct wait* wait) {
  test_thread_t* thread = test_thread_start(body, wait);
  test_wait_for_state(thread->handle, body == wait_one ? ZX_THREAD_STATE_BLOCKED_WAIT_ONE
                                                       : ZX_THREAD_STATE_BLOCKED_WAIT_MANY);
  return thread;
}

TEST(a_pulse_is_seen_with_the_signals_of_its_moment) {
  zx_handle_t event = new_event();
  struct wait wait = {.items = {{event, ZX_EVENT_SIGNALED, 0}}};
  test_thread_t* thread = block_in(wait_one, &wait);
  ASSERT_OK(zx_object_signal(event, 0, ZX_USER_SIGNAL_0));
  ASSERT_OK(zx_object_signal(event, 0, ZX_EVENT_SIGNALED));
  ASSERT_OK(zx_object_signal(event, ZX_EVENT_SIGNAL_MASK, ZX_USER_SIGNAL_1));
  test_thread_join(thread);
  EXPECT_OK(wait.status);
  EXPECT_EQ(wait.items[0].pending, ZX_EVENT_SIGNALED | ZX_USER_SIGNAL_0);
}

TEST(a_timeout_comes_no_earlier_than_its_deadline) {
  zx_handle_t event = new_event();
  ASSERT_OK(zx_object_signal(event, 0, ZX_USER_SIGNAL_3));
  zx_time_t deadline = zx_deadline_after(ZX_MSEC(2));
  zx_signals_t observed;
  EXPECT_STATUS(zx_object_wait_one(event, ZX_EVENT_SIGNALED, deadline, &observed),
                ZX_ERR_TIMED_OUT);
  EXPECT_GE(zx_clock_get_monotonic(), deadline);
  EXPECT_EQ(observed, ZX_USER_SIGNAL_3);
  deadline = zx_deadline_after(ZX_MSEC(2));
  EXPECT_STATUS(zx_object_wait_many(NULL, 0, deadline), ZX_ERR_TIMED_OUT);
  EXPECT_GE(zx_clock_get_monotonic(), deadline);
}

TEST(only_losing_the_handle_that_was_used_cancels) {
  zx_handle_t a, b, event = new_event();
  ASSERT_OK(zx_channel_create(0, &a, &b));
  for (int way = 0; way < 3; way++) {
    zx_handle_t used = duplicate(event, ZX_RIGHT_SAME_RIGHTS);
    struct wait wait = {.items = {{used, ZX_EVENT_SIGNALED, 0}}};
    test_thread_t* thread = block_in(wait_one, &wait);
    ASSERT_OK(zx_handle_close(duplicate(event, 0)));
    ASSERT_OK(zx_object_signal(event, 0, ZX_USER_SIGNAL_0 << way));
    ASSERT_OK(way == 0   ? zx_handle_close(used)
              : way == 1 ? zx_handle_replace(used, 0, &used)
                         : zx_channel_write(a, 0, NULL, 0, &used, 1));
    if (way == 2) {
      // A handle in a message is not lost until it is read.
      ASSERT_OK(zx_object_signal(event, 0, ZX_USER_SIGNAL_7));
      ASSERT_OK(zx_channel_read(b, 0, NULL, &used, 0, 1, NULL, NULL));
    }
    test_thread_join(thread);
    EXPECT_STATUS(wait.status, ZX_ERR_CANCELED);
    EXPECT_EQ(wait.items[0].pending, signals_of(event) | ZX_SIGNAL_HANDLE_CLOSED);
  }
}

TEST(wait_many_reports_every_item) {
  zx_handle_t quiet = new_event(), loud = new_event();
  ASSERT_OK(zx_object_signal(quiet, 0, ZX_USER_SIGNAL_2));
  struct wait wait = {.items = {{quiet, ZX_EVENT_SIGNALED, 0}, {loud, ZX_EVENT_SIGNALED, 0}}};
  test_thread_t* thread = block_in(wait_many, &wait);
  ASSERT_OK(zx_object_signal(loud, 0, ZX_EVENT_SIGNALED));
  test_thread_join(thread);
  EXPECT_OK(wait.status);
  EXPECT_EQ(wait.items[0].pending, ZX_USER_SIGNAL_2);
  EXPECT_EQ(wait.items[1].pending, ZX_EVENT_SIGNALED);

  ASSERT_OK(zx_object_signal(loud, ZX_EVENT_SIGNALED, 0));
  thread = block_in(wait_many, &wait);
  ASSERT_OK(zx_handle_close(loud));
  test_thread_join(thread);
  EXPECT_STATUS(wait.status, ZX_ERR_CANCELED);
  EXPECT_EQ(wait.items[1].pending, ZX_SIGNAL_HANDLE_CLOSED);
}

TEST(wait_many_takes_64_items_and_no_more) {
  zx_wait_item_t items[65];
  for (int i = 0; i < 65; i++) {
    items[i] = (zx_wait_item_t){new_event(), ZX_EVENT_SIGNALED, 0};
  }
  uint64_t before = arena_used();
  EXPECT_STATUS(zx_object_wait_many(items, 64, zx_deadline_after(ZX_MSEC(1))), ZX_ERR_TIMED_OUT);
  EXPECT_EQ(arena_used(), before);
  EXPECT_STATUS(zx_object_wait_many(items, 65, 0), ZX_ERR_OUT_OF_RANGE);
}

TEST(bad_waits_are_refused) {
  zx_handle_t event = new_event(), port;
  ASSERT_OK(zx_port_create(0, &port));
  EXPECT_STATUS(zx_object_wait_one(ZX_HANDLE_INVALID, 1, 0, NULL), ZX_ERR_BAD_HANDLE);
  EXPECT_STATUS(zx_object_wait_one(duplicate(event, 0), 1, 0, NULL), ZX_ERR_ACCESS_DENIED);
  EXPECT_STATUS(zx_object_wait_one(port, 1, 0, NULL), ZX_ERR_ACCESS_DENIED);
  EXPECT_STATUS(zx_object_wait_one(event, 1, 0, BAD_POINTER), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_object_wait_many(BAD_POINTER, 1, 0), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_object_signal(event, 0, ZX_CHANNEL_READABLE), ZX_ERR_INVALID_ARGS);
}

TEST(a_signal_that_is_already_asserted_ends_a_wait_whatever_its_deadline) {
  zx_handle_t event = new_event();
  const zx_signals_t asserted = ZX_USER_SIGNAL_0 | ZX_USER_SIGNAL_1;
  ASSERT_OK(zx_object_signal(event, 0, asserted));
  const zx_time_t deadlines[] = {ZX_TIME_INFINITE_PAST, 0, ZX_TIME_INFINITE};
  for (int i = 0; i < 3; i++) {
    zx_signals_t wanted = ZX_USER_SIGNAL_0 | ZX_EVENT_SIGNALED, observed = 0;
    EXPECT_OK(zx_object_wait_one(event, wanted, deadlines[i], &observed));
    EXPECT_EQ(observed, asserted);
    zx_wait_item_t items[] = {{new_event(), wanted, ~0u}, {event, wanted, 0}};
    EXPECT_OK(zx_object_wait_many(items, 2, deadlines[i]));
    EXPECT_TRUE(items[0].pending == 0 && items[1].pending == asserted);
  }
  zx_wait_item_t item = {event, ZX_EVENT_SIGNALED, 0};
  EXPECT_STATUS(zx_object_wait_many(&item, 1, zx_deadline_after(ZX_USEC(100))), ZX_ERR_TIMED_OUT);
  EXPECT_EQ(item.pending, asserted);
}

TEST(one_bad_item_spoils_a_wait_that_another_would_end) {
  zx_wait_item_t items[] = {{new_event(), ZX_EVENT_SIGNALED, 0}, {ZX_HANDLE_INVALID, 1, 0}};
  ASSERT_OK(zx_object_signal(items[0].handle, 0, ZX_EVENT_SIGNALED));
  EXPECT_STATUS(zx_object_wait_many(items, 2, 0), ZX_ERR_BAD_HANDLE);
  items[1].handle = without(items[0].handle, ZX_RIGHT_WAIT);
  EXPECT_STATUS(zx_object_wait_many(items, 2, 0), ZX_ERR_ACCESS_DENIED);
  // What cannot be waited on never has the right.
  ASSERT_OK(zx_port_create(0, &items[1].handle));
  EXPECT_STATUS(zx_object_wait_many(items, 2, 0), ZX_ERR_ACCESS_DENIED);
}
