#include <linux/seccomp.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/syscall.h>

#include "kernel.h"

static zx_handle_t a, b;
static uint32_t bytes, handles;
static char sent[ZX_CHANNEL_MAX_MSG_BYTES + 1], received[ZX_CHANNEL_MAX_MSG_BYTES];

static void open_channel(void) { ASSERT_OK(zx_channel_create(0, &a, &b)); }

static zx_status_t read_bytes(uint32_t options, uint32_t room) {
  return zx_channel_read(b, options, received, NULL, room, 0, &bytes, &handles);
}

TEST(messages_of_every_size_arrive_whole) {
  open_channel();
  for (size_t i = 0; i < sizeof(sent); i++) {
    sent[i] = (char)(i * 7 + i / 251);
  }
  for (uint32_t size = 0; size <= sizeof(received); size += size < 1100 ? 1 : 4) {
    if (size > 1100 && size % 1024 != 0) {
      continue;
    }
    memset(received, 0x55, size + (size < sizeof(received)));
    ASSERT_OK(zx_channel_write(a, 0, sent + 1, size, NULL, 0));
    ASSERT_OK(read_bytes(0, sizeof(received)));
    ASSERT_EQ(bytes, size);
    ASSERT_BYTES_EQ(received, sent + 1, size);
    ASSERT_TRUE(size == sizeof(received) || received[size] == 0x55);
  }
  EXPECT_STATUS(zx_channel_write(a, 0, sent, sizeof(sent), NULL, 0), ZX_ERR_OUT_OF_RANGE);
}

TEST(messages_outlive_their_writer) {
  open_channel();
  EXPECT_STATUS(read_bytes(0, 8), ZX_ERR_SHOULD_WAIT);
  ASSERT_OK(zx_channel_write(a, 0, "last", 4, NULL, 0));
  EXPECT_EQ(signals_of(b), ZX_CHANNEL_READABLE | ZX_CHANNEL_WRITABLE);
  zx_handle_close(a);
  EXPECT_EQ(signals_of(b), ZX_CHANNEL_READABLE | ZX_CHANNEL_PEER_CLOSED);
  EXPECT_STATUS(zx_channel_write(b, 0, "", 0, NULL, 0), ZX_ERR_PEER_CLOSED);
  EXPECT_OK(read_bytes(0, 8));
  EXPECT_STATUS(read_bytes(0, 8), ZX_ERR_PEER_CLOSED);
}

