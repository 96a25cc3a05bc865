#include <zircon/syscalls/iob.h>

#include "kernel.h"

TEST(rights_shrink_but_never_grow) {
  zx_handle_t event = new_event(), out;
  EXPECT_EQ(basic_info(event).rights, ZX_DEFAULT_EVENT_RIGHTS);
  zx_handle_t waiter = duplicate(event, ZX_RIGHT_WAIT | ZX_RIGHT_DUPLICATE);
  EXPECT_EQ(basic_info(waiter).koid, basic_info(event).koid);
  EXPECT_STATUS(zx_object_signal(waiter, 0, ZX_EVENT_SIGNALED), ZX_ERR_ACCESS_DENIED);
  EXPECT_STATUS(zx_handle_duplicate(waiter, ZX_RIGHT_SIGNAL, &out), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_handle_duplicate(duplicate(waiter, 0), 0, &out), ZX_ERR_ACCESS_DENIED);
}

TEST(replace_consumes_its_handle_even_on_failure) {
  zx_handle_t event = new_event(), out;
  zx_koid_t koid = basic_info(event).koid;
  ASSERT_OK(zx_handle_replace(event, ZX_RIGHT_WAIT, &out));
  EXPECT_FALSE(is_open(event));
  EXPECT_EQ(basic_info(out).koid, koid);
  EXPECT_EQ(basic_info(out).rights, ZX_RIGHT_WAIT);
  EXPECT_STATUS(zx_handle_replace(out, ZX_RIGHT_SIGNAL, &event), ZX_ERR_INVALID_ARGS);
  EXPECT_FALSE(is_open(out));
}

TEST(a_stale_value_stays_invalid) {
  zx_handle_t stale = new_event();
  ASSERT_OK(zx_handle_close(stale));
  for (int i = 0; i < 20000; i++) {
    zx_handle_t fresh = new_event();
    ASSERT_NE(fresh, stale);
    ASSERT_EQ(fresh & ZX_HANDLE_FIXED_BITS_MASK, ZX_HANDLE_FIXED_BITS_MASK);
    ASSERT_STATUS(zx_object_signal(stale, 0, 0), ZX_ERR_BAD_HANDLE);
    ASSERT_OK(zx_handle_close(fresh));
  }
}

TEST(check_valid_says_what_is_wrong) {
  zx_handle_t event = new_event();
  EXPECT_OK(zx_handle_check_valid(event));
  EXPECT_STATUS(zx_handle_check_valid(ZX_HANDLE_INVALID), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_handle_check_valid(event & ~1u), ZX_ERR_OUT_OF_RANGE);
  zx_handle_close(event);
  EXPECT_STATUS(zx_handle_check_valid(event), ZX_ERR_NOT_FOUND);
}

TEST(close_many_goes_on_past_a_bad_handle) {
  zx_handle_t first = new_event();
  zx_handle_t handles[] = {first, ZX_HANDLE_INVALID, first, new_event()};
  EXPECT_STATUS(zx_handle_close_many(handles, 4), ZX_ERR_BAD_HANDLE);
  EXPECT_FALSE(is_open(handles[0]) || is_open(handles[3]));
  EXPECT_STATUS(zx_handle_close_many(BAD_POINTER, 1), ZX_ERR_INVALID_ARGS);
  EXPECT_OK(zx_handle_close_many(NULL, 0));
}

TEST(an_event_pair_signals_across_and_outlives_either_end) {
  zx_handle_t a, b;
  ASSERT_OK(zx_eventpair_create(0, &a, &b));
  EXPECT_EQ(basic_info(a).related_koid, basic_info(b).koid);
  EXPECT_OK(zx_object_signal_peer(a, 0, ZX_EVENTPAIR_SIGNALED));
  EXPECT_STATUS(zx_object_signal_peer(a, 0, ZX_EVENTPAIR_PEER_CLOSED), ZX_ERR_INVALID_ARGS);
  EXPECT_EQ(signals_of(a), 0);
  zx_handle_t copy = duplicate(a, ZX_RIGHT_SAME_RIGHTS);
  zx_handle_close(a);
  EXPECT_EQ(signals_of(b), ZX_EVENTPAIR_SIGNALED);
  zx_handle_close(copy);
  EXPECT_EQ(signals_of(b), ZX_EVENTPAIR_SIGNALED | ZX_EVENTPAIR_PEER_CLOSED);
  EXPECT_STATUS(zx_object_signal_peer(b, 0, ZX_USER_SIGNAL_0), ZX_ERR_PEER_CLOSED);
}

TEST(the_table_lists_and_counts_handles) {
  zx_handle_t self = zx_process_self(), event = new_event();
  duplicate(event, ZX_RIGHT_WAIT);
  zx_info_handle_count_t count;
  ASSERT_OK(zx_object_get_info(event, ZX_INFO_HANDLE_COUNT, &count, sizeof(count), NULL, NULL));
  EXPECT_EQ(count.handle_count, 2);
  zx_info_process_handle_stats_t stats;
  ASSERT_OK(
      zx_object_get_info(self, ZX_INFO_PROCESS_HANDLE_STATS, &stats, sizeof(stats), NULL, NULL));
  EXPECT_EQ(stats.handle_count[ZX_OBJ_TYPE_EVENT], 2);

  zx_info_handle_extended_t table[32];
  size_t actual, avail;
  ASSERT_OK(zx_object_get_info(self, ZX_INFO_HANDLE_TABLE, table, sizeof(table), &actual, &avail));
  size_t newest = 0;
  while (newest < actual && table[newest].type != ZX_OBJ_TYPE_EVENT) {
    newest++;
  }
  ASSERT_LT(newest + 1, actual);
  EXPECT_EQ(table[newest].rights, ZX_RIGHT_WAIT);
  EXPECT_EQ(table[newest + 1].handle_value, event);
  EXPECT_STATUS(zx_object_get_info(event, ZX_INFO_HANDLE_BASIC, table, 1, &actual, &avail),
                ZX_ERR_BUFFER_TOO_SMALL);
  EXPECT_TRUE(actual == 0 && avail == 1);
}

TEST(a_failed_create_leaves_nothing_behind) {
  uint64_t before = arena_used();
  zx_handle_t first = ZX_HANDLE_INVALID;
  EXPECT_STATUS(zx_channel_create(0, &first, BAD_POINTER), ZX_ERR_INVALID_ARGS);
  EXPECT_FALSE(is_open(first));
  EXPECT_STATUS(zx_event_create(0, NULL), ZX_ERR_INVALID_ARGS);
  EXPECT_EQ(arena_used(), before);
}

TEST(a_full_table_gives_no_memory_until_a_handle_closes) {
  zx_handle_t event = new_event(), last = ZX_HANDLE_INVALID, copy;
  zx_status_t status;
  int count = 0;
  while ((status = zx_handle_duplicate(event, 0, &copy)) == ZX_OK) {
    last = copy;
    count++;
  }
  EXPECT_STATUS(status, ZX_ERR_NO_MEMORY);
  EXPECT_GT(count, 262100);
  const zx_iob_region_t region = {.access = ZX_IOB_EP0_CAN_MAP_READ | ZX_IOB_EP0_CAN_MAP_WRITE,
                                  .size = 1};
  EXPECT_STATUS(zx_iob_create(0, &region, 1, &copy, &copy), ZX_ERR_NO_MEMORY);
  zx_handle_close(last);
  EXPECT_OK(zx_event_create(0, &copy));
}
