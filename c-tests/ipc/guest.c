// The library leaves the program's descriptors, errno and fault handlers as it found them.

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <setjmp.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/resource.h>

#include "kernel.h"

static sigjmp_buf escape;
static void* volatile fault_address;

static void on_fault(int signal, siginfo_t* info, void* context) {
  (void)signal, (void)context;
  fault_address = info->si_addr;
  siglongjmp(escape, 1);
}

static void expect_both_kinds_of_fault_handled(void) {
  EXPECT_STATUS(zx_event_create(0, BAD_POINTER), ZX_ERR_INVALID_ARGS);
  EXPECT_NULL(fault_address);
  char* page = mmap(NULL, 4096, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (sigsetjmp(escape, 1) == 0) {
    *(volatile char*)page = 1;
  }
  EXPECT_TRUE(fault_address == page);
  struct sigaction current;
  sigaction(SIGSEGV, NULL, &current);
  EXPECT_TRUE(current.sa_sigaction == on_fault);
}

static void install_handler(void) {
  sigaction(SIGSEGV, &(struct sigaction){.sa_sigaction = on_fault, .sa_flags = SA_SIGINFO}, NULL);
}

TEST(a_handler_from_before_the_first_call_gets_its_faults) {
  install_handler();
  expect_both_kinds_of_fault_handled();
}

TEST(a_handler_from_after_the_first_call_gets_its_faults) {
  new_event();
  install_handler();
  expect_both_kinds_of_fault_handled();
}

static void crash(void* address) {
  new_event();
  close(STDERR_FILENO);
  *(volatile char*)address = 1;
}

TEST(without_a_handler_a_fault_is_fatal) {
  EXPECT_EQ(test_wait(test_fork(crash, BAD_POINTER)), -SIGSEGV);
}

TEST(a_buffer_that_runs_off_its_mapping_is_a_bad_pointer) {
  sigset_t all;
  sigfillset(&all);
  sigdelset(&all, SIGALRM);
  sigprocmask(SIG_SETMASK, &all, NULL);
  zx_handle_t a, b;
  ASSERT_OK(zx_channel_create(0, &a, &b));
  char* pages = mmap(NULL, 8192, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  mprotect(pages + 4096, 4096, PROT_NONE);
  for (uint32_t size = 1; size <= 4096; size *= 2) {
    EXPECT_STATUS(zx_channel_write(a, 0, pages + 4097 - size, size, NULL, 0), ZX_ERR_INVALID_ARGS);
    EXPECT_OK(zx_channel_write(a, 0, pages + 4096 - size, size, NULL, 0));
    EXPECT_STATUS(zx_channel_read(b, 0, pages, NULL, 4096, 0, NULL, NULL), ZX_ERR_INVALID_ARGS);
  }
}

static void expect_bad_pointers_refused(int signal) {
  (void)signal;
  EXPECT_STATUS(zx_handle_close_many(BAD_POINTER, 1), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_event_create(0, BAD_POINTER), ZX_ERR_INVALID_ARGS);
}

static bool is_blocked(int signal) {
  sigset_t mask;
  ASSERT_EQ(pthread_sigmask(SIG_BLOCK, NULL, &mask), 0);
  return sigismember(&mask, signal);
}

TEST(blocking_every_signal_leaves_bad_pointers_harmless) {
  sigset_t all, before;
  sigfillset(&all);
  // The first round blocks them before the first call, and the others after it.
  for (int round = 0; round < 3; round++) {
    ASSERT_EQ(round == 1 ? sigprocmask(SIG_SETMASK, &all, &before)
                         : pthread_sigmask(SIG_BLOCK, &all, &before),
              0);
    expect_bad_pointers_refused(0);
    EXPECT_TRUE(is_blocked(SIGUSR1) && (round == 0 || is_blocked(SIGSEGV)));
    ASSERT_EQ(sigprocmask(SIG_SETMASK, &before, NULL), 0);
    EXPECT_FALSE(is_blocked(SIGUSR1) || is_blocked(SIGSEGV));
  }
  EXPECT_EQ(pthread_sigmask(-1, &all, NULL), EINVAL);
  EXPECT_EQ(sigprocmask(SIG_BLOCK, &all, BAD_POINTER), -1);
  EXPECT_EQ(errno, EFAULT);
}

TEST(a_handler_that_blocks_every_signal_may_pass_bad_pointers) {
  const int signals[] = {SIGUSR1, SIGFPE, SIGSEGV, SIGSEGV, SIGBUS};
  struct sigaction action = {.sa_handler = expect_bad_pointers_refused}, seen;
  sigfillset(&action.sa_mask);
  new_event();
  for (size_t i = 0; i < sizeof(signals) / sizeof(*signals); i++) {
    ASSERT_EQ(sigaction(signals[i], &action, NULL), 0);
    ASSERT_EQ(raise(signals[i]), 0);
    ASSERT_EQ(sigaction(signals[i], NULL, &seen), 0);
    EXPECT_TRUE(sigismember(&seen.sa_mask, SIGSEGV));
  }
}

static void fault_again(int signal) {
  static int entries;
  if (++entries > 1) {
    _exit(signal);
  }
  *(volatile char*)fault_address = 1;
}

static void crash_twice(void* address) {
  fault_address = address;
  signal(SIGSEGV, fault_again);
  crash(address);
}

TEST(a_fault_in_the_fault_handler_is_still_fatal) {
  EXPECT_EQ(test_wait(test_fork(crash_twice, BAD_POINTER)), -SIGSEGV);
}

TEST(errno_is_left_alone) {
  errno = EDOM;
  zx_object_wait_one(new_event(), ZX_EVENT_SIGNALED, zx_deadline_after(ZX_USEC(200)), NULL);
  zx_event_create(0, BAD_POINTER);
  EXPECT_EQ(errno, EDOM);
}

TEST(a_lone_program_gets_no_extra_thread) {
  zx_object_wait_one(new_event(), ZX_EVENT_SIGNALED, zx_deadline_after(ZX_USEC(200)), NULL);
  DIR* tasks = opendir("/proc/self/task");
  int count = 0;
  for (struct dirent* entry; (entry = readdir(tasks));) {
    count += entry->d_name[0] != '.';
  }
  EXPECT_EQ(count, 1);
}

static void change_identity(void* unused) {
  (void)unused;
  zx_handle_t timer;
  ASSERT_OK(zx_timer_create(0, ZX_CLOCK_MONOTONIC, &timer));
  ASSERT_OK(zx_timer_set(timer, zx_deadline_after(ZX_MSEC(1)), 0));
  await_signals(timer, ZX_TIMER_SIGNALED);
  alarm(60);
  EXPECT_EQ(setuid(getuid()), 0);
}

// glibc has every thread make the call, by a signal.
TEST(the_threads_of_the_library_do_not_hold_up_setuid) {
  change_identity(NULL);
  EXPECT_EQ(test_wait(test_fork(change_identity, NULL)), 0);
  change_identity(NULL);
}

ROLE(signal_job) { EXPECT_OK(zx_object_signal(zx_job_default(), 0, ZX_USER_SIGNAL_0)); }

TEST(the_system_survives_wholesale_closing) {
  ASSERT_EQ(setrlimit(RLIMIT_NOFILE, &(struct rlimit){64, 64}), 0);
  zx_handle_t job = zx_job_default();
  EXPECT_LT(open("/dev/null", O_RDONLY), 32);
  closefrom(3);
  close_range(3, ~0u, 0);
  for (int fd = 3; fd < 64; fd++) {
    close(fd);
  }
  for (int fd = 61; fd < 64; fd++) {
    EXPECT_EQ(dup2(STDOUT_FILENO, fd), fd);
  }
  pid_t child = test_spawn(ROLE_ARGV("signal_job"));
  EXPECT_EQ(test_wait(child), 0);
  EXPECT_TRUE(signals_of(job) & ZX_USER_SIGNAL_0);
}

TEST(a_hundred_thousand_channels_need_no_descriptors) {
  ASSERT_EQ(setrlimit(RLIMIT_NOFILE, &(struct rlimit){64, 64}), 0);
  uint64_t before = arena_used();
  for (int i = 0; i < 100000; i++) {
    zx_handle_t a, b;
    ASSERT_OK(zx_channel_create(0, &a, &b));
  }
  EXPECT_LE((arena_used() - before) / 100000, 512);
}
