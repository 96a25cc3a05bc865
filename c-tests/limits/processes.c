// Joining a system, forking, keeping time and dying, with each resource used up.

#include <errno.h>
#include <sys/prctl.h>
#include <sys/wait.h>

#include "resources.h"

static void expect_traffic(void) {
  zx_handle_t ends[2], vmo;
  char bytes[8];
  ASSERT_OK(zx_channel_create(0, &ends[0], &ends[1]));
  ASSERT_OK(zx_vmo_create(8, 0, &vmo));
  ASSERT_OK(zx_vmo_write(vmo, "message", 0, 8));
  ASSERT_OK(zx_channel_write(ends[0], 0, NULL, 0, &vmo, 1));
  ASSERT_OK(zx_channel_read(ends[1], 0, NULL, &vmo, 0, 1, NULL, NULL));
  ASSERT_OK(zx_vmo_read(vmo, bytes, 0, 8));
  EXPECT_STREQ(bytes, "message");
  zx_handle_close(vmo);
  zx_handle_close_many(ends, 2);
}

static void first_call(resource_t lacking) {
  zx_handle_t event;
  lacking.exhaust();
  const zx_status_t status = zx_event_create(0, &event);
  lacking.relieve();
  EXPECT_TRUE(status == ZX_OK || is_shortage(status));
  expect_traffic();
}

TEST_WITHOUT(address_space, first_call)
TEST_WITHOUT(descriptors, first_call)
TEST_WITHOUT(tasks, first_call)
TEST_WITHOUT(file_size, first_call)

TEST(a_failed_first_call_keeps_no_descriptor) {
  zx_handle_t event;
  exhaust_descriptors();
  int spare = 0;
  for (zx_status_t status; (status = zx_event_create(0, &event)) != ZX_OK; spare++) {
    ASSERT_STATUS(status, ZX_ERR_NO_RESOURCES);
    free_one_descriptor();
  }
  EXPECT_LE(spare, 6);
  expect_traffic();
}

// Makes its first call when its parent has used the resource up, and another when that is over.
ROLE(latecomer) {
  const int to = atoi(argv[1]), from = atoi(argv[2]);
  zx_handle_t event;
  char byte;
  ASSERT_EQ(read(from, &byte, 1), 1);
  const zx_status_t status = zx_event_create(0, &event);
  EXPECT_TRUE(is_shortage(status));
  ASSERT_EQ(write(to, "", 1), 1);
  ASSERT_EQ(read(from, &byte, 1), 1);
  expect_traffic();
  EXPECT_OK(zx_object_signal(zx_job_default(), 0, ZX_USER_SIGNAL_0));
}

static void joining(resource_t lacking) {
  int up[2], down[2];
  char to[8], from[8], byte;
  ASSERT_EQ(pipe(up) | pipe(down), 0);
  sprintf(to, "%d", up[1]), sprintf(from, "%d", down[0]);
  const zx_handle_t job = zx_job_default();
  const pid_t child = test_spawn(ROLE_ARGV("latecomer", to, from));
  close(up[1]);
  lacking.exhaust();
  ASSERT_EQ(write(down[1], "", 1), 1);
  ASSERT_EQ(read(up[0], &byte, 1), 1);
  lacking.relieve();
  ASSERT_EQ(write(down[1], "", 1), 1);
  EXPECT_EQ(test_wait(child), 0);
  EXPECT_TRUE(signals_of(job) & ZX_USER_SIGNAL_0);
}

TEST_WITHOUT(arena, joining)
TEST_WITHOUT(contexts, joining)

static zx_handle_t writer, reader;

// Says whether there was a child. If so, it had the parent's handles.
static bool fork_a_writer(resource_t lacking) {
  const pid_t child = fork();
  if (child == 0) {
    lacking.relieve();
    _exit(zx_object_signal_peer(writer, 0, ZX_USER_SIGNAL_0) != ZX_OK);
  }
  if (child < 0) {
    EXPECT_TRUE(errno == EAGAIN || errno == ENOMEM);
    EXPECT_EQ(waitpid(-1, NULL, WNOHANG), -1);
    return false;
  }
  EXPECT_EQ(test_wait(child), 0);
  EXPECT_EQ(signals_of(reader), ZX_USER_SIGNAL_0);
  return true;
}

static void nothing(void) {}

static void forking(resource_t lacking) {
  const bool is_shared = lacking.exhaust == exhaust_arena || lacking.exhaust == exhaust_contexts;
  const resource_t none = {nothing, nothing};
  ASSERT_OK(zx_eventpair_create(0, &writer, &reader));
  lacking.exhaust();
  const bool has_forked = fork_a_writer(is_shared ? none : lacking);
  // Linux needs no descriptor to fork, and a shell counts on that.
  EXPECT_TRUE(has_forked || lacking.exhaust != exhaust_descriptors);
  lacking.relieve();
  if (lacking.exhaust == exhaust_arena) {
    drop_ballast();
  }
  EXPECT_TRUE(has_forked || fork_a_writer(none));
  ASSERT_OK(zx_handle_close(writer));
  await_signals(reader, ZX_EVENTPAIR_PEER_CLOSED);
}

TEST_WITHOUT_EACH(forking)

