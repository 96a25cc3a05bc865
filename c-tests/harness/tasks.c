// Other processes and threads, and waiting for them.

#include <errno.h>
#include <limits.h>
#include <semaphore.h>
#include <spawn.h>
#include <sys/wait.h>

#include "test.h"

// At least 20 seconds.
enum { kPollMicroseconds = 200, kMaxPolls = 100000 };

void test_pause(int polls, const char* file, int line, const char* condition) {
  TEST_REQUIRE(test_check_true(test_site(file, line, condition), polls < kMaxPolls));
  usleep(kPollMicroseconds);
}

const char* test_program(void) {
  static char path[PATH_MAX];
  if (path[0] == '\0') {
    ASSERT_GT(readlink("/proc/self/exe", path, sizeof(path) - 1), 0);
  }
  return path;
}

pid_t test_fork(void (*body)(void*), void* argument) {
  fflush(NULL);
  const pid_t child = fork();
  ASSERT_GE(child, 0);
  if (child == 0) {
    test_forget_failures();
    body(argument);
    exit(test_has_failed());
  }
  return child;
}

pid_t test_spawn(const char* const* argv) {
  pid_t child;
  ASSERT_EQ(posix_spawn(&child, argv[0], NULL, NULL, (char* const*)argv, environ), 0);
  return child;
}

int test_wait(pid_t child) {
  int status;
  while (waitpid(child, &status, 0) < 0) {
    ASSERT_EQ(errno, EINTR);
  }
  return WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status);
}

typedef struct started_thread {
  test_thread_t thread;
  sem_t has_handle;
  void (*body)(void*);
  void* argument;
} started_thread_t;

static void* run_thread(void* raw) {
  started_thread_t* self = raw;
  ASSERT_OK(zx_handle_duplicate(zx_thread_self(), ZX_RIGHT_SAME_RIGHTS, &self->thread.handle));
  sem_post(&self->has_handle);
  self->body(self->argument);
  return NULL;
}

test_thread_t* test_thread_start(void (*body)(void*), void* argument) {
  started_thread_t* started = malloc(sizeof(*started));
  ASSERT_NONNULL(started);
  *started = (started_thread_t){.body = body, .argument = argument};
  sem_init(&started->has_handle, 0, 0);
  ASSERT_EQ(pthread_create(&started->thread.id, NULL, run_thread, started), 0);
  while (sem_wait(&started->has_handle) != 0) {
    ASSERT_EQ(errno, EINTR);
  }
  return &started->thread;
}

void test_thread_join(test_thread_t* thread) {
  ASSERT_EQ(pthread_join(thread->id, NULL), 0);
  EXPECT_OK(zx_handle_close(thread->handle));
  free(thread);
}

static zx_thread_state_t state_of(zx_handle_t thread) {
  zx_info_thread_t info;
  ASSERT_OK(zx_object_get_info(thread, ZX_INFO_THREAD, &info, sizeof(info), NULL, NULL));
  return info.state;
}

void test_wait_for_state(zx_handle_t thread, zx_thread_state_t state) {
  WAIT_UNTIL(state_of(thread) == state);
}
