#include "support.h"

static zx_handle_t a, b;

TEST(sizes_are_checked) {
  EXPECT_STATUS(zx_fifo_create(0, 8, 0, &a, &b), ZX_ERR_OUT_OF_RANGE);
  EXPECT_STATUS(zx_fifo_create(513, 8, 0, &a, &b), ZX_ERR_OUT_OF_RANGE);
  EXPECT_STATUS(zx_fifo_create((SIZE_MAX >> 1) + 2, 2, 0, &a, &b), ZX_ERR_OUT_OF_RANGE);
  EXPECT_STATUS(zx_fifo_create(8, 8, 1, &a, &b), ZX_ERR_INVALID_ARGS);
  ASSERT_OK(zx_fifo_create(512, 8, 0, &a, &b));
  uint64_t element = 0;
  EXPECT_STATUS(zx_fifo_write(a, 4, &element, 1, NULL), ZX_ERR_OUT_OF_RANGE);
  EXPECT_STATUS(zx_fifo_write(a, 8, &element, 0, NULL), ZX_ERR_OUT_OF_RANGE);
  EXPECT_STATUS(zx_fifo_read(b, 0, &element, 1, NULL), ZX_ERR_OUT_OF_RANGE);
  EXPECT_STATUS(zx_fifo_read(b, 8, &element, 1, NULL), ZX_ERR_SHOULD_WAIT);
}

TEST(wraps_and_signals) {
  uint64_t before = arena_used();
  ASSERT_OK(zx_fifo_create(3, 2, 0, &a, &b));
  char text[16] = {0};
  size_t count;
  ASSERT_OK(zx_fifo_write(a, 2, "aabbccdd", 4, &count));
  EXPECT_EQ(count, 3);
  EXPECT_EQ(signals_of(a), 0);
  EXPECT_EQ(signals_of(b), ZX_FIFO_READABLE | ZX_FIFO_WRITABLE);
  EXPECT_STATUS(zx_fifo_write(a, 2, "xx", 1, NULL), ZX_ERR_SHOULD_WAIT);
  ASSERT_OK(zx_fifo_read(b, 2, text, 2, NULL));
  EXPECT_STREQ(text, "aabb");
  EXPECT_EQ(signals_of(a), ZX_FIFO_WRITABLE);
  EXPECT_STATUS(zx_fifo_write(a, 2, BAD_POINTER, 1, NULL), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_fifo_read(b, 2, BAD_POINTER, 1, NULL), ZX_ERR_INVALID_ARGS);
  ASSERT_OK(zx_fifo_write(a, 2, "ddee", 2, NULL));
  zx_handle_close(a);
  EXPECT_STATUS(zx_fifo_write(b, 2, "xx", 1, NULL), ZX_ERR_PEER_CLOSED);
  ASSERT_OK(zx_fifo_read(b, 2, text, SIZE_MAX, &count));
  EXPECT_STREQ(text, "ccddee");
  EXPECT_EQ(signals_of(b), ZX_FIFO_PEER_CLOSED);
  EXPECT_STATUS(zx_fifo_read(b, 2, text, 1, NULL), ZX_ERR_PEER_CLOSED);
  zx_handle_close(b);
  EXPECT_EQ(arena_used(), before);
}

static void count_for_ever(__UNUSED void* unused) {
  for (uint32_t next = 0;; next++) {
    await_signals(a, ZX_FIFO_WRITABLE);
    ASSERT_OK(zx_fifo_write(a, sizeof(next), &next, 1, NULL));
  }
}

TEST(carries_elements_from_a_process_until_it_is_killed) {
  ASSERT_OK(zx_fifo_create(7, sizeof(uint32_t), 0, &a, &b));
  pid_t writer = test_fork(count_for_ever, NULL);
  zx_handle_close(a);
  uint32_t expected = 0, element;
  for (;; expected++) {
    if (expected == 500) {
      kill_child(writer);
    }
    await_signals(b, ZX_FIFO_READABLE | ZX_FIFO_PEER_CLOSED);
    if (zx_fifo_read(b, sizeof(element), &element, 1, NULL) == ZX_ERR_PEER_CLOSED) {
      break;
    }
    ASSERT_EQ(element, expected);
  }
  EXPECT_GE(expected, 500);
}
