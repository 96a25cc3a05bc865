// Events and ports, beside eventfd and epoll.

#include "bench.h"

#include <pthread.h>
#include <stdint.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <zircon/syscalls.h>
#include <zircon/syscalls/port.h>

struct objects {
  zx_handle_t event, port;
  int eventfd, epoll;
};

static void event_set_clear(void* argument) {
  struct objects* objects = argument;
  CHECK_OK(zx_object_signal(objects->event, 0, ZX_EVENT_SIGNALED));
  CHECK_OK(zx_object_signal(objects->event, ZX_EVENT_SIGNALED, 0));
}

static void eventfd_set_clear(void* argument) {
  struct objects* objects = argument;
  eventfd_t value;
  CHECK_OK(eventfd_write(objects->eventfd, 1));
  CHECK_OK(eventfd_read(objects->eventfd, &value));
}

static void port_cycle(void* argument) {
  struct objects* objects = argument;
  zx_port_packet_t packet;
  CHECK_OK(zx_object_wait_async(objects->event, objects->port, 0, ZX_EVENT_SIGNALED, 0));
  CHECK_OK(zx_object_signal(objects->event, 0, ZX_EVENT_SIGNALED));
  CHECK_OK(zx_port_wait(objects->port, ZX_TIME_INFINITE, &packet));
  CHECK_OK(zx_object_signal(objects->event, ZX_EVENT_SIGNALED, 0));
}

static void epoll_cycle(void* argument) {
  struct objects* objects = argument;
  struct epoll_event event = {.events = EPOLLIN | EPOLLONESHOT};
  eventfd_t value;
  CHECK_OK(epoll_ctl(objects->epoll, EPOLL_CTL_MOD, objects->eventfd, &event));
  CHECK_OK(eventfd_write(objects->eventfd, 1));
  CHECK(epoll_wait(objects->epoll, &event, 1, -1) == 1);
  CHECK_OK(eventfd_read(objects->eventfd, &value));
}

static void add_idle_waits(zx_handle_t port, int count) {
  for (int i = 0; i < count; i++) {
    zx_handle_t event;
    CHECK_OK(zx_event_create(0, &event));
    CHECK_OK(zx_object_wait_async(event, port, 1, ZX_EVENT_SIGNALED, 0));
  }
}

struct worker {
  int nth;
  double time;
};

static void* time_own_event(void* argument) {
  struct worker* worker = argument;
  struct objects objects;
  run_on(worker->nth);
  CHECK_OK(zx_event_create(0, &objects.event));
  worker->time = measure(event_set_clear, &objects);
  return NULL;
}

// The time for an operation when `count` threads share the work.
static double time_with_threads(int count) {
  struct worker workers[2] = {{.nth = 0}, {.nth = 1}};
  pthread_t threads[2];
  for (int i = 0; i < count; i++) {
    CHECK_OK(pthread_create(&threads[i], NULL, time_own_event, &workers[i]));
  }
  double rate = 0;
  for (int i = 0; i < count; i++) {
    pthread_join(threads[i], NULL);
    rate += 1 / workers[i].time;
  }
  return 1 / rate;
}

static void compare_threads(void) {
  enum { kRounds = 7 };
  double two[kRounds], one[kRounds];
  for (int round = 0; round < kRounds; round++) {
    two[round] = time_with_threads(2);
    one[round] = time_with_threads(1);
  }
  report_faster("  two threads, an event each", median(two, kRounds), "ns", "one thread",
                median(one, kRounds));
}

static struct objects make_objects(int idle_waits) {
  struct objects objects = {.eventfd = eventfd(0, 0), .epoll = epoll_create1(0)};
  CHECK_OK(zx_event_create(0, &objects.event));
  CHECK_OK(zx_port_create(0, &objects.port));
  CHECK_OK(epoll_ctl(objects.epoll, EPOLL_CTL_ADD, objects.eventfd, &(struct epoll_event){0}));
  add_idle_waits(objects.port, idle_waits);
  return objects;
}

int main(void) {
  run_on(kAnyProcessor);
  struct objects few = make_objects(100);
  compare_in_turns(report_faster, "Event set and clear", event_set_clear, &few, "eventfd",
                   eventfd_set_clear, &few);
  compare_threads();
  compare_in_turns(report_faster, "wait_async, signal, port_wait and clear", port_cycle, &few,
                   "eventfd with epoll", epoll_cycle, &few);
  struct objects many = make_objects(100000);
  compare_in_turns(report_within, "  among 100,000 waits", port_cycle, &many, "among 100",
                   port_cycle, &few);
  return 0;
}
