// What the heap profiler adds to an allocation, beside what heaptrack adds. The benchmark runs
// itself under each, and times only its own loop, which leaves out what they do before and after.

#include "bench.h"

#include <limits.h>
#include <pthread.h>
#include <string.h>

enum { kOperations = 1000000, kRuns = 3 };

typedef struct {
  const char* name;
  int threads;
  unsigned live_blocks;
  // There is a stack trace for each way of turning left or right, this many times.
  int turns;
} workload_t;

static const workload_t kWorkloads[] = {
    {"1,000 live, 256 stacks", 1, 1000, 8},
    {"500,000 live, 65,536 stacks", 1, 500000, 16},
    {"4 threads, 256 stacks", 4, 1000, 8},
};

__attribute__((noipa)) static void* allocate(int turns, unsigned path, size_t size) {
  void* block;
  if (turns == 0) {
    block = malloc(size);
    __asm__ volatile("# the leaf");
  } else if (path & 1) {
    block = allocate(turns - 1, path >> 1, size);
    __asm__ volatile("# left");
  } else {
    block = allocate(turns - 1, path >> 1, size);
    __asm__ volatile("# right");
  }
  return block;
}

static void* work(void* argument) {
  const workload_t* workload = argument;
  void** blocks = calloc(workload->live_blocks, sizeof(void*));
  unsigned long random = 1;
  for (int i = 0; i < kOperations / workload->threads; i++) {
    random = random * 6364136223846793005 + 1;
    void** slot = &blocks[(random >> 32) % workload->live_blocks];
    free(*slot);
    *slot = allocate(workload->turns, (unsigned)(random >> 16), 16 + (random >> 57));
  }
  return blocks;
}

static void run_workload(const workload_t* workload) {
  pthread_t threads[4];
  double start = now_ns();
  for (int i = 0; i < workload->threads; i++) {
    CHECK_OK(pthread_create(&threads[i], NULL, work, (void*)workload));
  }
  for (int i = 0; i < workload->threads; i++) {
    CHECK_OK(pthread_join(threads[i], NULL));
  }
  printf("elapsed %f\n", (now_ns() - start) / kOperations);
}

// The median time of a free and a malloc, when `profiler` runs this program.
static double time_under(const char* profiler, size_t workload) {
  char command[256], line[PATH_MAX];
  snprintf(command, sizeof(command), "%s \"$SELF\" %zu 2>&1", profiler, workload);
  double times[kRuns] = {0};
  for (int run = 0; run < kRuns; run++) {
    FILE* output = popen(command, "r");
    CHECK(output != NULL);
    while (fgets(line, sizeof(line), output)) {
      sscanf(line, "elapsed %lf", &times[run]);
    }
    CHECK(pclose(output) == 0 && times[run] > 0);
  }
  return median(times, kRuns);
}

int main(int argc, char** argv) {
  if (argc > 1) {
    run_workload(&kWorkloads[atoi(argv[1])]);
    return 0;
  }
  char self[PATH_MAX], scratch[] = "/tmp/heapdump-bench-XXXXXX";
  CHECK(realpath("/proc/self/exe", self) && mkdtemp(scratch));
  CHECK_OK(setenv("SELF", self, 1) | setenv("SCRATCH", scratch, 1));
  const char* ours = "\"${SELF%/*}/../stage/bin/zirconia\" heapdump -o \"$SCRATCH/ours\"";
  // Without --raw, it would also look up symbols while the program runs, and then open a window.
  const char* theirs = "heaptrack --raw -o \"$SCRATCH/theirs\"";
  int has_heaptrack = system("command -v heaptrack >/dev/null") == 0;
  if (!has_heaptrack) {
    puts("heaptrack is not installed, so the heap profiler is set beside plain malloc alone.");
  }

  for (size_t i = 0; i < sizeof(kWorkloads) / sizeof(*kWorkloads); i++) {
    char what[64];
    snprintf(what, sizeof(what), "Profiled malloc: %s", kWorkloads[i].name);
    double profiled = time_under(ours, i);
    report_within(what, profiled, "ns", "no profiler", time_under("", i));
    if (has_heaptrack) {
      report_faster(what, profiled, "ns", "heaptrack --raw", time_under(theirs, i));
    }
  }
  return system("rm -r \"$SCRATCH\"");
}
