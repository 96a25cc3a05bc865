// Streams, over plain VMOs and over files of the host's.

#include <fcntl.h>

#include "support.h"

#define READ_AND_WRITE (ZX_STREAM_MODE_READ | ZX_STREAM_MODE_WRITE)

zx_status_t zirconia_vmo_from_file(int fd, zx_handle_t* out);

static zx_handle_t new_stream(zx_handle_t vmo, uint32_t modes) {
  zx_handle_t stream;
  ASSERT_OK(zx_stream_create(modes, vmo, 0, &stream));
  return stream;
}

// These return the count, or else the status.
static long put_text(zx_handle_t stream, uint32_t options, const char* text) {
  size_t actual;
  zx_status_t status =
      zx_stream_writev(stream, options, &(zx_iovec_t){(void*)text, strlen(text)}, 1, &actual);
  return status == ZX_OK ? (long)actual : status;
}

static long put_text_at(zx_handle_t stream, uint64_t offset, const char* text) {
  size_t actual;
  zx_status_t status =
      zx_stream_writev_at(stream, 0, offset, &(zx_iovec_t){(void*)text, strlen(text)}, 1, &actual);
  return status == ZX_OK ? (long)actual : status;
}

static const char* text_at(zx_handle_t stream, uint64_t offset) {
  static char text[64];
  size_t actual;
  ASSERT_OK(zx_stream_readv_at(stream, 0, offset, &(zx_iovec_t){text, 63}, 1, &actual));
  text[actual] = 0;
  return text;
}

static zx_info_stream_t stream_info(zx_handle_t stream) {
  zx_info_stream_t info;
  ASSERT_OK(zx_object_get_info(stream, ZX_INFO_STREAM, &info, sizeof(info), NULL, NULL));
  return info;
}

// The file has no name by the time this returns.
static int new_file(const char* text) {
  char path[] = "/tmp/zirconia-test-XXXXXX";
  int fd = mkstemp(path);
  ASSERT_EQ(unlink(path), 0);
  ASSERT_EQ(write(fd, text, strlen(text)), (ssize_t)strlen(text));
  return fd;
}

static zx_handle_t vmo_of(int fd) {
  zx_handle_t vmo;
  ASSERT_OK(zirconia_vmo_from_file(fd, &vmo));
  return vmo;
}

static void check_like_a_file(zx_handle_t vmo) {
  zx_handle_t stream = new_stream(vmo, READ_AND_WRITE);
  EXPECT_EQ(put_text(stream, 0, "hello"), 5);
  EXPECT_EQ(put_text_at(stream, 7, "world"), 5);
  EXPECT_EQ(stream_info(stream).seek, 5u);
  EXPECT_EQ(stream_info(stream).content_size, 12u);
  EXPECT_EQ(put_text(stream, 0, ", "), 2);
  EXPECT_EQ(put_text(stream, ZX_STREAM_APPEND, "!"), 1);
  EXPECT_EQ(stream_info(stream).seek, 13u);
  EXPECT_STREQ(text_at(stream, 0), "hello, world!");
  EXPECT_STREQ(text_at(stream, UINT64_MAX), "");

  zx_off_t seek;
  char first[3] = "", second[9] = "";
  size_t actual;
  ASSERT_OK(zx_stream_seek(stream, ZX_STREAM_SEEK_ORIGIN_END, -6, &seek));
  EXPECT_EQ(seek, 7u);
  zx_iovec_t buffers[] = {{first, 2}, {NULL, 0}, {second, 8}};
  ASSERT_OK(zx_stream_readv(stream, 0, buffers, 3, &actual));
  EXPECT_EQ(actual, 6u);
  EXPECT_STREQ(second, "rld!");
  EXPECT_STATUS(zx_stream_seek(stream, ZX_STREAM_SEEK_ORIGIN_CURRENT, -14, NULL),
                ZX_ERR_INVALID_ARGS);

  ASSERT_OK(zx_vmo_set_stream_size(vmo, 4));
  uint8_t appending = 1;
  ASSERT_OK(zx_object_set_property(stream, ZX_PROP_STREAM_MODE_APPEND, &appending, 1));
  EXPECT_EQ(put_text(stream, 0, "!"), 1);
  EXPECT_STREQ(text_at(stream, 0), "hell!");
  EXPECT_EQ(stream_info(stream).options, READ_AND_WRITE | ZX_STREAM_MODE_APPEND);
}

