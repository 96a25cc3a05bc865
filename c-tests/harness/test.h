// The harness of the C and C++ tests. A test file has TEST cases and no main(); each case runs in
// a process of its own, and so in a system of its own.
//
//   PROGRAM            runs every case
//   PROGRAM WORD...    runs the cases whose names contain a WORD (a single one without forking)
//   PROGRAM --list     prints the names

#ifndef C_TESTS_HARNESS_TEST_H_
#define C_TESTS_HARNESS_TEST_H_

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/types.h>
#include <unistd.h>
#include <zircon/process.h>
#include <zircon/syscalls.h>
#include <zircon/syscalls/port.h>

#include "checks.h"

__BEGIN_CDECLS

#define TEST(name)                                                      \
  static void test_case_##name(void);                                   \
  __attribute__((constructor)) static void register_case_##name(void) { \
    test_register(#name, test_case_##name, NULL);                       \
  }                                                                     \
  static void test_case_##name(void)

// The body of another process: the test program runs it when started with ROLE_ARGV(name, ...).
// `argv[0]` is the role's name. It exits with 1 if a check failed, and otherwise with 0.
#define ROLE(name)                                                      \
  static void test_role_##name(int argc, char** argv);                  \
  __attribute__((constructor)) static void register_role_##name(void) { \
    test_register(#name, NULL, test_role_##name);                       \
  }                                                                     \
  static void test_role_##name(__UNUSED int argc, __UNUSED char** argv)

#ifdef __cplusplus
#define ROLE_ARGV(...) \
  (std::initializer_list<const char*>{test_program(), "--role", __VA_ARGS__, nullptr}.begin())
#else
#define ROLE_ARGV(...) ((const char*[]){test_program(), "--role", __VA_ARGS__, NULL})
#endif

// Ends a case that cannot run on this machine.
#define SKIP(reason) test_skip(reason)

// Polls until `condition` holds. It fails only after far longer than any machine needs.
#define WAIT_UNTIL(condition)                                \
  for (int test_polls_ = 0; !(condition); test_polls_++) {   \
    test_pause(test_polls_, __FILE__, __LINE__, #condition); \
  }                                                          \
  do {                                                       \
  } while (0)

// The absolute path of the test program.
const char* test_program(void);

// Runs `body` in a forked child, which exits with 1 if a check failed, and otherwise with 0.
pid_t test_fork(void (*body)(void*), void* argument);

// Starts a program as Linux does, with posix_spawn().
pid_t test_spawn(const char* const* argv);

// Reaps a child. Returns its exit code, or the negated number of the signal that ended it.
int test_wait(pid_t child);

typedef struct test_thread {
  pthread_t id;
  // Valid until the thread is joined, even once it has ended.
  zx_handle_t handle;
} test_thread_t;

test_thread_t* test_thread_start(void (*body)(void*), void* argument);
void test_thread_join(test_thread_t* thread);

// Waits until ZX_INFO_THREAD reports `state`, such as ZX_THREAD_STATE_BLOCKED_PORT.
void test_wait_for_state(zx_handle_t thread, zx_thread_state_t state);

// For the macros above.
void test_register(const char* name, void (*test)(void), void (*role)(int, char**));
void test_skip(const char* reason) __NO_RETURN;
void test_pause(int polls, const char* file, int line, const char* condition);

__END_CDECLS

#endif  // C_TESTS_HARNESS_TEST_H_
