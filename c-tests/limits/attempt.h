// Making one of the calls of calls.h, with whatever arguments.

#ifndef C_TESTS_LIMITS_ATTEMPT_H_
#define C_TESTS_LIMITS_ATTEMPT_H_

#include <dlfcn.h>
#include <inttypes.h>
#include <zircon/status.h>

#include "calls.h"
#include "resources.h"

enum { kZoneSize = 32 * PAGE, kReadOnlyZone = kMostParameters };

typedef struct attempt {
  const call_t* call;
  uint64_t arguments[kMostParameters];
} attempt_t;

static attempt_t current;

static void describe_attempt(void) {
  fprintf(stderr, "  in %s(", current.call ? current.call->name : "");
  for (int i = 0; current.call && i < kMostParameters && current.call->parameters[i].kind; i++) {
    fprintf(stderr, "%s%#" PRIx64, i > 0 ? ", " : "", current.arguments[i]);
  }
  fputs(")\n", stderr);
}

static void describe_crash(int number) {
  describe_attempt();
  signal(number, SIG_DFL);
  raise(number);
}

// The memory for a pointer argument. A page that faults comes after it.
static char* zone(int index) {
  static char* zones;
  if (!zones) {
    const size_t size = (kReadOnlyZone + 1) * (kZoneSize + PAGE);
    zones = mmap(NULL, size, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    for (int i = 0; i <= kReadOnlyZone; i++) {
      ASSERT_EQ(mprotect(zone(i), kZoneSize, PROT_READ | (i < kReadOnlyZone ? PROT_WRITE : 0)), 0);
    }
  }
  return zones + index * (kZoneSize + PAGE);
}

static int console, nowhere;

static void begin_attempts(void) {
  test_on_failure(describe_attempt);
  signal(SIGSEGV, describe_crash);
  signal(SIGABRT, describe_crash);
  signal(SIGTERM, describe_crash);
  console = dup(STDERR_FILENO);
  nowhere = open("/dev/null", O_RDWR);
  dup2(nowhere, STDIN_FILENO);
  zone(0);
}

// Sets `current` to the sound use of `call`.
static void prepare(const call_t* call) {
  current = (attempt_t){call, {0}};
  for (int i = 0; i < kMostParameters; i++) {
    const parameter_t* parameter = &call->parameters[i];
    current.arguments[i] = parameter->make ? parameter->make() : parameter->value;
    if (parameter->kind == kPointer || parameter->kind == kNewHandle) {
      current.arguments[i] = (uintptr_t)memset(zone(i), 0, PAGE);
    }
    if (parameter->fill) {
      parameter->fill(zone(i));
    }
  }
}

// Makes the call, and keeps the handles that it returns with the fixtures.
static zx_status_t perform(void) {
  typedef zx_status_t any_call_t(uint64_t, uint64_t, uint64_t, uint64_t, uint64_t, uint64_t,
                                 uint64_t, uint64_t);
  any_call_t* function = (any_call_t*)dlsym(RTLD_DEFAULT, current.call->name);
  ASSERT_NONNULL(function);
  const bool prints = strcmp(current.call->name, "zx_debug_write") == 0;
  if (prints) {
    dup2(nowhere, STDERR_FILENO);
  }
  const uint64_t* with = current.arguments;
  const zx_status_t status =
      function(with[0], with[1], with[2], with[3], with[4], with[5], with[6], with[7]);
  if (prints) {
    dup2(console, STDERR_FILENO);
  }
  for (int i = 0; i < kMostParameters && status == ZX_OK; i++) {
    if (current.call->parameters[i].kind == kNewHandle) {
      keep(*(zx_handle_t*)zone(i));
    }
  }
  return status;
}

// A Linux without Syscall User Dispatch has no restricted mode.
static bool is_available(const call_t* call) {
  prepare(call);
  const bool lacks_dispatch =
      strstr(call->name, "zx_restricted_") && perform() == ZX_ERR_NOT_SUPPORTED;
  discard_fixtures();
  return !lacks_dispatch;
}

// Does what only has to be done once in a system.
static void settle(void) {
  arena_used();
  zx_vmar_root_self();
  ASSERT_OK(zx_debuglog_write(debuglog(), 0, "message", 7));
  discard_fixtures();
}

#endif  // C_TESTS_LIMITS_ATTEMPT_H_