TEST(a_stream_over_a_vmo_is_like_a_file) { check_like_a_file(new_vmo(0, ZX_VMO_UNBOUNDED)); }

TEST(a_stream_over_a_host_file_is_too) { check_like_a_file(vmo_of(new_file(""))); }

TEST(a_write_stops_at_the_end_of_the_vmo_and_zeros_what_it_skips) {
  zx_handle_t vmo = new_vmo(1, 0), stream = new_stream(vmo, ZX_STREAM_MODE_WRITE);
  put(vmo, 100, 9);
  EXPECT_EQ(put_text_at(stream, PAGE - 2, "abcd"), 2);
  EXPECT_EQ(get(vmo, 100), 0);
  EXPECT_EQ(put_text(stream, ZX_STREAM_APPEND, "e"), ZX_ERR_OUT_OF_RANGE);
  EXPECT_EQ(put_text_at(stream, UINT64_MAX, "e"), ZX_ERR_FILE_BIG);
}

TEST(bad_arguments_move_nothing) {
  zx_handle_t vmo = new_vmo(PAGE, 0), stream = new_stream(vmo, READ_AND_WRITE), out;
  size_t actual;
  char byte;
  zx_iovec_t bad = {BAD_POINTER, 1}, endless[] = {{&byte, SIZE_MAX}, {&byte, 1}};
  EXPECT_STATUS(zx_stream_readv(stream, 0, &bad, 1, &actual), ZX_ERR_NOT_FOUND);
  EXPECT_STATUS(zx_stream_writev(stream, 0, &bad, 1, &actual), ZX_ERR_NOT_FOUND);
  EXPECT_STATUS(zx_stream_readv(stream, 0, BAD_POINTER, 1, &actual), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_stream_readv(stream, 0, endless, 2, &actual), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_stream_writev(stream, 2, endless, 0, &actual), ZX_ERR_INVALID_ARGS);
  EXPECT_EQ(stream_info(stream).seek, 0u);
  EXPECT_EQ(put_text(new_stream(vmo, ZX_STREAM_MODE_READ), 0, "x"), ZX_ERR_ACCESS_DENIED);
  EXPECT_STATUS(zx_stream_create(ZX_STREAM_MODE_APPEND, duplicate(vmo, ZX_RIGHT_READ), 0, &out),
                ZX_ERR_ACCESS_DENIED);
  zx_iovec_t partly[] = {{&byte, 1}, bad};
  ASSERT_OK(zx_stream_readv(stream, 0, partly, 2, &actual));
  EXPECT_EQ(actual, 1u);
}

enum { kWriters = 3, kRecords = 500, kRecordSize = 100 };
static zx_handle_t targets[kWriters];

static void append_records(void* argument) {
  uint8_t half[kRecordSize / 2], writer = (uint8_t)(uintptr_t)argument;
  zx_handle_t stream = new_stream(targets[writer], ZX_STREAM_MODE_WRITE | ZX_STREAM_MODE_APPEND);
  zx_iovec_t record[] = {{half, sizeof(half)}, {half, sizeof(half)}};
  memset(half, writer, sizeof(half));
  for (int i = 0; i < kRecords; i++) {
    ASSERT_OK(zx_stream_writev(stream, 0, record, 2, NULL));
  }
}

static void check_appends(void) {
  pid_t writers[kWriters];
  for (uintptr_t i = 0; i < kWriters; i++) {
    writers[i] = test_fork(append_records, (void*)i);
  }
  for (int i = 0; i < kWriters; i++) {
    ASSERT_EQ(test_wait(writers[i]), 0);
  }
  ASSERT_EQ(stream_size_of(targets[0]), (uint64_t)kWriters * kRecords * kRecordSize);
  for (uint64_t i = 0; i < kWriters * kRecords; i++) {
    uint8_t record[kRecordSize];
    ASSERT_OK(zx_vmo_read(targets[0], record, i * kRecordSize, kRecordSize));
    ASSERT_BYTES_EQ(record, record + 1, kRecordSize - 1);
  }
}

