// Snapshots, and changes that must show at once in the mappings of other processes.

#include <errno.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>

#include "support.h"

TEST(pages_are_shared_until_one_side_writes) {
  zx_handle_t vmo = numbered_vmo(6, 0), first = snapshot(vmo, 6 * PAGE),
              second = snapshot(vmo, PAGE);
  EXPECT_EQ(host_bytes(), 6 * PAGE);
  put(vmo, PAGE, 20);
  put(first, 2 * PAGE, 30);
  EXPECT_EQ(host_bytes(), 8 * PAGE);
  EXPECT_EQ(get(first, PAGE), 2);
  EXPECT_EQ(get(vmo, 2 * PAGE), 3);

  zx_info_vmo_t info = vmo_info(first);
  EXPECT_EQ(info.committed_bytes, 6 * PAGE);
  EXPECT_EQ(info.committed_private_bytes, 2 * PAGE);
  EXPECT_EQ(info.committed_scaled_bytes, 2 * PAGE + 3 * PAGE / 2 + PAGE / 3);
  EXPECT_EQ(info.committed_fractional_scaled_bytes, ((uint64_t)1 << 63) / 3);
  // The older versions count a page for the oldest VMO that has it.
  zx_info_vmo_v2_t older;
  ASSERT_OK(zx_object_get_info(first, ZX_INFO_VMO_V2, &older, sizeof(older), NULL, NULL));
  EXPECT_EQ(older.committed_bytes, 2 * PAGE);

  zx_handle_close(vmo);
  EXPECT_EQ(host_bytes(), 6 * PAGE);
  zx_handle_close(first);
  EXPECT_EQ(host_bytes(), PAGE);
  EXPECT_EQ(get(second, 0), 1);
}

TEST(a_snapshot_may_reach_past_its_parent_and_may_be_immutable) {
  zx_handle_t vmo = numbered_vmo(2, 0);
  zx_handle_t child = new_child(vmo, ZX_VMO_CHILD_SNAPSHOT | ZX_VMO_CHILD_NO_WRITE, PAGE, PAGE + 1);
  EXPECT_EQ(get(child, 0), 2);
  EXPECT_EQ(get(child, PAGE), 0);
  EXPECT_EQ(stream_size_of(child), PAGE + 1);
  EXPECT_EQ(basic_info(child).rights & ZX_RIGHT_WRITE, 0u);
  EXPECT_NE(vmo_info(child).flags & ZX_INFO_VMO_IMMUTABLE, 0u);
  EXPECT_STATUS(op(vmo, ZX_VMO_OP_DECOMMIT, 0, PAGE), ZX_ERR_NOT_SUPPORTED);
}

TEST(a_snapshot_of_a_sparse_terabyte_costs_only_its_pages) {
  zx_handle_t vmo = new_vmo(TIB, 0);
  volatile uint8_t* bytes = map(vmo, READ_WRITE, TIB);
  bytes[0] = bytes[TIB / 3] = bytes[TIB - 1] = 1;
  zx_handle_t copy = snapshot(vmo, TIB);
  bytes[TIB / 3] = 2;
  EXPECT_EQ(get(copy, TIB / 3), 1);
  EXPECT_EQ(host_bytes(), 6 * PAGE);
}

TEST(linux_can_read_into_a_mapped_snapshot) {
  zx_handle_t vmo = numbered_vmo(2, 0);
  volatile uint8_t* bytes = map(snapshot(vmo, 2 * PAGE), READ_WRITE, 2 * PAGE);
  int ends[2];
  ASSERT_EQ(pipe(ends), 0);
  ASSERT_EQ(write(ends[1], "x", 1), 1);
  EXPECT_EQ(read(ends[0], (void*)bytes, 1), 1);
  EXPECT_EQ(bytes[0], 'x');
  EXPECT_EQ(get(vmo, 0), 1);
}

TEST(a_large_mapped_snapshot_copies_only_what_is_written) {
  const uint64_t kSize = 80 * MIB;
  zx_handle_t vmo = new_vmo(kSize, 0), ends[2];
  ASSERT_OK(op(vmo, ZX_VMO_OP_COMMIT, 0, kSize));
  put(vmo, PAGE + 1, 7);
  volatile uint8_t* bytes = map(snapshot(vmo, kSize), READ_WRITE, kSize);
  bytes[PAGE] = 1;
  EXPECT_EQ(bytes[PAGE + 1], 7);
  // A copy that the kernel makes is a write like any other.
  ASSERT_OK(zx_channel_create(0, &ends[0], &ends[1]));
  ASSERT_OK(zx_channel_write(ends[0], 0, "ab", 2, NULL, 0));
  ASSERT_OK(zx_channel_read(ends[1], 0, (void*)(bytes + 3 * PAGE - 1), NULL, 2, 0, NULL, NULL));
  ASSERT_OK(zx_vmo_read(vmo, (void*)(bytes + 5 * PAGE), PAGE, 2));
  EXPECT_EQ(bytes[3 * PAGE], 'b');
  EXPECT_EQ(bytes[5 * PAGE + 1], 7);
  EXPECT_EQ(host_bytes(), kSize + 4 * PAGE);
  // These are more pieces than the mapping is allowed to fall into.
  for (uint64_t offset = 0; offset < kSize; offset += 2 * PAGE) {
    bytes[offset + 2] = (uint8_t)(offset / PAGE + 1);
  }
  for (uint64_t offset = 0; offset < kSize; offset += 2 * PAGE) {
    ASSERT_EQ(bytes[offset + 2], (uint8_t)(offset / PAGE + 1));
  }
  EXPECT_EQ(get(vmo, 2), 0);
}

