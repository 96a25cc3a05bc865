// The processes of a storm, which write to one another until they are killed.

#ifndef C_TESTS_DEATH_STORM_WORKER_H_
#define C_TESTS_DEATH_STORM_WORKER_H_

#include <poll.h>
#include <sys/stat.h>

#include "ledger.h"

enum { kWindow = 4 };
enum enclosure { kChannel, kVmo, kSocket, kCounter, kEnclosures };

// Every worker holds all of these, but reads only its own inbox.
static zx_handle_t inboxes[kSeats], outboxes[kSeats], port, shared_event, root_resource;
// It hangs up when the test's own process ends.
static int lifeline;
static uint32_t me;

static void end_with_the_test(void) {
  if (poll(&(struct pollfd){.fd = lifeline}, 1, 0) > 0) {
    _exit(0);
  }
}

static uint32_t mark_of(const letter_t* letter) {
  return (letter->sequence * kSeats + letter->from) * kSeats + letter->to;
}

static uint32_t words_in(const letter_t* letter) { return 1 + mark_of(letter) * 37 % kMaxWords; }

static uint32_t size_of(const letter_t* letter) {
  return offsetof(letter_t, words) + words_in(letter) * 4;
}

static bool is_whole(const letter_t* letter) {
  bool is_whole = letter->from < kSeats && letter->to == me;
  for (uint32_t i = 0; is_whole && i < words_in(letter); i++) {
    is_whole = letter->words[i] == (mark_of(letter) ^ i);
  }
  return is_whole;
}

// A new object that holds the letter's mark.
static zx_handle_t enclose(const letter_t* letter) {
  uint32_t mark = mark_of(letter);
  zx_handle_t near = ZX_HANDLE_INVALID, far;
  switch (letter->sequence % kEnclosures) {
    case kChannel: {
      zx_handle_t nested = duplicate(shared_event, ZX_RIGHT_SAME_RIGHTS);
      ASSERT_OK(zx_channel_create(0, &near, &far));
      ASSERT_OK(zx_channel_write(near, 0, &mark, 4, &nested, 1));
      break;
    }
    case kVmo:
      ASSERT_OK(zx_vmo_create(4096, 0, &near));
      ASSERT_OK(zx_vmo_write(near, &mark, 0, 4));
      ASSERT_OK(zx_vmo_create_child(near, ZX_VMO_CHILD_SNAPSHOT, 0, 4096, &far));
      break;
    case kSocket:
      ASSERT_OK(zx_socket_create(0, &near, &far));
      ASSERT_OK(zx_socket_write(near, 0, &mark, 4, NULL));
      break;
    default:
      ASSERT_OK(zx_counter_create(0, &far));
      ASSERT_OK(zx_counter_add(far, mark));
  }
  ASSERT_OK(zx_handle_close(near));
  return far;
}

static void open_enclosure(const letter_t* letter, zx_handle_t handle) {
  int64_t mark = 0;
  zx_handle_t nested = ZX_HANDLE_INVALID;
  switch (letter->sequence % kEnclosures) {
    case kChannel:
      ASSERT_OK(zx_channel_read(handle, 0, &mark, &nested, 4, 1, NULL, NULL));
      ASSERT_EQ(basic_info(nested).koid, basic_info(shared_event).koid);
      break;
    case kVmo:
      ASSERT_OK(zx_vmo_read(handle, &mark, 0, 4));
      break;
    case kSocket:
      ASSERT_OK(zx_socket_read(handle, 0, &mark, 4, NULL));
      break;
    default:
      ASSERT_OK(zx_counter_read(handle, &mark));
  }
  ASSERT_EQ(mark, mark_of(letter));
  ASSERT_OK(zx_handle_close_many((zx_handle_t[]){handle, nested}, 2));
}

