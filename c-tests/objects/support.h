// What the tests of the small kernel objects share.

#ifndef C_TESTS_OBJECTS_SUPPORT_H_
#define C_TESTS_OBJECTS_SUPPORT_H_

#include <signal.h>

#include "kernel.h"

static inline void kill_child(pid_t child) {
  ASSERT_EQ(kill(child, SIGKILL), 0);
  ASSERT_EQ(test_wait(child), -SIGKILL);
}

// A number from /proc/self/status, such as that of "Threads:".
static inline long own_status(const char* label) {
  FILE* file = fopen("/proc/self/status", "r");
  ASSERT_NONNULL(file);
  char line[256];
  long value = -1;
  while (fgets(line, sizeof(line), file)) {
    if (strncmp(line, label, strlen(label)) == 0) {
      value = atol(line + strlen(label));
    }
  }
  fclose(file);
  return value;
}

#endif  // C_TESTS_OBJECTS_SUPPORT_H_
