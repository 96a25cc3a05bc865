// Pagers: requests, failures, clones and dirty pages.

#include <zircon/syscalls-next.h>

#include "support.h"

static zx_handle_t pager, port, vmo;
static volatile uint8_t* bytes;

static void set_up(uint64_t pages, uint32_t options) {
  ASSERT_OK(zx_pager_create(0, &pager));
  ASSERT_OK(zx_port_create(0, &port));
  ASSERT_OK(zx_pager_create_vmo(pager, options, port, 77, pages * PAGE, &vmo));
  bytes = map(vmo, READ_WRITE | ZX_VM_ALLOW_FAULTS, 8 * PAGE);
}

// Page N starts with the byte N + 1.
static void supply(uint64_t page, uint64_t count) {
  zx_handle_t aux = numbered_vmo(page + count, 0);
  ASSERT_OK(zx_pager_supply_pages(pager, vmo, page * PAGE, count * PAGE, aux, page * PAGE));
  EXPECT_EQ(vmo_info(aux).committed_bytes, page * PAGE);
  zx_handle_close(aux);
}

static zx_status_t pager_op(uint32_t code, uint64_t page, uint64_t count, int64_t data) {
  return zx_pager_op_range(pager, code, vmo, page * PAGE, count * PAGE, (uint64_t)data);
}

static void expect_request(uint16_t command, uint64_t page, uint64_t count) {
  zx_port_packet_t packet;
  ASSERT_OK(zx_port_wait(port, zx_deadline_after(ZX_SEC(60)), &packet));
  EXPECT_TRUE(packet.key == 77 && packet.type == ZX_PKT_TYPE_PAGE_REQUEST);
  EXPECT_EQ(packet.page_request.command, command);
  EXPECT_EQ(packet.page_request.offset, page * PAGE);
  EXPECT_EQ(packet.page_request.length, count * PAGE);
}

static void expect_quiet(void) {
  zx_port_packet_t packet;
  EXPECT_STATUS(zx_port_wait(port, 0, &packet), ZX_ERR_TIMED_OUT);
}

// The dirty ranges as one letter for each page: D for data, Z for zeros, and a dot if it is clean.
static const char* dirty_pages(void) {
  static char letters[16];
  zx_vmo_dirty_range_t ranges[8];
  size_t count;
  uint64_t size = size_of(vmo);
  ASSERT_OK(zx_pager_query_dirty_ranges(pager, vmo, 0, size, ranges, sizeof(ranges), &count, NULL));
  memset(letters, 0, sizeof(letters));
  memset(letters, '.', size / PAGE);
  for (size_t i = 0; i < count; i++) {
    memset(letters + ranges[i].offset / PAGE, ranges[i].options ? 'Z' : 'D',
           ranges[i].length / PAGE);
  }
  return letters;
}

static bool take_modified(void) {
  zx_pager_vmo_stats_t stats;
  ASSERT_OK(zx_pager_query_vmo_stats(pager, vmo, ZX_PAGER_RESET_VMO_STATS, &stats, sizeof(stats)));
  return stats.modified == ZX_PAGER_VMO_STATS_MODIFIED;
}

// An access on another thread, which is blocked on the pager by the time `begin` returns.
typedef struct client {
  test_thread_t* thread;
  long (*task)(volatile uint8_t*);
  volatile uint8_t* argument;
  long result;
} client_t;

static void run_client(void* argument) {
  client_t* client = argument;
  client->result = client->task(client->argument);
}

static client_t* begin(long (*task)(volatile uint8_t*), volatile uint8_t* argument) {
  client_t* client = malloc(sizeof(*client));
  *client = (client_t){.task = task, .argument = argument};
  client->thread = test_thread_start(run_client, client);
  test_wait_for_state(client->thread->handle, ZX_THREAD_STATE_BLOCKED_PAGER);
  return client;
}

static long finish(client_t* client) {
  test_thread_join(client->thread);
  long result = client->result;
  free(client);
  return result;
}

static long load(volatile uint8_t* byte) { return *byte; }

// These take an address in `bytes` for its offset, and return a status if they fail.
static long read_by_call(volatile uint8_t* at) {
  uint8_t byte;
  zx_status_t status = zx_vmo_read(vmo, &byte, (uint64_t)(at - bytes), 1);
  return status == ZX_OK ? byte : status;
}

static long write_by_call(volatile uint8_t* at) {
  return zx_vmo_write(vmo, "xy", (uint64_t)(at - bytes), 2);
}

