// What objects cost in memory, and what a waiting program costs in processor time.

#include "bench.h"

#include <poll.h>
#include <string.h>
#include <sys/resource.h>
#include <zircon/syscalls.h>

enum { kChannels = 100000, kIdleMs = 500 };

static void wait_forever(void* event) {
  zx_object_wait_one(*(zx_handle_t*)event, ZX_EVENT_SIGNALED, ZX_TIME_INFINITE, NULL);
}

int main(void) {
  CHECK_OK(setrlimit(RLIMIT_NOFILE, &(struct rlimit){64, 64}));
  zx_handle_t event, ends[2];
  CHECK_OK(zx_event_create(0, &event));

  // With a child, the library's own threads are running too.
  pid_t child = start_server(wait_forever, &event, kAnyProcessor);
  poll(NULL, 0, 50);
  double start = clock_ns(CLOCK_PROCESS_CPUTIME_ID);
  zx_object_wait_one(event, ZX_EVENT_SIGNALED, zx_deadline_after(ZX_MSEC(kIdleMs)), NULL);
  double ours = clock_ns(CLOCK_PROCESS_CPUTIME_ID) - start;
  start = clock_ns(CLOCK_PROCESS_CPUTIME_ID);
  poll(NULL, 0, kIdleMs);
  double theirs = clock_ns(CLOCK_PROCESS_CPUTIME_ID) - start;
  stop_server(child);
  report_within("CPU used by a wait of 500 ms", ours / 1e3, "us", "poll", theirs / 1e3);

  double before = resident_bytes();
  for (int i = 0; i < kChannels; i++) {
    CHECK_OK(zx_channel_create(0, &ends[0], &ends[1]));
  }
  report_within("Memory for each of 100,000 channel pairs", (resident_bytes() - before) / kChannels,
                "B", "the budget", 512);
  return 0;
}
