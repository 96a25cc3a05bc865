// What the benchmarks share: timing, placing processes on processors, and the rows of the table.
//
// Each row sets one of our figures beside a baseline from the same run, so only the ratio means
// anything from one machine to the next.

#ifndef BENCH_BENCH_H_
#define BENCH_BENCH_H_

#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif

#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#define CHECK(condition)                                                  \
  do {                                                                    \
    if (!(condition)) {                                                   \
      fprintf(stderr, "%s:%d: not %s\n", __FILE__, __LINE__, #condition); \
      exit(1);                                                            \
    }                                                                     \
  } while (0)

#define CHECK_OK(call) CHECK((call) == 0)

static inline double clock_ns(clockid_t clock) {
  struct timespec now;
  clock_gettime(clock, &now);
  return (double)now.tv_sec * 1e9 + (double)now.tv_nsec;
}

static inline double now_ns(void) { return clock_ns(CLOCK_MONOTONIC); }

static inline int compare_doubles(const void* left, const void* right) {
  double a = *(const double*)left, b = *(const double*)right;
  return (a > b) - (a < b);
}

// Sorts `samples`, and returns the one that `fraction` of them lie below.
static inline double percentile(double* samples, size_t count, double fraction) {
  qsort(samples, count, sizeof(*samples), compare_doubles);
  return samples[(size_t)(fraction * (double)(count - 1))];
}

static inline double median(double* samples, size_t count) {
  return percentile(samples, count, 0.5);
}

// Does `operation` `count` times, and returns the time of one, in nanoseconds.
static inline double repeat(long count, void (*operation)(void*), void* argument) {
  double start = now_ns();
  for (long i = 0; i < count; i++) {
    operation(argument);
  }
  return (now_ns() - start) / (double)count;
}

enum { kBatches = 15 };

// How many of `operation` take about 10 ms.
static inline long batch_size(void (*operation)(void*), void* argument) {
  long count = 1;
  while (repeat(count, operation, argument) * (double)count < 1e7) {
    count *= 2;
  }
  return count;
}

// The time of one `operation`: the median of some batches.
static inline double measure(void (*operation)(void*), void* argument) {
  double batches[kBatches];
  long count = batch_size(operation, argument);
  for (int batch = 0; batch < kBatches; batch++) {
    batches[batch] = repeat(count, operation, argument);
  }
  return median(batches, kBatches);
}

// The time of one `operation` in a short batch, after as many to warm up.
//
// How far apart two virtual processors are can change from one second to the next. Figures that
// depend on it are only comparable if they come from batches that take turns.
static inline double measure_briefly(void (*operation)(void*), void* argument) {
  repeat(1000, operation, argument);
  return repeat(1000, operation, argument);
}

enum { kTurns = 41 };

// Counts shared pages too, so it includes every page of the arena that this process has touched.
static inline double resident_bytes(void) {
  FILE* rollup = fopen("/proc/self/smaps_rollup", "r");
  CHECK(rollup != NULL);
  char line[256];
  double kib = 0;
  while (fgets(line, sizeof(line), rollup) && sscanf(line, "Rss: %lf", &kib) != 1) {
  }
  fclose(rollup);
  return kib * 1024;
}

static inline void* shared_memory(size_t size) {
  void* memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  CHECK(memory != MAP_FAILED);
  return memory;
}

// The processors that the benchmark was started with.
static inline const cpu_set_t* allowed_processors(void) {
  static cpu_set_t allowed;
  if (CPU_COUNT(&allowed) == 0) {
    CHECK_OK(sched_getaffinity(0, sizeof(allowed), &allowed));
  }
  return &allowed;
}

static inline int processor_count(void) { return CPU_COUNT(allowed_processors()); }

// Confines the calling thread to `count` of the allowed processors, from the `nth`.
static inline void run_on_range(int nth, int count) {
  cpu_set_t chosen = *allowed_processors();
  nth %= processor_count();
  for (int cpu = 0, seen = -1; cpu < CPU_SETSIZE; cpu++) {
    if (CPU_ISSET(cpu, &chosen) && (++seen < nth || seen >= nth + count)) {
      CPU_CLR(cpu, &chosen);
    }
  }
  CHECK_OK(sched_setaffinity(0, sizeof(chosen), &chosen));
}

enum { kAnyProcessor = -1, kSameProcessors = -2 };

static inline void run_on(int nth) {
  if (nth == kAnyProcessor) {
    run_on_range(0, CPU_SETSIZE);
  } else if (nth != kSameProcessors) {
    run_on_range(nth, 1);
  }
}

// Runs `serve` in a child on the `nth` processor.
static inline pid_t start_server(void (*serve)(void*), void* argument, int nth) {
  fflush(stdout);
  pid_t child = fork();
  CHECK(child >= 0);
  if (child == 0) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    run_on(nth);
    serve(argument);
    _exit(0);
  }
  return child;
}

static inline void await_server(pid_t child) {
  int status;
  CHECK(waitpid(child, &status, 0) == child && status == 0);
}

static inline void stop_server(pid_t child) {
  kill(child, SIGKILL);
  waitpid(child, NULL, 0);
}

static inline void print_row(const char* what, double ours, const char* unit, const char* baseline,
                             double theirs, const char* ratio) {
  printf("| %-46s | %9.1f %-3s | %-26s | %10.1f %-3s | %-19s |\n", what, ours, unit, baseline,
         theirs, unit, ratio);
  fflush(stdout);
}

typedef void (*reporter)(const char* what, double ours, const char* unit, const char* baseline,
                         double theirs);

// A row for something that should beat its baseline. Less is better in both figures.
static inline void report_faster(const char* what, double ours, const char* unit,
                                 const char* baseline, double theirs) {
  char ratio[32];
  snprintf(ratio, sizeof(ratio), "%.2f times as fast", theirs / ours);
  print_row(what, ours, unit, baseline, theirs, ratio);
}

// A row for something that should stay close to its baseline.
static inline void report_within(const char* what, double ours, const char* unit,
                                 const char* baseline, double theirs) {
  char ratio[32];
  snprintf(ratio, sizeof(ratio), "%.2f times as much", ours / theirs);
  print_row(what, ours, unit, baseline, theirs, ratio);
}

// A row for two operations whose batches take turns, so that both meet the same machine.
static inline void compare_in_turns(reporter report, const char* what, void (*ours)(void*),
                                    void* our_argument, const char* baseline, void (*theirs)(void*),
                                    void* their_argument) {
  double our_times[kBatches], their_times[kBatches];
  long our_count = batch_size(ours, our_argument), their_count = batch_size(theirs, their_argument);
  for (int batch = 0; batch < kBatches; batch++) {
    our_times[batch] = repeat(our_count, ours, our_argument);
    their_times[batch] = repeat(their_count, theirs, their_argument);
  }
  report(what, median(our_times, kBatches), "ns", baseline, median(their_times, kBatches));
}

#endif  // BENCH_BENCH_H_
