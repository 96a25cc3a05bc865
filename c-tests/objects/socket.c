#include <sys/mman.h>

#include "support.h"

enum { CAPACITY = 264160 };

static zx_handle_t a, b;
static uint8_t sent[2 * CAPACITY], got[2 * CAPACITY];

static uint8_t pattern(size_t position) { return (uint8_t)(position % 251); }

static void open_pair(uint32_t options) {
  for (size_t i = 0; i < sizeof(sent); i++) {
    sent[i] = pattern(i);
  }
  ASSERT_OK(zx_socket_create(options, &a, &b));
}

static size_t put(zx_handle_t socket, size_t from, size_t size) {
  size_t actual;
  ASSERT_OK(zx_socket_write(socket, 0, sent + from, size, &actual));
  return actual;
}

static size_t take(zx_handle_t socket, uint32_t options, size_t size) {
  size_t actual;
  ASSERT_OK(zx_socket_read(socket, options, got, size, &actual));
  return actual;
}

static zx_info_socket_t info_of(zx_handle_t socket) {
  zx_info_socket_t info;
  ASSERT_OK(zx_object_get_info(socket, ZX_INFO_SOCKET, &info, sizeof(info), NULL, NULL));
  return info;
}

static zx_status_t set_size(zx_handle_t socket, uint32_t property, size_t value) {
  return zx_object_set_property(socket, property, &value, sizeof(value));
}

TEST(stream_keeps_order_over_any_sizes) {
  open_pair(ZX_SOCKET_STREAM);
  unsigned seed = 1;
  size_t written = 0, read = 0;
  for (int round = 0; round < 2000; round++) {
    size_t size = 1 + (size_t)rand_r(&seed) % ((size_t)1 << rand_r(&seed) % 18);
    size_t queued = written - read;
    if (rand_r(&seed) % 2 && queued < CAPACITY) {
      ASSERT_EQ(put(a, written % 251, size), size < CAPACITY - queued ? size : CAPACITY - queued);
      written = read + info_of(b).rx_buf_size;
    } else if (queued > 0) {
      size_t count = take(b, 0, size);
      ASSERT_EQ(count, size < queued ? size : queued);
      ASSERT_BYTES_EQ(got, sent + read % 251, count);
      read += count;
    }
  }
}

TEST(full_stream_is_not_writable) {
  open_pair(0);
  EXPECT_EQ(put(a, 0, sizeof(sent)), CAPACITY);
  EXPECT_EQ(signals_of(a), 0);
  EXPECT_STATUS(zx_socket_write(a, 0, sent, 1, NULL), ZX_ERR_SHOULD_WAIT);
  EXPECT_EQ(put(a, 0, 0), 0);
  EXPECT_EQ(take(b, ZX_SOCKET_PEEK, sizeof(got)), CAPACITY);
  EXPECT_BYTES_EQ(got, sent, CAPACITY);
  EXPECT_EQ(signals_of(a), 0);
  EXPECT_EQ(take(b, 0, 1), 1);
  EXPECT_EQ(signals_of(a), ZX_SOCKET_WRITABLE);
  EXPECT_EQ(info_of(a).tx_buf_size, CAPACITY - 1);
  EXPECT_EQ(info_of(a).tx_buf_max, CAPACITY);
}

TEST(datagrams_are_whole) {
  open_pair(ZX_SOCKET_DATAGRAM);
  EXPECT_STATUS(zx_socket_write(a, 0, sent, CAPACITY + 1, NULL), ZX_ERR_OUT_OF_RANGE);
  put(a, 0, 100000);
  put(a, 1, 100000);
  put(a, 2, 3);
  EXPECT_STATUS(zx_socket_write(a, 0, sent, 100000, NULL), ZX_ERR_SHOULD_WAIT);
  EXPECT_EQ(info_of(b).rx_buf_size, 200003);
  EXPECT_EQ(info_of(b).rx_buf_available, 100000);
  EXPECT_EQ(take(b, ZX_SOCKET_PEEK, 5), 5);
  EXPECT_EQ(take(b, 0, sizeof(got)), 100000);
  EXPECT_BYTES_EQ(got, sent, 100000);
  EXPECT_EQ(take(b, 0, 10), 10);
  EXPECT_BYTES_EQ(got, sent + 1, 10);
  EXPECT_EQ(take(b, 0, 10), 3);
  EXPECT_BYTES_EQ(got, sent + 2, 3);
  EXPECT_EQ(signals_of(b), ZX_SOCKET_WRITABLE);
}