static void write_letter(uint32_t to) {
  route_t* route = &ledger->routes[me][to];
  letter_t letter = {.from = me, .to = to, .sequence = route->sent, .is_repeat = route->is_writing};
  for (uint32_t i = 0; i < words_in(&letter); i++) {
    letter.words[i] = mark_of(&letter) ^ i;
  }
  zx_handle_t enclosure = enclose(&letter);
  route->is_writing = true;
  ASSERT_OK(zx_channel_write(outboxes[to], 0, &letter, size_of(&letter), &enclosure, 1));
  route->sent++;
  route->is_writing = false;
}

// A letter must be the next, unless the one before it was in the hands of a reader that died.
static void check_order(route_t* route, uint32_t sequence) {
  if (sequence != route->received) {
    ASSERT_EQ(sequence, route->received + 1);
    ASSERT_EQ(sequence, route->excused);
    route->received = sequence;
    ledger->excuses++;
  }
}

static bool read_letter(void) {
  seat_t* seat = &ledger->seats[me];
  letter_t* letter = &seat->letter;
  zx_handle_t enclosure;
  uint32_t size;
  seat->is_reading = true;
  zx_status_t status =
      zx_channel_read(inboxes[me], 0, letter, &enclosure, sizeof(*letter), 1, &size, NULL);
  if (status == ZX_ERR_SHOULD_WAIT) {
    seat->is_reading = false;
    return false;
  }
  ASSERT_OK(status);
  ASSERT_TRUE(is_whole(letter) && size == size_of(letter));
  route_t* route = &ledger->routes[letter->from][me];
  if (letter->is_repeat && letter->sequence + 1 == route->received) {
    ledger->repeats++;
  } else {
    check_order(route, letter->sequence);
  }
  route->received = letter->sequence + 1;
  seat->is_reading = false;
  ledger->letters++;
  open_enclosure(letter, enclosure);
  return true;
}

// Has the workers meet on the same objects, and take one another's packets.
static void churn(void) {
  zx_port_packet_t packet;
  zx_handle_t copy = duplicate(shared_event, ZX_RIGHT_SAME_RIGHTS);
  ASSERT_OK(zx_object_wait_async(copy, port, 0, ZX_EVENT_SIGNALED, 0));
  ASSERT_OK(zx_object_signal(copy, 0, ZX_EVENT_SIGNALED));
  ASSERT_OK(zx_object_signal(copy, ZX_EVENT_SIGNALED, 0));
  ASSERT_OK(zx_handle_close(copy));
  while (zx_port_wait(port, 0, &packet) == ZX_OK) {
  }
}

static zx_handle_t child_of(zx_handle_t task, zx_koid_t koid) {
  zx_handle_t child = ZX_HANDLE_INVALID;
  zx_object_get_child(task, koid, ZX_RIGHT_SAME_RIGHTS, &child);
  return child;
}

// The target may be killed at any point of this, and so may the caller.
static void suspend_worker(uint32_t target) {
  seat_t* seat = &ledger->seats[target];
  zx_koid_t koid = seat->koid, first_thread = ZX_KOID_INVALID;
  zx_handle_t process = child_of(zx_job_default(), koid), token = ZX_HANDLE_INVALID;
  zx_object_get_info(process, ZX_INFO_PROCESS_THREADS, &first_thread, 8, NULL, NULL);
  zx_handle_t thread = child_of(process, first_thread);
  if (is_open(thread) && zx_task_suspend(pick(2) ? process : thread, &token) == ZX_OK) {
    await_signals(thread, ZX_THREAD_SUSPENDED | ZX_THREAD_TERMINATED);
    uint32_t laps = seat->laps;
    // Wherever it was, it holds no lock now, and does nothing.
    signals_of(inboxes[target]);
    churn();
    ASSERT_TRUE(seat->laps == laps || seat->koid != koid);
    ledger->suspends += (signals_of(thread) & ZX_THREAD_SUSPENDED) != 0;
  }
  ASSERT_OK(zx_handle_close_many((zx_handle_t[]){token, thread, process}, 3));
}