static void keeping_time(resource_t lacking) {
  zx_handle_t timer;
  ASSERT_OK(zx_timer_create(0, ZX_CLOCK_MONOTONIC, &timer));
  lacking.exhaust();
  const zx_status_t status = zx_timer_set(timer, zx_deadline_after(ZX_MSEC(20)), 0);
  if (status != ZX_OK) {
    EXPECT_TRUE(is_shortage(status));
    lacking.relieve();
    ASSERT_OK(zx_timer_set(timer, zx_deadline_after(ZX_MSEC(1)), 0));
  }
  WAIT_UNTIL(signals_of(timer) & ZX_TIMER_SIGNALED);
}

TEST_WITHOUT_EACH(keeping_time)

static resource_t victims_lack;

// It holds a chain of channels with `writer` at the far end, and a mapping.
static void be_victim(void* is_ready) {
  zx_handle_t held = writer, vmo;
  zx_vaddr_t address;
  for (int i = 0; i < 100; i++) {
    zx_handle_t carrier, next;
    ASSERT_OK(zx_channel_create(0, &carrier, &next));
    ASSERT_OK(zx_channel_write(carrier, 0, NULL, 0, &held, 1));
    held = next;
  }
  ASSERT_OK(zx_vmo_create(8192, 0, &vmo));
  ASSERT_OK(zx_vmar_map(zx_vmar_root_self(), ZX_VM_PERM_READ, 0, vmo, 0, 8192, &address));
  victims_lack.exhaust();
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  *(atomic_bool*)is_ready = true;
  pause();
}

static void dying(resource_t lacking) {
  // What the whole system does not share, the one that buries the victim uses up as well.
  const bool is_shared = lacking.exhaust == exhaust_arena || lacking.exhaust == exhaust_contexts;
  victims_lack = lacking;
  atomic_bool* is_ready = shared_memory(1);
  ASSERT_OK(zx_eventpair_create(0, &writer, &reader));
  const pid_t victim = test_fork(be_victim, is_ready);
  zx_handle_close(writer);
  const zx_handle_t process = newest(zx_job_default(), ZX_INFO_JOB_PROCESSES);
  WAIT_UNTIL(*is_ready);
  if (!is_shared) {
    lacking.exhaust();
  }
  ASSERT_OK(zx_task_kill(process));
  WAIT_UNTIL(signals_of(process) & ZX_PROCESS_TERMINATED);
  WAIT_UNTIL(signals_of(reader) & ZX_EVENTPAIR_PEER_CLOSED);
  if (!is_shared) {
    lacking.relieve();
  }
  EXPECT_EQ(test_wait(victim), -SIGKILL);
  expect_traffic();
}

TEST_WITHOUT_EACH(dying)

ROLE(hoarder) {
  exhaust_contexts();
  ASSERT_EQ(write(atoi(argv[1]), "", 1), 1);
  pause();
}

static void make_calls(void* unused) {
  (void)unused;
  expect_traffic();
}

// The hoarder is the only warden, since this process has not heard of it.
TEST(the_contexts_of_a_dead_warden_come_back) {
  use_small_arena();
  int ready[2];
  char text[8], byte;
  ASSERT_EQ(pipe(ready), 0);
  sprintf(text, "%d", ready[1]);
  new_event();
  const pid_t hoarder = test_spawn(ROLE_ARGV("hoarder", text));
  close(ready[1]);
  ASSERT_EQ(read(ready[0], &byte, 1), 1);
  kill(hoarder, SIGKILL);
  EXPECT_EQ(test_wait(hoarder), -SIGKILL);
  test_thread_join(test_thread_start(make_calls, NULL));
  await_solitude();
}

static void exit_with_arena_full(void* unused) {
  (void)unused;
  exhaust_arena();
  zx_process_exit(0x1234500000000);
}

TEST(a_process_that_exits_gives_back_a_full_arena) {
  use_small_arena();
  const uint64_t used = arena_used();
  const pid_t child = test_fork(exit_with_arena_full, NULL);
  EXPECT_EQ(test_wait(child), 255);
  await_solitude();
  WAIT_UNTIL(arena_used() < used + 65536);
}

ROLE(traffic) { expect_traffic(); }

static void found_with_hard_limit(void* unused) {
  (void)unused;
  zx_handle_t event;
  ASSERT_EQ(setrlimit(RLIMIT_FSIZE, &(struct rlimit){1 << 30, 1 << 30}), 0);
  silence();
  EXPECT_STATUS(zx_event_create(0, &event), ZX_ERR_NO_RESOURCES);
}

TEST(only_a_first_process_needs_a_hard_limit_on_file_size_lifted) {
  EXPECT_EQ(test_wait(test_fork(found_with_hard_limit, NULL)), 0);
  exhaust_file_size();
  expect_traffic();
  struct rlimit limit;
  getrlimit(RLIMIT_FSIZE, &limit);
  EXPECT_EQ(limit.rlim_cur, 1 << 30);
  ASSERT_EQ(setrlimit(RLIMIT_FSIZE, &(struct rlimit){1 << 30, 1 << 30}), 0);
  EXPECT_EQ(test_wait(test_spawn(ROLE_ARGV("traffic"))), 0);
}