TEST(thresholds) {
  open_pair(0);
  EXPECT_STATUS(set_size(b, ZX_PROP_SOCKET_RX_THRESHOLD, CAPACITY + 1), ZX_ERR_INVALID_ARGS);
  ASSERT_OK(set_size(b, ZX_PROP_SOCKET_RX_THRESHOLD, 10));
  ASSERT_OK(set_size(a, ZX_PROP_SOCKET_TX_THRESHOLD, CAPACITY - 9));
  size_t value;
  ASSERT_OK(zx_object_get_property(b, ZX_PROP_SOCKET_RX_THRESHOLD, &value, sizeof(value)));
  EXPECT_EQ(value, 10);
  put(a, 0, 9);
  EXPECT_TRUE(signals_of(a) & ZX_SOCKET_WRITE_THRESHOLD);
  EXPECT_FALSE(signals_of(b) & ZX_SOCKET_READ_THRESHOLD);
  put(a, 0, 1);
  EXPECT_FALSE(signals_of(a) & ZX_SOCKET_WRITE_THRESHOLD);
  EXPECT_TRUE(signals_of(b) & ZX_SOCKET_READ_THRESHOLD);
  take(b, 0, 1);
  EXPECT_TRUE(signals_of(a) & ZX_SOCKET_WRITE_THRESHOLD);
  EXPECT_FALSE(signals_of(b) & ZX_SOCKET_READ_THRESHOLD);
  zx_handle_close(b);
  EXPECT_STATUS(set_size(a, ZX_PROP_SOCKET_TX_THRESHOLD, 1), ZX_ERR_PEER_CLOSED);
}

TEST(setting_a_threshold_asserts_its_signal_at_once_and_zero_takes_it_back) {
  const zx_signals_t both = ZX_SOCKET_READ_THRESHOLD | ZX_SOCKET_WRITE_THRESHOLD;
  open_pair(0);
  put(b, 0, 5);
  ASSERT_OK(set_size(a, ZX_PROP_SOCKET_RX_THRESHOLD, 5));
  ASSERT_OK(set_size(a, ZX_PROP_SOCKET_TX_THRESHOLD, CAPACITY));
  EXPECT_STATUS(set_size(a, ZX_PROP_SOCKET_TX_THRESHOLD, CAPACITY + 1), ZX_ERR_INVALID_ARGS);
  size_t value;
  ASSERT_OK(zx_object_get_property(a, ZX_PROP_SOCKET_TX_THRESHOLD, &value, sizeof(value)));
  EXPECT_EQ(value, CAPACITY);
  EXPECT_EQ(signals_of(a) & both, both);
  ASSERT_OK(set_size(a, ZX_PROP_SOCKET_RX_THRESHOLD, 0));
  ASSERT_OK(set_size(a, ZX_PROP_SOCKET_TX_THRESHOLD, 0));
  EXPECT_EQ(signals_of(a) & both, 0);
}

TEST(an_end_without_a_peer_has_only_what_it_received) {
  open_pair(ZX_SOCKET_HAS_CONTROL);
  put(a, 0, 3);
  put(b, 0, 5);
  put(b, 0, 2);
  zx_handle_close(b);
  zx_info_socket_t info = info_of(a);
  EXPECT_TRUE(info.options == ZX_SOCKET_HAS_CONTROL && info.rx_buf_max == CAPACITY);
  EXPECT_TRUE(info.rx_buf_size == 7 && info.rx_buf_available == 7);
  EXPECT_TRUE(info.tx_buf_max == 0 && info.tx_buf_size == 0);
  EXPECT_STATUS(zx_socket_write(a, 0, sent, 1, NULL), ZX_ERR_PEER_CLOSED);
  EXPECT_STATUS(zx_socket_write(a, ZX_SOCKET_CONTROL, sent, 1, NULL), ZX_ERR_PEER_CLOSED);
}

