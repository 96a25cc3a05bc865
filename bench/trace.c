// What `zirconia trace` adds to a channel write and read, beside what strace adds to a pipe's. The
// benchmark runs itself under each. Its loop is long enough to wait for the tracer's formatting.

#include "bench.h"

#include <limits.h>
#include <string.h>
#include <zircon/syscalls.h>

enum { kOperations = 200000, kRuns = 3, kSize = 64 };

static void run_loop(int uses_pipe) {
  char bytes[kSize] = {0};
  zx_handle_t channel[2];
  int ends[2];
  CHECK_OK(uses_pipe ? pipe(ends) : zx_channel_create(0, &channel[0], &channel[1]));
  double start = now_ns();
  for (int i = 0; i < kOperations; i++) {
    if (uses_pipe) {
      CHECK(write(ends[1], bytes, kSize) == kSize && read(ends[0], bytes, kSize) == kSize);
    } else {
      CHECK_OK(zx_channel_write(channel[0], 0, bytes, kSize, NULL, 0));
      CHECK_OK(zx_channel_read(channel[1], 0, bytes, NULL, kSize, 0, NULL, NULL));
    }
  }
  printf("%f\n", (now_ns() - start) / kOperations);
}

// The median time of a write and a read, when `tracer` runs this program.
static double time_under(const char* tracer, const char* transport) {
  char command[256];
  snprintf(command, sizeof(command), "%s \"$SELF\" %s", tracer, transport);
  double times[kRuns];
  for (int run = 0; run < kRuns; run++) {
    FILE* output = popen(command, "r");
    CHECK(output != NULL && fscanf(output, "%lf", &times[run]) == 1 && pclose(output) == 0);
  }
  return percentile(times, kRuns, 0.5);
}

int main(int argc, char** argv) {
  if (argc > 1) {
    run_loop(strcmp(argv[1], "pipe") == 0);
    return 0;
  }
  char self[PATH_MAX];
  CHECK(realpath("/proc/self/exe", self));
  CHECK_OK(setenv("SELF", self, 1));
  const char* what = "Traced channel write and read, 64 bytes";
  double traced = time_under("\"${SELF%/*}/../stage/bin/zirconia\" trace -o /dev/null", "channel");
  report_within(what, traced, "ns", "no tracer", time_under("", "channel"));
  if (system("strace -o /dev/null true 2>/dev/null") == 0) {
    report_faster(what, traced, "ns", "a pipe under strace",
                  time_under("strace -o /dev/null", "pipe"));
  }
  return 0;
}
