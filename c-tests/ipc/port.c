#include <signal.h>

#include "kernel.h"

static zx_handle_t new_port(void) {
  zx_handle_t port;
  ASSERT_OK(zx_port_create(0, &port));
  return port;
}

static zx_port_packet_t next_packet(zx_handle_t port) {
  zx_port_packet_t packet;
  ASSERT_OK(zx_port_wait(port, 0, &packet));
  return packet;
}

static bool is_empty(zx_handle_t port) {
  zx_port_packet_t packet;
  return zx_port_wait(port, 0, &packet) == ZX_ERR_TIMED_OUT;
}

static void queue_key(zx_handle_t port, uint64_t key) {
  ASSERT_OK(zx_port_queue(port, &(zx_port_packet_t){.key = key}));
}

TEST(user_packets_arrive_in_order_and_survive_a_bad_pointer) {
  zx_handle_t port = new_port();
  zx_port_packet_t sent = {.key = 1, .type = 99, .status = -7, .user.u64 = {1, 2, 3, 4}};
  ASSERT_OK(zx_port_queue(port, &sent));
  queue_key(port, 2);
  EXPECT_STATUS(zx_port_wait(port, 0, BAD_POINTER), ZX_ERR_INVALID_ARGS);
  zx_port_packet_t received = next_packet(port);
  sent.type = ZX_PKT_TYPE_USER;
  EXPECT_BYTES_EQ(&received, &sent, sizeof(sent));
  EXPECT_EQ(next_packet(port).key, 2);
  EXPECT_TRUE(is_empty(port));
}

TEST(an_async_wait_fires_once) {
  zx_handle_t port = new_port(), event = new_event();
  ASSERT_OK(zx_object_wait_async(event, port, 5, ZX_EVENT_SIGNALED, ZX_WAIT_ASYNC_ONCE));
  ASSERT_OK(zx_object_signal(event, 0, ZX_USER_SIGNAL_0));
  EXPECT_TRUE(is_empty(port));
  for (int i = 0; i < 2; i++) {
    ASSERT_OK(zx_object_signal(event, 0, ZX_EVENT_SIGNALED));
    ASSERT_OK(zx_object_signal(event, ZX_EVENT_SIGNALED, 0));
  }
  zx_port_packet_t packet = next_packet(port);
  EXPECT_TRUE(packet.key == 5 && packet.type == ZX_PKT_TYPE_SIGNAL_ONE && packet.status == ZX_OK);
  EXPECT_EQ(packet.signal.trigger, ZX_EVENT_SIGNALED);
  EXPECT_EQ(packet.signal.observed, ZX_EVENT_SIGNALED | ZX_USER_SIGNAL_0);
  EXPECT_TRUE(packet.signal.count == 1 && packet.signal.timestamp == 0);
  EXPECT_TRUE(is_empty(port));
}

TEST(an_async_wait_for_what_is_asserted_fires_at_once) {
  zx_handle_t port = new_port(), reader, writer;
  ASSERT_OK(zx_channel_create(0, &reader, &writer));
  for (int i = 0; i < 3; i++) {
    ASSERT_OK(zx_channel_write(writer, 0, "", 0, NULL, 0));
  }
  const zx_signals_t wanted = ZX_CHANNEL_READABLE | ZX_CHANNEL_PEER_CLOSED;
  ASSERT_OK(zx_object_wait_async(reader, port, 1, wanted, ZX_WAIT_ASYNC_ONCE));
  zx_packet_signal_t signal = next_packet(port).signal;
  EXPECT_EQ(signal.trigger, wanted);
  EXPECT_EQ(signal.observed, ZX_CHANNEL_READABLE | ZX_CHANNEL_WRITABLE);
  EXPECT_EQ(signal.count, 1);
}

TEST(an_async_wait_checks_both_handles) {
  zx_handle_t port = new_port(), event = new_event();
  EXPECT_STATUS(zx_object_wait_async(ZX_HANDLE_INVALID, port, 0, 1, 0), ZX_ERR_BAD_HANDLE);
  EXPECT_STATUS(zx_object_wait_async(event, ZX_HANDLE_INVALID, 0, 1, 0), ZX_ERR_BAD_HANDLE);
  EXPECT_STATUS(zx_object_wait_async(without(event, ZX_RIGHT_WAIT), port, 0, 1, 0),
                ZX_ERR_ACCESS_DENIED);
  EXPECT_STATUS(zx_object_wait_async(event, without(port, ZX_RIGHT_WRITE), 0, 1, 0),
                ZX_ERR_ACCESS_DENIED);
  EXPECT_OK(zx_object_wait_async(duplicate(event, ZX_RIGHT_WAIT), duplicate(port, ZX_RIGHT_WRITE),
                                 0, 1, 0));
}