static long commit_up_to(volatile uint8_t* end) {
  return op(vmo, ZX_VMO_OP_COMMIT, 0, (uint64_t)(end - bytes));
}

TEST(reads_and_faults_wait_for_one_request_for_each_page) {
  set_up(4, 0);
  client_t* clients[] = {begin(read_by_call, bytes + PAGE), begin(load, bytes + PAGE),
                         begin(load, bytes + 3 * PAGE)};
  expect_request(ZX_PAGER_VMO_READ, 1, 1);
  supply(1, 3);
  EXPECT_EQ(finish(clients[0]), 2);
  EXPECT_EQ(finish(clients[1]), 2);
  EXPECT_EQ(finish(clients[2]), 4);
  // The request for the last page was met before it was read.
  expect_quiet();
  EXPECT_EQ(vmo_info(vmo).committed_bytes, 3 * PAGE);
  EXPECT_STREQ(dirty_pages(), "....");
}

TEST(a_commit_asks_for_whole_gaps_and_a_supply_replaces_nothing) {
  set_up(5, 0);
  supply(2, 1);
  bytes[2 * PAGE] = 99;
  client_t* client = begin(commit_up_to, bytes + 5 * PAGE);
  expect_request(ZX_PAGER_VMO_READ, 0, 2);
  supply(0, 3);
  expect_request(ZX_PAGER_VMO_READ, 3, 2);
  supply(4, 1);
  supply(3, 1);
  EXPECT_OK(finish(client));
  EXPECT_EQ(bytes[2 * PAGE], 99);
}

TEST(a_failure_reaches_calls_as_a_status_and_mappings_as_a_fault) {
  set_up(1, 0);
  client_t *reader = begin(read_by_call, bytes), *toucher = begin(peek, bytes);
  EXPECT_STATUS(pager_op(ZX_PAGER_OP_FAIL, 0, 1, ZX_ERR_NO_MEMORY), ZX_ERR_INVALID_ARGS);
  ASSERT_OK(pager_op(ZX_PAGER_OP_FAIL, 0, 1, ZX_ERR_IO_DATA_INTEGRITY));
  EXPECT_EQ(finish(reader), ZX_ERR_IO_DATA_INTEGRITY);
  EXPECT_EQ(finish(toucher), -1);
  supply(0, 1);
  EXPECT_EQ(bytes[0], 1);
}

TEST(a_thread_that_was_suspended_asks_again) {
  set_up(1, 0);
  client_t* client = begin(load, bytes);
  zx_handle_t token;
  expect_request(ZX_PAGER_VMO_READ, 0, 1);
  ASSERT_OK(zx_task_suspend(client->thread->handle, &token));
  await_signals(client->thread->handle, ZX_THREAD_SUSPENDED);
  zx_handle_close(token);
  expect_request(ZX_PAGER_VMO_READ, 0, 1);
  supply(0, 1);
  EXPECT_EQ(finish(client), 1);
}

static zx_handle_t ends[2];

static long send_from(volatile uint8_t* at) {
  zx_handle_t event = new_event();
  return zx_channel_write(ends[0], 0, (void*)at, 2, &event, 1);
}

static long receive_into(volatile uint8_t* at) {
  zx_handle_t event;
  return zx_channel_read(ends[1], 0, (void*)at, &event, 2, 1, NULL, NULL);
}

TEST(a_call_waits_for_the_pages_of_its_buffer_and_holds_no_lock_meanwhile) {
  set_up(4, 0);
  ASSERT_OK(zx_channel_create(0, &ends[0], &ends[1]));
  client_t* client = begin(send_from, bytes + PAGE - 1);
  EXPECT_EQ(signals_of(ends[1]) & ZX_CHANNEL_READABLE, 0u);
  supply(0, 2);
  EXPECT_OK(finish(client));
  client = begin(receive_into, bytes + 2 * PAGE);
  EXPECT_NE(signals_of(ends[1]) & ZX_CHANNEL_READABLE, 0u);
  supply(2, 1);
  EXPECT_OK(finish(client));
  EXPECT_EQ(bytes[2 * PAGE + 1], 2);
  EXPECT_STREQ(dirty_pages(), "..D.");

  client = begin(send_from, bytes + 3 * PAGE);
  ASSERT_OK(pager_op(ZX_PAGER_OP_FAIL, 3, 1, ZX_ERR_IO));
  EXPECT_EQ(finish(client), ZX_ERR_INVALID_ARGS);
}