TEST(appends_of_several_processes_stay_whole) {
  targets[0] = targets[1] = targets[2] = new_vmo(0, ZX_VMO_UNBOUNDED);
  check_appends();
}

TEST(appends_stay_whole_through_separate_vmos_of_one_file) {
  int fd = new_file("");
  for (int i = 0; i < kWriters; i++) {
    targets[i] = vmo_of(fd);
  }
  check_appends();
}

TEST(a_file_and_its_vmo_and_mappings_are_one) {
  int fd = new_file("abc");
  zx_handle_t vmo = vmo_of(fd), out;
  volatile uint8_t* shared = map(vmo, READ_WRITE, 2 * PAGE);
  volatile uint8_t* private =
      map(new_child(vmo, ZX_VMO_CHILD_SNAPSHOT_AT_LEAST_ON_WRITE, 0, PAGE), READ_WRITE, PAGE);
  shared[0] = 'x';
  private[1] = 'y';
  EXPECT_FALSE(can_read(shared + PAGE));
  ASSERT_EQ(pwrite(fd, "z", 1, PAGE), 1);
  EXPECT_EQ(shared[PAGE], 'z');
  EXPECT_EQ(stream_size_of(vmo), PAGE + 1);
  ASSERT_OK(op(vmo, ZX_VMO_OP_ZERO, 2, 1));
  char text[4] = "";
  ASSERT_EQ(pread(fd, text, 3, 0), 3);
  EXPECT_STREQ(text, "xb");
  EXPECT_EQ(private[2], 'c');
  EXPECT_STATUS(zx_vmo_create_child(vmo, ZX_VMO_CHILD_SNAPSHOT, 0, PAGE, &out),
                ZX_ERR_NOT_SUPPORTED);
}

static int open_descriptors(void) {
  int count = 0;
  for (int fd = 0; fd < 2048; fd++) {
    count += fcntl(fd, F_GETFD) >= 0;
  }
  return count;
}

TEST(a_file_is_let_go_with_its_vmo) {
  zx_handle_t out;
  EXPECT_STATUS(zirconia_vmo_from_file(open("/", O_RDONLY), &out), ZX_ERR_NOT_FILE);
  EXPECT_STATUS(zirconia_vmo_from_file(-1, &out), ZX_ERR_BAD_HANDLE);
  EXPECT_EQ(basic_info(vmo_of(open(test_program(), O_RDONLY))).rights & ZX_RIGHT_WRITE, 0u);
  int before = open_descriptors(), fd = new_file("abc");
  uint64_t used = arena_used();
  zx_handle_t vmo = vmo_of(fd);
  close(fd);
  for (int round = 0; round < 20; round++) {
    EXPECT_EQ(get(vmo, 1), 'b');
  }
  zx_handle_close(vmo);
  WAIT_UNTIL(open_descriptors() == before && arena_used() == used);
}

static zx_handle_t ends[2];

static void offer_own_program(__UNUSED void* unused) {
  zx_handle_t vmo = vmo_of(open(test_program(), O_RDONLY));
  ASSERT_OK(zx_channel_write(ends[1], 0, NULL, 0, &vmo, 1));
}

TEST(a_file_outlives_the_process_that_offered_it_and_any_closing_of_descriptors) {
  zx_handle_t vmo;
  ASSERT_OK(zx_channel_create(0, &ends[0], &ends[1]));
  ASSERT_EQ(test_wait(test_fork(offer_own_program, NULL)), 0);
  ASSERT_OK(zx_channel_read(ends[0], 0, NULL, &vmo, 0, 1, NULL, NULL));
  for (int round = 0; round < 40; round++) {
    EXPECT_EQ(get(vmo, 1), 'E');
    if (round % 10 == 9) {
      closefrom(3);
    }
  }
}
