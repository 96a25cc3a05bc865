// Eight processes pass handles to one another while they are killed, suspended and stopped at
// random. The test's own process is outside their system, so any of them may die.

#include <inttypes.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>

#include "storm/worker.h"

// What the heap may keep warm, and as much again for its spans in use and for threads' contexts.
enum { kResidentSlack = 8 << 20 };

static uint64_t kills, stops;

static uint32_t setting(const char* name) {
  return getenv(name) ? (uint32_t)strtoul(getenv(name), NULL, 10) : 1;
}

// Workers never reap, so a pid stays taken until its process has been orphaned and reaped here.
static void reap(int options) {
  for (int status; waitpid(-1, &status, options) > 0;) {
    ASSERT_EQ(status == SIGKILL ? 0 : status, 0);
  }
}

static uint32_t ready_seats(void) {
  uint32_t count = 0;
  for (uint32_t seat = 0; seat < kSeats; seat++) {
    count += ledger->seats[seat].koid != ZX_KOID_INVALID;
  }
  return count;
}

static uint32_t pick_ready_seat(uint32_t other_than) {
  for (;;) {
    uint32_t seat = pick(kSeats);
    if (seat != other_than && ledger->seats[seat].koid != ZX_KOID_INVALID) {
      return seat;
    }
  }
}

static int open_worker(uint32_t seat) {
  int pidfd = (int)syscall(SYS_pidfd_open, ledger->seats[seat].pid, 0);
  ASSERT_GE(pidfd, 0);
  ASSERT_EQ(poll(&(struct pollfd){.fd = pidfd, .events = POLLIN}, 1, 0), 0);
  return pidfd;
}

static void send_signal(int pidfd, int signal) {
  ASSERT_EQ(syscall(SYS_pidfd_send_signal, pidfd, signal, NULL, 0), 0);
}

static void end_worker(uint32_t seat) {
  int pidfd = open_worker(seat);
  send_signal(pidfd, SIGKILL);
  ASSERT_EQ(poll(&(struct pollfd){.fd = pidfd, .events = POLLIN}, 1, 60000), 1);
  close(pidfd);
  ledger->seats[seat].koid = ZX_KOID_INVALID;
  ledger->seats[seat].target = 0;
}

// Its successor is not waited for, so the next kill may find a fork or a burial under way.
static void kill_worker(uint32_t seat) {
  end_worker(seat);
  ledger->seats[seat].vacancies++;
  ledger->seats[seat].pid = 0;
  kills++;
  reap(WNOHANG);
}

// Only one worker suspends at a time, or two could suspend each other for good.
static uint32_t begin_suspension(void) {
  uint32_t suspender = pick_ready_seat(kSeats);
  ledger->seats[suspender].target = 1 + pick_ready_seat(suspender);
  return suspender;
}

static void strike(bool first_seat) {
  WAIT_UNTIL(ready_seats() >= kSeats - 2);
  uint32_t suspender = begin_suspension();
  int stopped = pick(4) == 0 ? open_worker(pick_ready_seat(kSeats)) : -1;
  if (stopped >= 0) {
    send_signal(stopped, SIGSTOP);
    stops++;
  }
  usleep(pick(1000));
  kill_worker(first_seat ? 0 : pick_ready_seat(kSeats));
  if (stopped >= 0) {
    syscall(SYS_pidfd_send_signal, stopped, SIGCONT, NULL, 0);
    close(stopped);
  }
  WAIT_UNTIL(ledger->seats[suspender].target == 0);
  // That suspension may have been cut short by the kill.
  while (ledger->suspends < kills) {
    suspender = begin_suspension();
    WAIT_UNTIL(ledger->seats[suspender].target == 0);
  }
}

static bool has_all_arrived(void) {
  for (uint32_t from = 0; from < kSeats; from++) {
    for (uint32_t to = 0; to < kSeats; to++) {
      const route_t* route = &ledger->routes[from][to];
      if (ledger->seats[from].paused != ledger->pause || route->received != route->sent) {
        return false;
      }
    }
  }
  return true;
}

static void await_lap(uint32_t seat) {
  uint32_t laps = ledger->seats[seat].laps;
  WAIT_UNTIL(ledger->seats[seat].laps - laps >= 2);
}

// Brings the workers to rest with every letter delivered, and waits for a fresh measurement.
static void begin_pause(void) {
  WAIT_UNTIL(ready_seats() == kSeats);
  ledger->pause++;
  WAIT_UNTIL(has_all_arrived());
  // The last letters may still be in their readers' hands.
  for (uint32_t seat = 0; seat < kSeats; seat++) {
    await_lap(seat);
  }
  await_lap(0);
}

// A storm, in which the first process is the first to die.
static void run_storm(uint32_t rounds, uint32_t kills_per_round) {
  int ends[2];
  ASSERT_EQ(pipe(ends), 0);
  lifeline = ends[0];
  memset(ledger, 0, offsetof(ledger_t, letters));
  for (uint32_t seat = 0; seat < kSeats; seat++) {
    ledger->seats[seat].vacancies = 1;
  }
  pid_t first = fork();
  ASSERT_GE(first, 0);
  if (first == 0) {
    close(ends[1]);
    found_system();
  }

  begin_pause();
  uint64_t arena = ledger->arena_bytes, pages = ledger->vmo_bytes;
  uint64_t resident = ledger->resident_bytes;
  for (uint32_t round = 0; round < rounds; round++) {
    ledger->pause++;
    for (uint32_t kill = 0; kill < kills_per_round; kill++) {
      strike(round + kill == 0);
    }
    begin_pause();
    WAIT_UNTIL(ledger->arena_bytes == arena && ledger->vmo_bytes == pages);
    ASSERT_LE(ledger->resident_bytes, resident + kResidentSlack);
  }
  if (rounds > 1) {
    printf("arena in use: %" PRIu64 " bytes at each of %u pauses; resident: %" PRIu64
           " KiB at the first, %" PRIu64 " KiB at the last\n",
           arena, rounds + 1, resident >> 10, ledger->resident_bytes >> 10);
  }
  close(ends[1]);
  close(lifeline);
  reap(0);
}

static void run_storms(uint32_t storms, uint32_t rounds, uint32_t kills_per_round) {
  ledger = mmap(NULL, sizeof(*ledger), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  ASSERT_TRUE(ledger != MAP_FAILED);
  ASSERT_EQ(prctl(PR_SET_CHILD_SUBREAPER, 1), 0);
  random_state = setting("SEED");
  for (uint32_t storm = 0; storm < storms; storm++) {
    run_storm(rounds, kills_per_round);
  }
  printf("%" PRIu64 " kills (%u of a first process), %" PRIu64 " suspends, %" PRIu64
         " stops; %" PRIu64 " letters read, %" PRIu64 " times one died with its reader, %" PRIu64
         " were repeated by a dead writer's successor\n",
         kills, storms, ledger->suspends, stops, ledger->letters, ledger->excuses, ledger->repeats);
}

TEST(one_system_comes_through_kills_and_suspends_whole) { run_storms(1, 2 * setting("SOAK"), 100); }

TEST(many_systems_come_through_the_loss_of_their_first_processes) {
  run_storms(4 * setting("SOAK"), 1, 4);
}
