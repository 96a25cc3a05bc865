// Processes are killed at random instants while they pass messages and handles around.

#include <signal.h>
#include <stdatomic.h>
#include <sys/mman.h>

#include "kernel.h"

enum { kWriters = 3, kWindow = 64, kMaxWords = 700 };

// Shared with the victims outside the kernel, so it can say what the kernel told them.
struct ledger {
  atomic_uint reported[kWriters], consumed[kWriters];
} * ledger;

static zx_handle_t inbox, outbox, port, shared_event;

static uint32_t words_in(uint32_t sequence) { return 2 + sequence * 37 % (kMaxWords - 2); }

// Message `sequence` of `writer` carries a fresh channel with a message of its own inside.
static void write_message(uint32_t writer, uint32_t sequence) {
  uint32_t words[kMaxWords] = {writer, sequence};
  for (uint32_t i = 2; i < words_in(sequence); i++) {
    words[i] = sequence ^ i;
  }
  zx_handle_t near, far;
  ASSERT_OK(zx_channel_create(0, &near, &far));
  ASSERT_OK(zx_channel_write(near, 0, &sequence, sizeof(sequence), NULL, 0));
  ASSERT_OK(zx_channel_write(outbox, 0, words, words_in(sequence) * 4, &far, 1));
  atomic_store(&ledger->reported[writer], sequence + 1);
  ASSERT_OK(zx_handle_close(near));
}

// Keeps a victim inside other kinds of transaction, on objects that the survivors use too.
static void churn(void) {
  zx_port_packet_t packet;
  zx_handle_t copy = duplicate(shared_event, ZX_RIGHT_SAME_RIGHTS);
  ASSERT_OK(zx_object_wait_async(copy, port, 0, ZX_EVENT_SIGNALED, 0));
  ASSERT_OK(zx_object_signal(copy, 0, ZX_EVENT_SIGNALED));
  ASSERT_OK(zx_object_signal(copy, ZX_EVENT_SIGNALED, 0));
  while (zx_port_wait(port, 0, &packet) == ZX_OK) {
  }
  ASSERT_OK(zx_handle_close(copy));
}

static void victim(void* argument) {
  uint32_t writer = *(uint32_t*)argument;
  for (uint32_t sequence = atomic_load(&ledger->consumed[writer]);; churn()) {
    if (sequence - atomic_load(&ledger->consumed[writer]) < kWindow) {
      write_message(writer, sequence++);
    } else {
      zx_object_wait_one(shared_event, ZX_USER_SIGNAL_0, zx_deadline_after(ZX_USEC(200)), NULL);
    }
  }
}

static bool read_message(void) {
  uint32_t words[kMaxWords], size, inner;
  zx_handle_t carried;
  zx_status_t status = zx_channel_read(inbox, 0, words, &carried, sizeof(words), 1, &size, NULL);
  if (status == ZX_ERR_SHOULD_WAIT) {
    return false;
  }
  ASSERT_OK(status);
  ASSERT_LT(words[0], kWriters);
  uint32_t sequence = atomic_fetch_add(&ledger->consumed[words[0]], 1);
  ASSERT_EQ(words[1], sequence);
  ASSERT_EQ(size, words_in(sequence) * 4);
  for (uint32_t i = 2; i < size / 4; i++) {
    ASSERT_EQ(words[i], sequence ^ i);
  }
  ASSERT_OK(zx_channel_read(carried, 0, &inner, NULL, sizeof(inner), 0, NULL, NULL));
  ASSERT_EQ(inner, sequence);
  ASSERT_OK(zx_handle_close(carried));
  return true;
}

static void kill_and_audit(pid_t pid, uint32_t writer) {
  kill(pid, SIGKILL);
  ASSERT_EQ(test_wait(pid), -SIGKILL);
  // Everything that it wrote is in the queue by now, behind at most a window of each other's.
  for (int i = 0; i < kWriters * (kWindow + 1) && read_message(); i++) {
  }
  // It may have died between a write and the report of it, but a report means a message.
  uint32_t unreported =
      atomic_load(&ledger->consumed[writer]) - atomic_load(&ledger->reported[writer]);
  ASSERT_LE(unreported, 1);
  atomic_fetch_add(&ledger->reported[writer], unreported);
}

static void run_traffic(int kills) {
  ASSERT_OK(zx_channel_create(0, &inbox, &outbox));
  ASSERT_OK(zx_port_create(0, &port));
  shared_event = new_event();
  pid_t pids[kWriters];
  for (uint32_t writer = 0; writer < kWriters; writer++) {
    pids[writer] = test_fork(victim, &writer);
  }
  for (int i = 0; i < kills; i++) {
    uint32_t writer = (uint32_t)rand() % kWriters;
    // Most victims have got going, and a few are still starting up.
    uint32_t goal = atomic_load(&ledger->consumed[writer]) + (uint32_t)rand() % 8;
    while (atomic_load(&ledger->consumed[writer]) < goal) {
      await_signals(inbox, ZX_CHANNEL_READABLE);
      read_message();
    }
    kill_and_audit(pids[writer], writer);
    pids[writer] = test_fork(victim, &writer);
  }
  for (uint32_t writer = 0; writer < kWriters; writer++) {
    kill_and_audit(pids[writer], writer);
  }
  zx_handle_close(outbox);
  await_signals(inbox, ZX_CHANNEL_PEER_CLOSED);
  ASSERT_OK(zx_handle_close_many((zx_handle_t[]){inbox, port, shared_event}, 3));
  await_solitude();
}

TEST(random_kills_tear_lose_and_leak_nothing) {
  const char* kills = getenv("KILLS");
  ledger = mmap(NULL, sizeof(*ledger), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  srand(1);
  uint64_t before = arena_used();
  run_traffic(kills ? atoi(kills) : 300);
  WAIT_UNTIL(arena_used() == before);
}
