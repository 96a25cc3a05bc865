// Processes that Linux's own calls start and end.

#include <signal.h>

#include "kernel.h"

static zx_handle_t ours, theirs;

static zx_handle_t receive_handle(void) {
  zx_handle_t handle;
  await_signals(ours, ZX_CHANNEL_READABLE);
  ASSERT_OK(zx_channel_read(ours, 0, NULL, &handle, 0, 1, NULL, NULL));
  return handle;
}

static void send_copy(zx_handle_t handle) {
  zx_handle_t copy = duplicate(handle, ZX_RIGHT_SAME_RIGHTS);
  ASSERT_OK(zx_channel_write(theirs, 0, NULL, 0, &copy, 1));
}

// Forks a child that holds the only handle to the other end of `ours`.
static pid_t fork_peer(void (*body)(void*), void* argument) {
  ASSERT_OK(zx_channel_create(0, &ours, &theirs));
  pid_t child = test_fork(body, argument);
  ASSERT_OK(zx_handle_close(theirs));
  return child;
}

static int64_t return_code(zx_handle_t process) {
  await_signals(process, ZX_PROCESS_TERMINATED);
  zx_info_process_t info;
  ASSERT_OK(zx_object_get_info(process, ZX_INFO_PROCESS, &info, sizeof(info), NULL, NULL));
  EXPECT_EQ(info.flags, ZX_INFO_PROCESS_FLAG_STARTED | ZX_INFO_PROCESS_FLAG_EXITED);
  return info.return_code;
}

static void send_saved_selves(void* saved) {
  zx_handle_t* selves = saved;
  EXPECT_TRUE(selves[0] == zx_process_self() && selves[1] == zx_thread_self());
  send_copy(selves[0]);
  send_copy(selves[1]);
}

TEST(a_child_has_the_same_handles_but_is_its_own_self) {
  zx_handle_t selves[] = {zx_process_self(), zx_thread_self()};
  pid_t child = fork_peer(send_saved_selves, selves);
  zx_handle_t process = receive_handle(), thread = receive_handle();
  EXPECT_NE(basic_info(process).koid, basic_info(selves[0]).koid);
  EXPECT_EQ(basic_info(thread).related_koid, basic_info(process).koid);
  EXPECT_EQ(return_code(process), 0);
  EXPECT_EQ(signals_of(thread), ZX_THREAD_TERMINATED);
  EXPECT_EQ(signals_of(ours), ZX_CHANNEL_PEER_CLOSED);
  EXPECT_EQ(test_wait(child), 0);
}

enum ending { kExit, kProcessExit, kRawExit, kAbort, kSleep };

static void end_by(void* ending) {
  send_copy(zx_process_self());
  close(STDERR_FILENO);
  switch (*(enum ending*)ending) {
    case kExit:
      exit(-1000);
    case kProcessExit:
      zx_process_exit(INT64_C(1) << 40);
    case kRawExit:
      _exit(3);
    case kAbort:
      abort();
    case kSleep:
      zx_nanosleep(ZX_TIME_INFINITE);
  }
}

TEST(each_ending_has_its_return_code) {
  int64_t codes[] = {-1000, INT64_C(1) << 40, 3, ZX_TASK_RETCODE_EXCEPTION_KILL,
                     ZX_TASK_RETCODE_SYSCALL_KILL};
  int statuses[] = {-1000 & 0xff, 255, 3, -SIGABRT, -SIGKILL};
  for (enum ending ending = kExit; ending <= kSleep; ending++) {
    pid_t child = fork_peer(end_by, &ending);
    zx_handle_t process = receive_handle();
    if (ending == kSleep) {
      ASSERT_OK(zx_task_kill(process));
    }
    EXPECT_EQ(return_code(process), codes[ending]);
    EXPECT_EQ(test_wait(child), statuses[ending]);
  }
}

static void only_pause(void* unused) {
  (void)unused;
  pause();
}