// The memory that Linux has given to the system's file.
static uint64_t resident_bytes(void) {
  for (int fd = 1023; fd > 2; fd--) {
    struct stat about;
    if (fstat(fd, &about) == 0 && about.st_size == INT64_C(1) << 62) {
      return (uint64_t)about.st_blocks * 512;
    }
  }
  abort();
}

static void measure(void) {
  zx_info_kmem_stats_t stats;
  ASSERT_OK(
      zx_object_get_info(root_resource, ZX_INFO_KMEM_STATS, &stats, sizeof(stats), NULL, NULL));
  ledger->arena_bytes = stats.total_heap_bytes - stats.free_heap_bytes;
  ledger->vmo_bytes = stats.vmo_bytes;
  ledger->resident_bytes = resident_bytes();
}

// A last letter on each route settles every doubt, so that all that was sent must have arrived.
static void pause_work(uint32_t pause) {
  for (uint32_t to = 0; to < kSeats; to++) {
    write_letter(to);
  }
  churn();
  for (ledger->seats[me].paused = pause; ledger->pause == pause; usleep(500)) {
    while (read_letter()) {
    }
    if (me == 0) {
      measure();
    }
    ledger->seats[me].laps++;
    end_with_the_test();
  }
}

// Makes this process the worker of a seat, unless another has been quicker.
static void take_seat(uint32_t index) {
  seat_t* seat = &ledger->seats[index];
  // A child has no handles if its parent was killed in the middle of the fork.
  if (!is_open(port) || !atomic_compare_exchange_strong(&seat->pid, &(int){0}, getpid())) {
    _exit(0);
  }
  me = index;
  random_state += index;
  const letter_t* letter = &seat->letter;
  if (seat->is_reading && is_whole(letter)) {
    route_t* route = &ledger->routes[letter->from][me];
    if (letter->sequence + 1 != route->received) {
      check_order(route, letter->sequence);
      route->excused = letter->sequence + 1;
    }
  }
  seat->target = 0;
  seat->koid = basic_info(zx_process_self()).koid;
}

// Forks a worker for the next seat if that is vacant, once for each vacancy.
static void fill_next_seat(void) {
  static uint32_t filled[kSeats];
  uint32_t next = (me + 1) % kSeats, vacancy = ledger->seats[next].vacancies;
  if (filled[next] != vacancy && ledger->seats[next].pid == 0) {
    pid_t child = fork();
    ASSERT_GE(child, 0);
    if (child == 0) {
      memset(filled, 0, sizeof(filled));
      take_seat(next);
    } else {
      filled[next] = vacancy;
    }
  }
}

static void work(void) {
  for (;; end_with_the_test()) {
    fill_next_seat();
    seat_t* seat = &ledger->seats[me];
    uint32_t pause = ledger->pause, target = seat->target;
    if (pause % 2 == 1) {
      pause_work(pause);
    } else if (target != 0) {
      suspend_worker(target - 1);
      seat->target = 0;
    }
    for (int i = 0; i < 2; i++, seat->laps++) {
      uint32_t to = pick(kSeats);
      const route_t* route = &ledger->routes[me][to];
      if ((int32_t)(route->sent - route->received) < kWindow) {
        write_letter(to);
      }
      churn();
    }
    // Sleeping here lets the other workers and the test's own process have a processor.
    zx_object_wait_one(inboxes[me], ZX_CHANNEL_READABLE, zx_deadline_after(ZX_USEC(300)), NULL);
    while (read_letter()) {
    }
  }
}

static void found_system(void) {
  for (uint32_t seat = 0; seat < kSeats; seat++) {
    ASSERT_OK(zx_channel_create(0, &inboxes[seat], &outboxes[seat]));
  }
  ASSERT_OK(zx_port_create(0, &port));
  shared_event = new_event();
  root_resource = zx_take_startup_handle(PA_RESOURCE);
  take_seat(0);
  work();
}

#endif  // C_TESTS_DEATH_STORM_WORKER_H_