static long stream_two_pages(__UNUSED volatile uint8_t* unused) {
  static char buffer[2 * PAGE];
  zx_handle_t stream;
  size_t actual;
  ASSERT_OK(zx_stream_create(ZX_STREAM_MODE_READ, vmo, 0, &stream));
  ASSERT_OK(zx_stream_readv(stream, 0, &(zx_iovec_t){buffer, sizeof(buffer)}, 1, &actual));
  return (long)actual;
}

TEST(a_stream_delivers_what_came_before_a_failure) {
  set_up(2, 0);
  supply(0, 1);
  client_t* client = begin(stream_two_pages, NULL);
  ASSERT_OK(pager_op(ZX_PAGER_OP_FAIL, 1, 1, ZX_ERR_IO));
  EXPECT_EQ(finish(client), (long)PAGE);
}

TEST(detaching_keeps_only_dirty_pages_and_says_so_once) {
  set_up(3, 0);
  supply(0, 2);
  bytes[0] = bytes[PAGE];
  client_t* client = begin(read_by_call, bytes + 2 * PAGE);
  ASSERT_OK(zx_pager_detach_vmo(pager, vmo));
  EXPECT_EQ(finish(client), ZX_ERR_BAD_STATE);
  expect_request(ZX_PAGER_VMO_COMPLETE, 0, 0);
  EXPECT_EQ(peek(bytes), 2);
  EXPECT_EQ(peek(bytes + PAGE), -1);
  EXPECT_STREQ(dirty_pages(), "D..");
  EXPECT_STATUS(zx_pager_supply_pages(pager, vmo, 0, PAGE, new_vmo(PAGE, 0), 0), ZX_ERR_BAD_STATE);
  zx_handle_close(vmo);
  unmap(bytes, 8 * PAGE);
  expect_quiet();
}

TEST(the_end_of_the_last_clone_completes_the_vmo_and_frees_everything) {
  set_up(2, 0);
  supply(0, 2);
  zx_handle_t clone = new_child(vmo, ZX_VMO_CHILD_SNAPSHOT_AT_LEAST_ON_WRITE, 0, PAGE);
  zx_handle_close(vmo);
  unmap(bytes, 8 * PAGE);
  expect_quiet();
  zx_handle_close(clone);
  expect_request(ZX_PAGER_VMO_COMPLETE, 0, 0);
  EXPECT_EQ(host_bytes(), 0u);
}

static void hang(__UNUSED void* unused) { pause(); }

TEST(a_pager_that_dies_wakes_its_clients_with_an_error) {
  set_up(2, 0);
  supply(0, 1);
  pid_t server = test_fork(hang, NULL);
  zx_handle_close(pager);
  client_t *reader = begin(read_by_call, bytes + PAGE), *toucher = begin(peek, bytes + PAGE);
  kill(server, SIGKILL);
  EXPECT_EQ(finish(reader), ZX_ERR_BAD_STATE);
  EXPECT_EQ(finish(toucher), -1);
  EXPECT_EQ(bytes[0], 1);
  EXPECT_EQ(test_wait(server), -SIGKILL);
}

TEST(a_clone_sees_the_origin_until_it_writes) {
  set_up(3, ZX_VMO_RESIZABLE);
  zx_handle_t out, clone = new_child(vmo, ZX_VMO_CHILD_SNAPSHOT_AT_LEAST_ON_WRITE, PAGE, 2 * PAGE);
  EXPECT_STATUS(zx_vmo_create_child(vmo, ZX_VMO_CHILD_SNAPSHOT, 0, PAGE, &out),
                ZX_ERR_NOT_SUPPORTED);
  volatile uint8_t* cloned = map(clone, READ_WRITE, 2 * PAGE);
  client_t* client = begin(increment, cloned);
  expect_request(ZX_PAGER_VMO_READ, 1, 1);
  supply(1, 2);
  EXPECT_EQ(finish(client), 3);
  EXPECT_EQ(bytes[PAGE], 2);

  zx_handle_t second = new_child(clone, ZX_VMO_CHILD_SNAPSHOT_MODIFIED, 0, 2 * PAGE);
  cloned[0] = 30;
  bytes[2 * PAGE] = 40;
  EXPECT_EQ(get(second, 0), 3);
  EXPECT_EQ(get(second, PAGE), 40);
  EXPECT_EQ(cloned[PAGE], 40);
  ASSERT_OK(zx_vmo_set_size(vmo, 0));
  EXPECT_EQ(cloned[0] + cloned[PAGE], 30);
}