TEST(a_write_of_nothing_needs_no_buffer_and_can_shut_either_way_or_both) {
  const uint32_t both = ZX_SOCKET_SHUTDOWN_READ | ZX_SOCKET_SHUTDOWN_WRITE;
  for (uint32_t ways = 0; ways <= both; ways++) {
    open_pair(0);
    ASSERT_OK(zx_socket_write(a, ways, NULL, 0, NULL));
    bool writes = !(ways & ZX_SOCKET_SHUTDOWN_WRITE), reads = !(ways & ZX_SOCKET_SHUTDOWN_READ);
    EXPECT_STATUS(zx_socket_write(a, 0, sent, 1, NULL), writes ? ZX_OK : ZX_ERR_BAD_STATE);
    EXPECT_STATUS(zx_socket_read(b, 0, got, 1, NULL), writes ? ZX_OK : ZX_ERR_BAD_STATE);
    EXPECT_STATUS(zx_socket_write(b, 0, sent, 1, NULL), reads ? ZX_OK : ZX_ERR_BAD_STATE);
    EXPECT_STATUS(zx_socket_read(a, 0, got, 1, NULL), reads ? ZX_OK : ZX_ERR_BAD_STATE);
  }
}

TEST(bad_writes_are_refused) {
  open_pair(ZX_SOCKET_HAS_CONTROL);
  EXPECT_STATUS(zx_socket_write(ZX_HANDLE_INVALID, 0, sent, 1, NULL), ZX_ERR_BAD_HANDLE);
  EXPECT_STATUS(zx_socket_write(new_event(), 0, sent, 1, NULL), ZX_ERR_WRONG_TYPE);
  EXPECT_STATUS(zx_socket_write(a, 0, NULL, 1, NULL), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_socket_write(a, 1u << 8, NULL, 0, NULL), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_socket_write(a, ZX_SOCKET_CONTROL, BAD_POINTER, 1, NULL), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_socket_write(a, ZX_SOCKET_CONTROL | ZX_SOCKET_SHUTDOWN_READ, NULL, 0, NULL),
                ZX_ERR_INVALID_ARGS);
  EXPECT_EQ(signals_of(b), ZX_SOCKET_WRITABLE | ZX_SOCKET_CONTROL_WRITABLE);
}

TEST(a_wait_sees_both_dispositions_change_at_once) {
  const uint32_t off = ZX_SOCKET_DISPOSITION_WRITE_DISABLED;
  zx_handle_t port;
  zx_port_packet_t packet;
  open_pair(0);
  ASSERT_OK(zx_port_create(0, &port));
  ASSERT_OK(zx_object_wait_async(a, port, 0, ZX_SOCKET_WRITE_DISABLED, 0));
  ASSERT_OK(zx_socket_set_disposition(a, off, off));
  ASSERT_OK(zx_port_wait(port, 0, &packet));
  EXPECT_EQ(packet.signal.observed, ZX_SOCKET_WRITE_DISABLED | ZX_SOCKET_PEER_WRITE_DISABLED);
}

TEST(disposition) {
  const uint32_t off = ZX_SOCKET_DISPOSITION_WRITE_DISABLED,
                 on = ZX_SOCKET_DISPOSITION_WRITE_ENABLED;
  open_pair(0);
  EXPECT_STATUS(zx_socket_set_disposition(a, 3, 0), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_socket_set_disposition(without(a, ZX_RIGHT_MANAGE_SOCKET), off, 0),
                ZX_ERR_ACCESS_DENIED);
  put(a, 0, CAPACITY);
  ASSERT_OK(zx_socket_set_disposition(a, off, 0));
  EXPECT_EQ(signals_of(b), ZX_SOCKET_READABLE | ZX_SOCKET_WRITABLE | ZX_SOCKET_PEER_WRITE_DISABLED);
  EXPECT_STATUS(zx_socket_write(a, 0, sent, 1, NULL), ZX_ERR_BAD_STATE);
  EXPECT_STATUS(zx_socket_set_disposition(a, on, 0), ZX_ERR_BAD_STATE);
  EXPECT_STATUS(zx_socket_set_disposition(b, 0, on), ZX_ERR_BAD_STATE);
  EXPECT_EQ(take(b, 0, CAPACITY), CAPACITY);
  EXPECT_EQ(signals_of(a), ZX_SOCKET_WRITE_DISABLED);
  EXPECT_STATUS(zx_socket_read(b, 0, got, 1, NULL), ZX_ERR_BAD_STATE);
  ASSERT_OK(zx_socket_set_disposition(b, 0, on));
  EXPECT_EQ(signals_of(a), ZX_SOCKET_WRITABLE);
  EXPECT_STATUS(zx_socket_read(b, 0, got, 1, NULL), ZX_ERR_SHOULD_WAIT);
}