TEST(a_child_that_never_makes_a_call_is_still_buried) {
  pid_t child = fork_peer(only_pause, NULL);
  EXPECT_EQ(signals_of(ours), ZX_CHANNEL_WRITABLE);
  kill(child, SIGKILL);
  test_wait(child);
  await_signals(ours, ZX_CHANNEL_PEER_CLOSED);
}

ROLE(after_exec) {
  theirs = (zx_handle_t)strtoul(argv[1], NULL, 10);
  send_copy(zx_process_self());
}

static void exec_again(void* unused) {
  (void)unused;
  char value[16];
  snprintf(value, sizeof(value), "%u", theirs);
  send_copy(zx_process_self());
  execve(test_program(), (char**)ROLE_ARGV("after_exec", value), (char*[]){NULL});
}

TEST(exec_keeps_the_process_and_its_handles) {
  pid_t child = fork_peer(exec_again, NULL);
  zx_handle_t before = receive_handle(), after = receive_handle();
  EXPECT_EQ(basic_info(before).koid, basic_info(after).koid);
  EXPECT_EQ(test_wait(child), 0);
}

static int report[2];

static void outlive_parent(void* unused) {
  (void)unused;
  zx_handle_close(ours);
  await_signals(theirs, ZX_CHANNEL_PEER_CLOSED);
  ASSERT_EQ(write(report[1], "!", 1), 1);
}

static void found_a_system_and_die(void* unused) {
  fork_peer(outlive_parent, unused);
  raise(SIGKILL);
}

TEST(the_system_outlives_its_first_process) {
  ASSERT_EQ(pipe(report), 0);
  EXPECT_EQ(test_wait(test_fork(found_a_system_and_die, NULL)), -SIGKILL);
  close(report[1]);
  char byte;
  EXPECT_EQ(read(report[0], &byte, 1), 1);
}

static void block_on_port(void* port) {
  zx_port_packet_t packet;
  send_copy(zx_thread_self());
  zx_port_wait(*(zx_handle_t*)port, ZX_TIME_INFINITE, &packet);
}

TEST(a_dead_receiver_takes_no_packet) {
  zx_handle_t port;
  ASSERT_OK(zx_port_create(0, &port));
  pid_t child = fork_peer(block_on_port, &port);
  test_wait_for_state(receive_handle(), ZX_THREAD_STATE_BLOCKED_PORT);
  kill(child, SIGKILL);
  test_wait(child);
  zx_port_packet_t packet = {.key = 1};
  ASSERT_OK(zx_port_queue(port, &packet));
  EXPECT_OK(zx_port_wait(port, 0, &packet));
}

static void close_ours(void) { zx_handle_close(ours); }

static void expect_ours_closed(void* unused) {
  (void)unused;
  EXPECT_FALSE(is_open(ours));
}

TEST(an_early_fork_handler_acts_for_the_child) {
  ASSERT_EQ(pthread_atfork(NULL, NULL, close_ours), 0);
  EXPECT_EQ(test_wait(fork_peer(expect_ours_closed, NULL)), 0);
  EXPECT_TRUE(is_open(ours));
}

ROLE(stranger) { new_event(); }

TEST(a_process_that_joined_unannounced_is_buried) {
  zx_job_default();
  EXPECT_EQ(test_wait(test_spawn(ROLE_ARGV("stranger"))), 0);
  await_solitude();
}

static void fork_many(void* unused) {
  for (int i = 0; i < 20; i++) {
    pid_t child = test_fork(only_pause, unused);
    kill(child, SIGKILL);
    test_wait(child);
  }
}

TEST(threads_may_fork_at_once) {
  zx_job_default();
  test_thread_t* threads[] = {test_thread_start(fork_many, NULL),
                              test_thread_start(fork_many, NULL)};
  test_thread_join(threads[0]);
  test_thread_join(threads[1]);
  await_solitude();
}