TEST(writeback_cleans_only_what_has_not_changed_again_in_any_process) {
  set_up(4, 0);
  supply(0, 4);
  peer_t peer = start_peer();
  EXPECT_FALSE(take_modified());
  ask(peer, increment, bytes);
  EXPECT_OK(write_by_call(bytes + 3 * PAGE - 1));
  EXPECT_STREQ(dirty_pages(), "D.DD");
  EXPECT_TRUE(take_modified());
  EXPECT_FALSE(take_modified());
  ask(peer, increment, bytes);
  EXPECT_TRUE(take_modified());

  ask(peer, increment, bytes);
  ASSERT_OK(pager_op(ZX_PAGER_OP_WRITEBACK_BEGIN, 0, 4, 0));
  EXPECT_STREQ(dirty_pages(), "D.DD");
  EXPECT_EQ(ask(peer, increment, bytes), 5);
  ASSERT_OK(pager_op(ZX_PAGER_OP_WRITEBACK_END, 0, 4, 0));
  EXPECT_STREQ(dirty_pages(), "D...");
  stop_peer(peer);
}

TEST(growing_and_zeroing_make_dirty_zeros) {
  set_up(2, ZX_VMO_RESIZABLE);
  ASSERT_OK(zx_vmo_set_size(vmo, 5 * PAGE));
  ASSERT_OK(op(vmo, ZX_VMO_OP_ZERO, 0, PAGE));
  EXPECT_EQ(bytes[0] + bytes[4 * PAGE], 0);
  EXPECT_STREQ(dirty_pages(), "Z.ZZZ");
  bytes[3 * PAGE] = 1;
  ASSERT_OK(pager_op(ZX_PAGER_OP_WRITEBACK_BEGIN, 2, 3, ZX_VMO_DIRTY_RANGE_IS_ZERO));
  ASSERT_OK(pager_op(ZX_PAGER_OP_WRITEBACK_END, 2, 3, 0));
  EXPECT_STREQ(dirty_pages(), "Z..D.");
  expect_quiet();
}

TEST(a_trapping_pager_is_asked_before_each_clean_page_is_written) {
  set_up(4, ZX_VMO_TRAP_DIRTY);
  EXPECT_STATUS(pager_op(ZX_PAGER_OP_DIRTY, 0, 1, 0), ZX_ERR_NOT_FOUND);
  supply(0, 4);
  client_t* client = begin(increment, bytes);
  expect_request(ZX_PAGER_VMO_DIRTY, 0, 1);
  EXPECT_EQ(get(vmo, 0), 1);
  ASSERT_OK(pager_op(ZX_PAGER_OP_DIRTY, 0, 1, 0));
  EXPECT_EQ(finish(client), 2);
  bytes[1] = 1;

  client = begin(write_by_call, bytes + 2 * PAGE - 1);
  expect_request(ZX_PAGER_VMO_DIRTY, 1, 2);
  ASSERT_OK(pager_op(ZX_PAGER_OP_FAIL, 1, 2, ZX_ERR_NO_SPACE));
  EXPECT_EQ(finish(client), ZX_ERR_NO_SPACE);
  EXPECT_STREQ(dirty_pages(), "D...");
  expect_quiet();
}

TEST(only_its_own_pager_manages_a_vmo) {
  set_up(1, 0);
  zx_handle_t other, aux = new_vmo(PAGE, 0), out;
  ASSERT_OK(zx_pager_create(0, &other));
  EXPECT_STATUS(zx_pager_supply_pages(other, vmo, 0, PAGE, aux, 0), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_pager_detach_vmo(pager, aux), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_pager_supply_pages(pager, vmo, 0, 1, aux, 0), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_pager_supply_pages(pager, vmo, PAGE, PAGE, aux, 0), ZX_ERR_OUT_OF_RANGE);
  EXPECT_STATUS(zx_pager_supply_pages(pager, vmo, 0, PAGE, vmo, 0), ZX_ERR_NOT_SUPPORTED);
  EXPECT_STATUS(pager_op(ZX_PAGER_OP_DIRTY, 0, 1, 0), ZX_ERR_NOT_SUPPORTED);
  EXPECT_STATUS(zx_pager_create_vmo(pager, ZX_VMO_DISCARDABLE, port, 0, 0, &out),
                ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(op(vmo, ZX_VMO_OP_DECOMMIT, 0, PAGE), ZX_ERR_NOT_SUPPORTED);
}
