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

// The time of one `operation`, in nanoseconds: the median of 15 batches of about 10 ms each.
static inline double measure(void (*operation)(void*), void* argument) {
  enum { kBatches = 15 };
  double batches[kBatches];
  long count = 1;
  for (int batch = 0; batch < kBatches;) {
    double start = now_ns();
    for (long i = 0; i < count; i++) {
      operation(argument);
    }
    double elapsed = now_ns() - start;
    if (batch == 0 && elapsed < 1e7) {
      count *= 2;
    } else {
      batches[batch++] = elapsed / (double)count;
    }
  }
  return percentile(batches, kBatches, 0.5);
}

// The time of one `operation` in a short batch, after as many to warm up.
//
// How far apart two virtual processors are can change from one second to the next. Figures that
// depend on it are only comparable if they come from batches that take turns.
static inline double measure_briefly(void (*operation)(void*), void* argument) {
  const int count = 1000;
  double start = 0;
  for (int i = 0; i < 2 * count; i++) {
    start = i == count ? now_ns() : start;
    operation(argument);
  }
  return (now_ns() - start) / count;
}

enum { kTurns = 41 };

// Confines the calling thread to the `nth` processor that the benchmark may use, or with -1 frees
// it.
static inline void run_on(int nth) {
  static cpu_set_t allowed;
  if (CPU_COUNT(&allowed) == 0) {
    CHECK_OK(sched_getaffinity(0, sizeof(allowed), &allowed));
  }
  cpu_set_t chosen = allowed;
  for (int cpu = 0, seen = 0; nth >= 0 && cpu < CPU_SETSIZE; cpu++) {
    if (CPU_ISSET(cpu, &allowed) && seen++ != nth % CPU_COUNT(&allowed)) {
      CPU_CLR(cpu, &chosen);
    }
  }
  CHECK_OK(sched_setaffinity(0, sizeof(chosen), &chosen));
}

// Runs `serve` in a child on the `nth` processor, until `stop_server`.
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

#endif  // BENCH_BENCH_H_
