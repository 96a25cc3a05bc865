// Round trips among more processes than there are processors, where spinning could only waste them.

#include "echo.h"

#include <sys/resource.h>

enum { kMostPairs = 16, kCalls = 64000, kRounds = 7 };

struct side {
  void (*step)(void*);
  struct link* link;
  int count;
};

struct cost {
  double time[kRounds], cpu[kRounds];
};

static void work(void* argument) {
  struct side* side = argument;
  repeat(side->count, side->step, side->link);
}

static double cpu_ns(int who) {
  struct rusage usage;
  CHECK_OK(getrusage(who, &usage));
  struct timeval user = usage.ru_utime, system = usage.ru_stime;
  return (double)(user.tv_sec + system.tv_sec) * 1e9 +
         (double)(user.tv_usec + system.tv_usec) * 1e3;
}

// The cost of one call. It includes its share of starting and burying the processes.
static void run_pairs(struct link* links, int pairs, void (*call)(void*), void (*answer)(void*),
                      double* time, double* cpu) {
  pid_t children[2 * kMostPairs];
  double start = now_ns(), cpu_before = cpu_ns(RUSAGE_CHILDREN) + cpu_ns(RUSAGE_SELF);
  for (int i = 0; i < 2 * pairs; i++) {
    struct side side = {i % 2 ? call : answer, &links[i / 2], kCalls / pairs};
    children[i] = start_server(work, &side, kSameProcessors);
  }
  for (int i = 0; i < 2 * pairs; i++) {
    await_server(children[i]);
  }
  *time = (now_ns() - start) / kCalls;
  *cpu = (cpu_ns(RUSAGE_CHILDREN) + cpu_ns(RUSAGE_SELF) - cpu_before) / kCalls;
}

static void compare(const char* what, struct link* links, int pairs, int processors) {
  struct cost ours, theirs;
  run_on_range(0, processors);
  for (int i = 0; i < kRounds; i++) {
    run_pairs(links, pairs, channel_call, channel_answer, &ours.time[i], &ours.cpu[i]);
    run_pairs(links, pairs, socket_call, socket_answer, &theirs.time[i], &theirs.cpu[i]);
  }
  report_faster(what, median(ours.time, kRounds), "ns", "SOCK_SEQPACKET",
                median(theirs.time, kRounds));
  report_within("  the CPU used", median(ours.cpu, kRounds), "ns", "SOCK_SEQPACKET",
                median(theirs.cpu, kRounds));
}

int main(void) {
  struct link links[kMostPairs];
  for (int i = 0; i < kMostPairs; i++) {
    links[i] = make_link();
  }
  compare("A call, one pair on one CPU", links, 1, 1);
  compare("A call, 16 pairs on two CPUs", links, kMostPairs, 2);
  return 0;
}