TEST(an_edge_needs_the_signal_to_rise) {
  zx_handle_t port = new_port(), event = new_event();
  ASSERT_OK(zx_object_signal(event, 0, ZX_EVENT_SIGNALED));
  ASSERT_OK(zx_object_wait_async(event, port, 1, ZX_EVENT_SIGNALED, ZX_WAIT_ASYNC_EDGE));
  ASSERT_OK(zx_object_signal(event, 0, ZX_EVENT_SIGNALED));
  ASSERT_OK(zx_object_signal(event, ZX_EVENT_SIGNALED, 0));
  EXPECT_TRUE(is_empty(port));
  ASSERT_OK(zx_object_signal(event, 0, ZX_EVENT_SIGNALED));
  EXPECT_EQ(next_packet(port).key, 1);
}

TEST(timestamps_mark_the_moment_of_the_signal) {
  zx_handle_t port = new_port(), event = new_event();
  ASSERT_OK(zx_object_wait_async(event, port, 0, ZX_EVENT_SIGNALED, ZX_WAIT_ASYNC_TIMESTAMP));
  ASSERT_OK(zx_object_wait_async(event, port, 1, ZX_EVENT_SIGNALED, ZX_WAIT_ASYNC_BOOT_TIMESTAMP));
  zx_time_t before[] = {zx_clock_get_monotonic(), zx_clock_get_boot()};
  ASSERT_OK(zx_object_signal(event, 0, ZX_EVENT_SIGNALED));
  zx_time_t after[] = {zx_clock_get_monotonic(), zx_clock_get_boot()};
  for (int i = 0; i < 2; i++) {
    zx_port_packet_t packet = next_packet(port);
    EXPECT_GE((zx_time_t)packet.signal.timestamp, before[packet.key]);
    EXPECT_LE((zx_time_t)packet.signal.timestamp, after[packet.key]);
  }
  uint32_t both = ZX_WAIT_ASYNC_TIMESTAMP | ZX_WAIT_ASYNC_BOOT_TIMESTAMP;
  EXPECT_STATUS(zx_object_wait_async(event, port, 0, 0, both), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_object_wait_async(event, port, 0, 0, 8), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_object_wait_async(event, event, 0, 0, 0), ZX_ERR_WRONG_TYPE);
}

TEST(cancel_takes_waits_and_packets_of_one_handle) {
  zx_handle_t port = new_port(), event = new_event(), twin = duplicate(event, ZX_RIGHT_SAME_RIGHTS);
  ASSERT_OK(zx_object_wait_async(event, port, 1, ZX_USER_SIGNAL_0, 0));
  ASSERT_OK(zx_object_wait_async(event, port, 1, ZX_USER_SIGNAL_1, 0));
  ASSERT_OK(zx_object_wait_async(twin, port, 1, ZX_USER_SIGNAL_2, 0));
  ASSERT_OK(zx_object_signal(event, 0, ZX_USER_SIGNAL_0));
  EXPECT_STATUS(zx_port_cancel(port, event, 2), ZX_ERR_NOT_FOUND);
  EXPECT_OK(zx_port_cancel(port, event, 1));
  ASSERT_OK(zx_object_signal(event, 0, ZX_USER_SIGNAL_ALL));
  EXPECT_EQ(next_packet(port).signal.trigger, ZX_USER_SIGNAL_2);
  EXPECT_TRUE(is_empty(port));
}

TEST(cancel_key_takes_user_packets_too) {
  zx_handle_t port = new_port(), event = new_event();
  ASSERT_OK(zx_object_wait_async(event, port, 1, ZX_EVENT_SIGNALED, 0));
  queue_key(port, 1);
  queue_key(port, 2);
  EXPECT_OK(zx_port_cancel_key(port, 0, 1));
  EXPECT_STATUS(zx_port_cancel_key(port, 0, 1), ZX_ERR_NOT_FOUND);
  ASSERT_OK(zx_object_signal(event, 0, ZX_EVENT_SIGNALED));
  EXPECT_EQ(next_packet(port).key, 2);
  EXPECT_TRUE(is_empty(port));
}