enum { kCounters = 64 };

// Counts on every page in turn, so at any instant the counts fall by at most one, once.
static void count_forever(void* argument) {
  for (uint64_t round = 1;; round++) {
    for (int page = 0; page < kCounters; page++) {
      *(volatile uint64_t*)((uint8_t*)argument + page * PAGE) = round;
    }
  }
}

static void count_with_signals_blocked(void* argument) {
  sigset_t all;
  sigfillset(&all);
  syscall(SYS_rt_sigprocmask, SIG_BLOCK, &all, NULL, 8);
  count_forever(argument);
}

static uint64_t counter_of(zx_handle_t vmo, uint64_t page) {
  uint64_t count;
  ASSERT_OK(zx_vmo_read(vmo, &count, page * PAGE, sizeof(count)));
  return count;
}

static void check_instants(void (*count)(void*)) {
  const uint64_t kSize = 3 * kCounters * PAGE;
  zx_handle_t vmo = new_vmo(kSize, 0);
  uint8_t* bytes = (uint8_t*)map(vmo, READ_WRITE, kSize);
  // Each process is to have more mappings to hold than fit in one note.
  for (int i = 0; i < 20; i++) {
    map(vmo, READ_WRITE, PAGE);
  }
  pid_t writers[] = {test_fork(count, bytes), test_fork(count, bytes + kCounters * PAGE)};
  test_thread_start(count, bytes + 2 * kCounters * PAGE);
  for (int round = 0; round < 8; round++) {
    zx_handle_t copy = snapshot(vmo, kSize);
    for (uint64_t first = 0; first < 3 * kCounters; first += kCounters) {
      uint64_t top = counter_of(copy, first), previous = top;
      for (uint64_t page = first + 1; page < first + kCounters; page++) {
        uint64_t value = counter_of(copy, page);
        ASSERT_TRUE(value <= previous && value + 1 >= top);
        previous = value;
      }
      WAIT_UNTIL(counter_of(vmo, first) > top);
    }
    zx_handle_close(copy);
  }
  for (int i = 0; i < 2; i++) {
    kill(writers[i], SIGKILL);
    EXPECT_EQ(test_wait(writers[i]), -SIGKILL);
  }
}

TEST(a_snapshot_is_one_instant) { check_instants(count_forever); }

TEST(a_snapshot_is_one_instant_without_userfaultfd) {
  struct sock_filter refuse[] = {
      BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
      BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_userfaultfd, 0, 1),
      BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EPERM),
      BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
  };
  struct sock_fprog program = {4, refuse};
  if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) != 0 ||
      prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program) != 0) {
    SKIP("no seccomp");
  }
  check_instants(count_forever);
}

TEST(writers_that_block_every_signal_survive_a_snapshot) {
  if (syscall(SYS_userfaultfd, 1) < 0) {
    SKIP("no userfaultfd");
  }
  check_instants(count_with_signals_blocked);
}

TEST(another_process_sees_each_change_at_once) {
  zx_handle_t vmo = numbered_vmo(4, ZX_VMO_RESIZABLE);
  volatile uint8_t* bytes = map(vmo, ZX_VM_PERM_READ | ZX_VM_ALLOW_FAULTS, 5 * PAGE);
  peer_t peer = start_peer();
  EXPECT_EQ(vmo_info(vmo).share_count, 2u);
  ASSERT_OK(op(vmo, ZX_VMO_OP_DECOMMIT, 0, PAGE));
  EXPECT_EQ(ask(peer, peek, bytes), 0);

  zx_handle_t copy = snapshot(vmo, 4 * PAGE);
  put(vmo, PAGE, 20);
  EXPECT_EQ(ask(peer, peek, bytes + PAGE), 20);
  ASSERT_OK(op(vmo, ZX_VMO_OP_ZERO, 2 * PAGE, PAGE));
  EXPECT_EQ(ask(peer, peek, bytes + 2 * PAGE), 0);
  ASSERT_OK(zx_vmo_set_size(vmo, 3 * PAGE));
  EXPECT_EQ(ask(peer, peek, bytes + 3 * PAGE), -1);
  ASSERT_OK(zx_vmo_set_size(vmo, 5 * PAGE));
  put(vmo, 4 * PAGE, 50);
  EXPECT_EQ(ask(peer, peek, bytes + 3 * PAGE), 0);
  EXPECT_EQ(ask(peer, peek, bytes + 4 * PAGE), 50);
  EXPECT_EQ(get(copy, 3 * PAGE), 4);
  stop_peer(peer);
}

TEST(a_stopped_process_holds_nobody_up) {
  zx_handle_t vmo = numbered_vmo(2, ZX_VMO_RESIZABLE);
  volatile uint8_t* bytes = map(vmo, READ_WRITE, 2 * PAGE);
  peer_t peer = start_peer();
  EXPECT_EQ(ask(peer, increment, bytes), 2);
  kill(peer.pid, SIGSTOP);
  ASSERT_EQ(waitpid(peer.pid, NULL, WUNTRACED), peer.pid);
  zx_handle_t copy = snapshot(vmo, PAGE);
  ASSERT_OK(zx_vmo_set_size(vmo, PAGE));
  kill(peer.pid, SIGCONT);
  WAIT_UNTIL(ask(peer, peek, bytes + PAGE) == -1);
  EXPECT_EQ(ask(peer, increment, bytes), 3);
  EXPECT_EQ(get(copy, 0), 2);
  WAIT_UNTIL(host_bytes() == 2 * PAGE);
  stop_peer(peer);
}
