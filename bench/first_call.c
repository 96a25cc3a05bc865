// What the first call costs a new process, which founds a system or joins its parent's.

#include "bench.h"

#include <spawn.h>
#include <zircon/syscalls.h>

enum { kSamples = 201 };

struct cost {
  double time, resident;
};

// The child: it reports on its standard output.
static int make_first_call(void) {
  zx_handle_t event;
  // Reading the clock and the memory use have first costs of their own.
  now_ns();
  resident_bytes();
  double before = resident_bytes(), start = now_ns();
  CHECK_OK(zx_event_create(0, &event));
  double time = now_ns() - start;
  struct cost cost = {time, resident_bytes() - before};
  return write(STDOUT_FILENO, &cost, sizeof(cost)) != sizeof(cost);
}

// Returns the time from start to exit.
static double run(char* program, char* argument, const posix_spawn_file_actions_t* actions) {
  pid_t child;
  double start = now_ns();
  CHECK_OK(
      posix_spawn(&child, program, actions, NULL, (char*[]){program, argument, NULL}, environ));
  await_server(child);
  return now_ns() - start;
}

static void compare(const char* what) {
  double times[kSamples], sizes[kSamples], empty[kSamples];
  int report[2];
  posix_spawn_file_actions_t actions;
  CHECK_OK(pipe(report));
  CHECK_OK(posix_spawn_file_actions_init(&actions));
  CHECK_OK(posix_spawn_file_actions_adddup2(&actions, report[1], STDOUT_FILENO));
  for (int i = 0; i < kSamples; i++) {
    struct cost cost;
    run("/proc/self/exe", "child", &actions);
    CHECK(read(report[0], &cost, sizeof(cost)) == sizeof(cost));
    times[i] = cost.time, sizes[i] = cost.resident;
    empty[i] = run("/bin/true", NULL, NULL);
  }
  report_within(what, median(times, kSamples) / 1e3, "us", "running /bin/true",
                median(empty, kSamples) / 1e3);
  report_within("  the memory that it makes resident", median(sizes, kSamples) / 1024, "KiB",
                "the budget", 1024);
}

int main(int argc, __UNUSED char** argv) {
  if (argc > 1) {
    return make_first_call();
  }
  compare("First call, founding a system");
  zx_handle_t event;
  CHECK_OK(zx_event_create(0, &event));
  compare("First call, joining a system");
  return 0;
}
