#include "kernel.h"

static zx_handle_t client, server;

struct call {
  uint32_t message[2];
  uint32_t room;
  zx_status_t status;
};

static void call_until(struct call* call, zx_time_t deadline) {
  zx_channel_call_args_t args = {.wr_bytes = call->message,
                                 .rd_bytes = call->message,
                                 .wr_num_bytes = 8,
                                 .rd_num_bytes = call->room};
  uint32_t bytes, handles;
  call->status = zx_channel_call(client, 0, deadline, &args, &bytes, &handles);
}

static void call_forever(void* call) { call_until(call, ZX_TIME_INFINITE); }

// Starts a call, and reads its request.
static test_thread_t* begin(struct call* call, uint32_t request[2]) {
  test_thread_t* thread = test_thread_start(call_forever, call);
  test_wait_for_state(thread->handle, ZX_THREAD_STATE_BLOCKED_CHANNEL);
  ASSERT_OK(zx_channel_read(server, 0, request, NULL, 8, 0, NULL, NULL));
  return thread;
}

TEST(replies_find_their_callers_in_any_order) {
  ASSERT_OK(zx_channel_create(0, &client, &server));
  struct call calls[] = {{{0, 10}, 8, 1}, {{0, 20}, 8, 1}};
  uint32_t requests[2][2];
  test_thread_t* threads[] = {begin(&calls[0], requests[0]), begin(&calls[1], requests[1])};
  EXPECT_TRUE(requests[0][0] >= 0x80000000 && requests[0][0] != requests[1][0]);
  ASSERT_OK(zx_channel_write(server, 0, "an event", 8, NULL, 0));
  for (int i = 1; i >= 0; i--) {
    requests[i][1]++;
    ASSERT_OK(zx_channel_write(server, 0, requests[i], 8, NULL, 0));
    test_thread_join(threads[i]);
    EXPECT_OK(calls[i].status);
  }
  EXPECT_TRUE(calls[0].message[1] == 11 && calls[1].message[1] == 21);
  ASSERT_OK(zx_channel_read(client, 0, requests, NULL, 8, 0, NULL, NULL));
  EXPECT_BYTES_EQ(requests, "an event", 8);
}

TEST(closing_either_end_ends_a_call) {
  for (int own = 0; own < 2; own++) {
    ASSERT_OK(zx_channel_create(0, &client, &server));
    struct call call = {.room = 8};
    uint32_t request[2];
    test_thread_t* thread = begin(&call, request);
    zx_handle_close(own ? client : server);
    test_thread_join(thread);
    EXPECT_STATUS(call.status, own ? ZX_ERR_CANCELED : ZX_ERR_PEER_CLOSED);
  }
}

TEST(a_call_ends_when_its_handle_arrives_somewhere_else) {
  zx_handle_t near, far;
  ASSERT_OK(zx_channel_create(0, &client, &server));
  ASSERT_OK(zx_channel_create(0, &near, &far));
  struct call call = {.room = 8};
  uint32_t request[2];
  test_thread_t* thread = begin(&call, request);
  ASSERT_OK(zx_channel_write(near, 0, NULL, 0, &client, 1));
  ASSERT_OK(zx_channel_read(far, 0, NULL, &client, 0, 1, NULL, NULL));
  test_thread_join(thread);
  EXPECT_STATUS(call.status, ZX_ERR_CANCELED);
}

TEST(a_reply_that_is_too_large_is_dropped_with_its_handles) {
  zx_handle_t ours, theirs;
  ASSERT_OK(zx_channel_create(0, &client, &server));
  ASSERT_OK(zx_eventpair_create(0, &ours, &theirs));
  struct call call = {.room = 8};
  uint32_t request[2];
  test_thread_t* thread = begin(&call, request);
  ASSERT_OK(zx_channel_write(server, 0, request, 8, &theirs, 1));
  test_thread_join(thread);
  EXPECT_STATUS(call.status, ZX_ERR_BUFFER_TOO_SMALL);
  EXPECT_EQ(signals_of(ours), ZX_EVENTPAIR_PEER_CLOSED);
  EXPECT_EQ(signals_of(client), ZX_CHANNEL_WRITABLE);
}

TEST(a_late_reply_is_an_ordinary_message) {
  ASSERT_OK(zx_channel_create(0, &client, &server));
  struct call call = {.room = 8};
  call_until(&call, 0);
  EXPECT_STATUS(call.status, ZX_ERR_TIMED_OUT);
  uint32_t request[2];
  ASSERT_OK(zx_channel_read(server, 0, request, NULL, 8, 0, NULL, NULL));
  ASSERT_OK(zx_channel_write(server, 0, request, 8, NULL, 0));
  EXPECT_EQ(signals_of(client), ZX_CHANNEL_READABLE | ZX_CHANNEL_WRITABLE);
}

TEST(a_request_needs_room_for_a_txid) {
  ASSERT_OK(zx_channel_create(0, &client, &server));
  zx_handle_disposition_t offer = {ZX_HANDLE_OP_MOVE, new_event(), 0, ZX_RIGHT_SAME_RIGHTS, ZX_OK};
  zx_channel_call_etc_args_t args = {
      .wr_bytes = "abc", .wr_handles = &offer, .wr_num_bytes = 3, .wr_num_handles = 1};
  uint32_t bytes, handles;
  EXPECT_STATUS(zx_channel_call_etc(client, 0, 0, &args, &bytes, &handles), ZX_ERR_INVALID_ARGS);
  EXPECT_FALSE(is_open(offer.handle));
  EXPECT_STATUS(zx_channel_call(client, 0, 0, BAD_POINTER, &bytes, &handles), ZX_ERR_INVALID_ARGS);
}