TEST(shutdown_by_call_and_by_write) {
  open_pair(0);
  put(b, 0, 4);
  EXPECT_STATUS(zx_socket_write(a, ZX_SOCKET_SHUTDOWN_READ, sent, 1, NULL), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_socket_shutdown(a, 4), ZX_ERR_INVALID_ARGS);
  ASSERT_OK(zx_socket_write(a, ZX_SOCKET_SHUTDOWN_READ, NULL, 0, NULL));
  EXPECT_STATUS(zx_socket_write(b, 0, sent, 1, NULL), ZX_ERR_BAD_STATE);
  EXPECT_EQ(take(a, 0, 10), 4);
  EXPECT_STATUS(zx_socket_read(a, 0, got, 1, NULL), ZX_ERR_BAD_STATE);
  EXPECT_EQ(put(a, 0, 1), 1);
  ASSERT_OK(zx_socket_shutdown(a, ZX_SOCKET_SHUTDOWN_WRITE));
  EXPECT_EQ(signals_of(a), ZX_SOCKET_WRITE_DISABLED | ZX_SOCKET_PEER_WRITE_DISABLED);
}

TEST(control_plane) {
  open_pair(0);
  EXPECT_STATUS(zx_socket_write(a, ZX_SOCKET_CONTROL, sent, 1, NULL), ZX_ERR_BAD_STATE);
  open_pair(ZX_SOCKET_HAS_CONTROL);
  EXPECT_EQ(signals_of(a), ZX_SOCKET_WRITABLE | ZX_SOCKET_CONTROL_WRITABLE);
  EXPECT_STATUS(zx_socket_write(a, ZX_SOCKET_CONTROL, sent, 1025, NULL), ZX_ERR_OUT_OF_RANGE);
  ASSERT_OK(zx_socket_write(a, ZX_SOCKET_CONTROL, sent, 1024, NULL));
  EXPECT_STATUS(zx_socket_write(a, ZX_SOCKET_CONTROL, sent, 1, NULL), ZX_ERR_SHOULD_WAIT);
  EXPECT_EQ(signals_of(a), ZX_SOCKET_WRITABLE);
  EXPECT_TRUE(signals_of(b) & ZX_SOCKET_CONTROL_READABLE);
  EXPECT_STATUS(zx_socket_read(b, 0, got, 1, NULL), ZX_ERR_SHOULD_WAIT);
  EXPECT_EQ(take(b, ZX_SOCKET_CONTROL, 2000), 1024);
  EXPECT_BYTES_EQ(got, sent, 1024);
  EXPECT_EQ(signals_of(a), ZX_SOCKET_WRITABLE | ZX_SOCKET_CONTROL_WRITABLE);
  zx_handle_close(b);
  EXPECT_EQ(signals_of(a), ZX_SOCKET_PEER_CLOSED);
}