TEST(closing_the_source_ends_waits_but_keeps_packets) {
  zx_handle_t port = new_port(), event = new_event(), twin = duplicate(event, ZX_RIGHT_SAME_RIGHTS);
  ASSERT_OK(zx_object_wait_async(event, port, 1, ZX_USER_SIGNAL_0, 0));
  ASSERT_OK(zx_object_wait_async(event, port, 2, ZX_USER_SIGNAL_1, 0));
  ASSERT_OK(zx_object_signal(event, 0, ZX_USER_SIGNAL_0));
  zx_handle_close(event);
  ASSERT_OK(zx_object_signal(twin, 0, ZX_USER_SIGNAL_1));
  EXPECT_EQ(next_packet(port).key, 1);
  EXPECT_TRUE(is_empty(port));
}

TEST(one_signal_fires_thousands_of_waits_and_a_closed_port_frees_them) {
  zx_handle_t event = new_event();
  uint64_t before = arena_used();
  zx_handle_t ports[] = {new_port(), new_port()};
  for (uint64_t key = 0; key < 9000; key++) {
    zx_signals_t trigger = key < 6000 ? ZX_EVENT_SIGNALED : ZX_USER_SIGNAL_0;
    ASSERT_OK(zx_object_wait_async(event, ports[key % 2], key, trigger, 0));
  }
  ASSERT_OK(zx_object_signal(event, 0, ZX_EVENT_SIGNALED));
  for (int newest = 5998; newest >= 0; newest -= 2) {
    ASSERT_EQ(next_packet(ports[0]).key, newest);
  }
  ASSERT_OK(zx_handle_close_many(ports, 2));
  EXPECT_EQ(arena_used(), before);
}

TEST(a_full_arena_refuses_a_wait_or_a_socket_write_and_keeps_the_earlier_ones) {
  setenv("ZIRCONIA_ARENA_MB", "8", 1);
  zx_handle_t port = new_port(), event = new_event(), ends[2], sockets[2];
  static char bytes[16000];
  ASSERT_OK(zx_socket_create(0, &sockets[0], &sockets[1]));
  ASSERT_OK(zx_channel_create(0, &ends[0], &ends[1]));
  ASSERT_OK(zx_object_wait_async(event, port, 1, ZX_USER_SIGNAL_0, 0));
  while (zx_channel_write(ends[0], 0, bytes, sizeof(bytes), NULL, 0) == ZX_OK) {
  }
  zx_status_t status;
  while ((status = zx_object_wait_async(event, port, 2, ZX_USER_SIGNAL_1, 0)) == ZX_OK) {
  }
  EXPECT_STATUS(status, ZX_ERR_NO_MEMORY);
  EXPECT_STATUS(zx_socket_write(sockets[0], 0, bytes, sizeof(bytes), NULL), ZX_ERR_NO_MEMORY);
  EXPECT_EQ(signals_of(sockets[1]), ZX_SOCKET_WRITABLE);
  ASSERT_OK(zx_object_signal(event, 0, ZX_USER_SIGNAL_0));
  EXPECT_EQ(next_packet(port).key, 1);
}

static void receive(void* port) {
  zx_port_packet_t packet;
  ASSERT_OK(zx_port_wait(*(zx_handle_t*)port, ZX_TIME_INFINITE, &packet));
}

TEST(each_packet_wakes_one_receiver) {
  zx_handle_t port = new_port();
  test_thread_t* threads[2];
  for (int i = 0; i < 2; i++) {
    threads[i] = test_thread_start(receive, &port);
    test_wait_for_state(threads[i]->handle, ZX_THREAD_STATE_BLOCKED_PORT);
  }
  queue_key(port, 1);
  test_thread_join(threads[0]);
  test_wait_for_state(threads[1]->handle, ZX_THREAD_STATE_BLOCKED_PORT);
  queue_key(port, 2);
  test_thread_join(threads[1]);
  EXPECT_TRUE(is_empty(port));
}

static void overfill(void* port) {
  close(STDERR_FILENO);
  queue_key(*(zx_handle_t*)port, 0);
}

TEST(too_many_user_packets_end_the_sender) {
  zx_handle_t port = new_port();
  for (int i = 0; i < 4097; i++) {
    queue_key(port, 0);
  }
  EXPECT_EQ(test_wait(test_fork(overfill, &port)), -SIGABRT);
}