TEST(a_failed_read_keeps_the_message_unless_it_may_discard) {
  open_channel();
  zx_handle_t ours, theirs;
  ASSERT_OK(zx_eventpair_create(0, &ours, &theirs));
  ASSERT_OK(zx_channel_write(a, 0, "hello", 5, &theirs, 1));
  EXPECT_STATUS(read_bytes(0, 8), ZX_ERR_BUFFER_TOO_SMALL);
  EXPECT_TRUE(bytes == 5 && handles == 1);
  EXPECT_STATUS(zx_channel_read(b, 0, received, BAD_POINTER, 8, 1, NULL, NULL),
                ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(read_bytes(2, 8), ZX_ERR_NOT_SUPPORTED);
  EXPECT_EQ(signals_of(ours), 0);
  EXPECT_STATUS(read_bytes(ZX_CHANNEL_READ_MAY_DISCARD, 8), ZX_ERR_BUFFER_TOO_SMALL);
  EXPECT_EQ(signals_of(ours), ZX_EVENTPAIR_PEER_CLOSED);
  EXPECT_STATUS(read_bytes(0, 8), ZX_ERR_SHOULD_WAIT);
}

TEST(sixty_four_handles_travel_in_order) {
  open_channel();
  zx_handle_t events[65];
  zx_koid_t koids[64];
  for (int i = 0; i < 64; i++) {
    koids[i] = basic_info(events[i] = new_event()).koid;
  }
  ASSERT_OK(zx_channel_write(a, 0, NULL, 0, events, 64));
  EXPECT_FALSE(is_open(events[0]) || is_open(events[63]));
  ASSERT_OK(zx_channel_read(b, 0, NULL, events, 0, 64, NULL, NULL));
  for (int i = 0; i < 64; i++) {
    EXPECT_EQ(basic_info(events[i]).koid, koids[i]);
  }
  events[64] = new_event();
  EXPECT_STATUS(zx_channel_write(a, 0, NULL, 0, events, 65), ZX_ERR_OUT_OF_RANGE);
  EXPECT_FALSE(is_open(events[0]) || is_open(events[64]));
}

TEST(a_failed_write_still_consumes_its_handles) {
  open_channel();
  zx_handle_t event = new_event();
  EXPECT_STATUS(zx_channel_write(a, 0, BAD_POINTER, 1, &event, 1), ZX_ERR_INVALID_ARGS);
  EXPECT_FALSE(is_open(event));
  zx_handle_t twice[] = {event = new_event(), event};
  EXPECT_STATUS(zx_channel_write(a, 0, NULL, 0, twice, 2), ZX_ERR_BAD_HANDLE);
  EXPECT_FALSE(is_open(event));
  event = duplicate(new_event(), ZX_RIGHT_WAIT);
  EXPECT_STATUS(zx_channel_write(a, 0, NULL, 0, &event, 1), ZX_ERR_ACCESS_DENIED);
  EXPECT_FALSE(is_open(event));
  EXPECT_STATUS(zx_channel_write(a, 0, NULL, 0, &a, 1), ZX_ERR_NOT_SUPPORTED);
  EXPECT_EQ(signals_of(b), ZX_CHANNEL_PEER_CLOSED);
}

TEST(dispositions_reduce_duplicate_and_report) {
  open_channel();
  zx_handle_t kept = new_event();
  zx_handle_disposition_t offers[] = {
      {ZX_HANDLE_OP_DUPLICATE, kept, ZX_OBJ_TYPE_EVENT, ZX_RIGHT_WAIT, ZX_OK},
      {ZX_HANDLE_OP_MOVE, new_event(), ZX_OBJ_TYPE_NONE, ZX_RIGHT_SAME_RIGHTS, ZX_OK},
      {ZX_HANDLE_OP_MOVE, new_event(), ZX_OBJ_TYPE_VMO, ZX_RIGHT_SAME_RIGHTS, ZX_OK},
  };
  ASSERT_OK(zx_channel_write_etc(a, 0, NULL, 0, offers, 2));
  zx_handle_info_t infos[2];
  ASSERT_OK(zx_channel_read_etc(b, 0, NULL, infos, 0, 2, NULL, NULL));
  EXPECT_TRUE(infos[0].type == ZX_OBJ_TYPE_EVENT && infos[0].rights == ZX_RIGHT_WAIT);
  EXPECT_EQ(infos[1].rights, ZX_DEFAULT_EVENT_RIGHTS);

  EXPECT_STATUS(zx_channel_write_etc(a, 0, NULL, 0, offers, 3), ZX_ERR_BAD_HANDLE);
  EXPECT_OK(offers[0].result);
  EXPECT_STATUS(offers[1].result, ZX_ERR_BAD_HANDLE);
  EXPECT_STATUS(offers[2].result, ZX_ERR_WRONG_TYPE);
  EXPECT_TRUE(is_open(kept) && !is_open(offers[2].handle));
}

TEST(iovecs_are_joined) {
  open_channel();
  zx_channel_iovec_t parts[] = {{"ab", 2, 0}, {NULL, 0, 0}, {"cde", 3, 0}, {"f", 1, 1}};
  ASSERT_OK(zx_channel_write(a, ZX_CHANNEL_WRITE_USE_IOVEC, parts, 3, NULL, 0));
  ASSERT_OK(read_bytes(0, 8));
  EXPECT_TRUE(bytes == 5 && memcmp(received, "abcde", 5) == 0);
  EXPECT_STATUS(zx_channel_write(a, ZX_CHANNEL_WRITE_USE_IOVEC, parts, 4, NULL, 0),
                ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_channel_write(a, ZX_CHANNEL_WRITE_USE_IOVEC, parts, 8193, NULL, 0),
                ZX_ERR_OUT_OF_RANGE);
}

TEST(any_depth_of_nested_channels_closes) {
  uint64_t before = arena_used();
  zx_handle_t witness, inner;
  ASSERT_OK(zx_channel_create(0, &witness, &inner));
  for (int depth = 0; depth < 100000; depth++) {
    open_channel();
    ASSERT_OK(zx_channel_write(a, 0, NULL, 0, &inner, 1));
    zx_handle_close(a);
    inner = b;
  }
  zx_handle_close(inner);
  EXPECT_EQ(signals_of(witness), ZX_CHANNEL_PEER_CLOSED);
  zx_handle_close(witness);
  EXPECT_EQ(arena_used(), before);
}

static void write_one_more(void* unused) {
  (void)unused;
  close(STDERR_FILENO);
  zx_channel_write(a, 0, NULL, 0, NULL, 0);
}

TEST(too_many_unread_messages_end_the_writer) {
  open_channel();
  for (int i = 0; i < 3500; i++) {
    ASSERT_OK(zx_channel_write(a, 0, NULL, 0, NULL, 0));
  }
  EXPECT_EQ(test_wait(test_fork(write_one_more, NULL)), -SIGABRT);
}

TEST(a_full_arena_gives_no_memory_and_then_serves_another_size) {
  setenv("ZIRCONIA_ARENA_MB", "8", 1);
  for (uint32_t size = 4096; size <= sizeof(received); size *= 4) {
    open_channel();
    zx_status_t status;
    uint32_t total = 0;
    while ((status = zx_channel_write(a, 0, sent, size, NULL, 0)) == ZX_OK) {
      total += size;
    }
    EXPECT_STATUS(status, ZX_ERR_NO_MEMORY);
    EXPECT_GT(total, 2 << 20);
    ASSERT_OK(zx_handle_close_many((zx_handle_t[]){a, b}, 2));
  }
}

static void* talk_without_linux(void* unused) {
  (void)unused;
  ASSERT_OK(zx_channel_write(a, 0, sent, 64, NULL, 0));
  ASSERT_OK(read_bytes(0, 64));
  // From here on, any system call but a few kills the thread.
  ASSERT_EQ(prctl(PR_SET_SECCOMP, SECCOMP_MODE_STRICT), 0);
  zx_status_t failures = 0;
  for (int i = 0; i < 1000; i++) {
    failures |= zx_channel_write(a, 0, sent, 64, NULL, 0) | read_bytes(0, 64);
  }
  zx_channel_write(a, 0, &failures, sizeof(failures), NULL, 0);
  syscall(SYS_exit, 0);
  return NULL;
}

TEST(a_write_and_a_read_make_no_host_syscall) {
  if (prctl(PR_GET_SECCOMP) != 0) {
    SKIP("a seccomp filter is in force already");
  }
  open_channel();
  pthread_t talker;
  ASSERT_EQ(pthread_create(&talker, NULL, talk_without_linux, NULL), 0);
  pthread_join(talker, NULL);
  ASSERT_OK(read_bytes(0, 64));
  EXPECT_EQ(bytes, sizeof(zx_status_t));
  EXPECT_BYTES_EQ(received, &(zx_status_t){ZX_OK}, sizeof(zx_status_t));
}