TEST(bad_input_changes_nothing) {
  open_pair(0);
  zx_handle_t c;
  EXPECT_STATUS(zx_socket_create(1u << 8, &c, &c), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_socket_create(0, &c, BAD_POINTER), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_socket_write(without(a, ZX_RIGHT_WRITE), 0, sent, 1, NULL),
                ZX_ERR_ACCESS_DENIED);
  EXPECT_STATUS(zx_socket_read(zx_process_self(), 0, got, 1, NULL), ZX_ERR_WRONG_TYPE);
  char* half = mmap(NULL, 1 << 17, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  ASSERT_EQ(mprotect(half + (1 << 16), 1 << 16, PROT_NONE), 0);
  put(a, 0, 5);
  uint64_t before = arena_used();
  EXPECT_STATUS(zx_socket_write(a, 0, half, 1 << 17, NULL), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_socket_write(a, 0, sent, 1, BAD_POINTER), ZX_ERR_INVALID_ARGS);
  EXPECT_EQ(arena_used(), before);
  put(a, 5, 100000);
  EXPECT_STATUS(zx_socket_read(b, 0, half, 1 << 17, NULL), ZX_ERR_INVALID_ARGS);
  EXPECT_EQ(take(b, 0, sizeof(got)), 100005);
  EXPECT_BYTES_EQ(got, sent, 100005);
}

TEST(memory_follows_the_contents) {
  uint64_t before = arena_used();
  open_pair(ZX_SOCKET_HAS_CONTROL);
  uint64_t idle = arena_used();
  EXPECT_LE(idle - before, 256);
  for (int i = 0; i < 20000; i++) {
    put(a, 0, 1);
  }
  EXPECT_LE(arena_used() - idle, 40000);
  take(b, 0, sizeof(got));
  EXPECT_EQ(arena_used(), idle);
  put(a, 0, CAPACITY);
  take(b, 0, 100000);
  take(b, 0, sizeof(got));
  EXPECT_EQ(arena_used(), idle);
  put(a, 0, CAPACITY);
  take(b, 0, 100000);
  ASSERT_OK(zx_socket_write(a, ZX_SOCKET_CONTROL, sent, 1, NULL));
  zx_handle_close(a);
  zx_handle_close(b);
  EXPECT_EQ(arena_used(), before);
}

static uint64_t sums[2];

static void sum_until_closed(void* sum) {
  uint8_t* room = malloc(40000);
  size_t count;
  for (zx_status_t status;
       (status = zx_socket_read(b, 0, room, 40000, &count)) != ZX_ERR_PEER_CLOSED;) {
    if (status == ZX_ERR_SHOULD_WAIT) {
      await_signals(b, ZX_SOCKET_READABLE | ZX_SOCKET_PEER_CLOSED);
      continue;
    }
    ASSERT_OK(status);
    ASSERT_BYTES_EQ(room, sent + room[0], count);
    for (size_t i = 0; i < count; i++) {
      *(uint64_t*)sum += room[i];
    }
  }
  free(room);
}

static void write_laps(__UNUSED void* unused) {
  for (size_t left = 251 * 20000, count = 0; left > 0; left -= count, count = 0) {
    await_signals(a, ZX_SOCKET_WRITABLE);
    zx_socket_write(a, 0, sent + (251 - left % 251), left < 100000 ? left : 100000, &count);
  }
}

TEST(rival_writers_never_overfill_or_lose) {
  open_pair(0);
  test_thread_t* first = test_thread_start(write_laps, NULL);
  test_thread_t* second = test_thread_start(write_laps, NULL);
  uint64_t sum = 0;
  for (size_t read = 0; read < 2 * 251 * 20000;) {
    await_signals(b, ZX_SOCKET_READABLE);
    ASSERT_LE(info_of(b).rx_buf_size, CAPACITY);
    size_t count = take(b, 0, 90000);
    for (size_t i = 0; i < count; i++) {
      sum += got[i];
    }
    read += count;
  }
  test_thread_join(first);
  test_thread_join(second);
  EXPECT_EQ(sum, (uint64_t)20000 * 250 * 251);
}

TEST(rival_readers_get_each_byte_once) {
  enum { LAPS = 100000, TOTAL = 251 * LAPS };
  open_pair(0);
  test_thread_t* first = test_thread_start(sum_until_closed, &sums[0]);
  test_thread_t* second = test_thread_start(sum_until_closed, &sums[1]);
  for (size_t written = 0; written < TOTAL;) {
    await_signals(a, ZX_SOCKET_WRITABLE);
    written += put(a, written % 251, TOTAL - written < CAPACITY ? TOTAL - written : CAPACITY);
  }
  zx_handle_close(a);
  test_thread_join(first);
  test_thread_join(second);
  EXPECT_EQ(sums[0] + sums[1], (uint64_t)LAPS * 250 * 251 / 2);
}

static void write_for_ever(__UNUSED void* unused) {
  zx_handle_close(b);
  for (size_t written = 0;;) {
    await_signals(a, ZX_SOCKET_WRITABLE);
    written += put(a, written % 251, 1 + written % 70001);
  }
}

TEST(a_killed_writer_leaves_an_unbroken_stream) {
  uint64_t before = arena_used();
  for (size_t round = 1; round <= 10; round++) {
    open_pair(0);
    pid_t writer = test_fork(write_for_ever, NULL);
    zx_handle_close(a);
    size_t read = 0, count;
    zx_status_t status;
    while ((status = zx_socket_read(b, 0, got, 50000, &count)) != ZX_ERR_PEER_CLOSED) {
      if (status == ZX_ERR_SHOULD_WAIT) {
        await_signals(b, ZX_SOCKET_READABLE | ZX_SOCKET_PEER_CLOSED);
        continue;
      }
      ASSERT_OK(status);
      ASSERT_BYTES_EQ(got, sent + read % 251, count);
      read += count;
      if (writer != 0 && read > round * 100000) {
        kill_child(writer);
        writer = 0;
      }
    }
    EXPECT_EQ(writer, 0);
    zx_handle_close(b);
  }
  WAIT_UNTIL(arena_used() == before);
}
