// Systems that stay as they are, or never do, until they are killed.

#include <lib/fdio/spawn.h>
#include <lib/sync/mutex.h>
#include <zircon/syscalls/port.h>
#include <zircon/threads.h>

#include "scenes.h"

#define FOREVER ZX_TIME_INFINITE
#define AS_ARGUMENT(number) ((void*)(uintptr_t)(number))

static zx_handle_t clients[3], servers[3];
static pthread_barrier_t both;

static void make_channels(void) {
  for (int index = 0; index < 3; index++) {
    OK(zx_channel_create(0, &clients[index], &servers[index]));
  }
}

static void call_until(zx_handle_t channel, zx_time_t deadline) {
  zx_txid_t message = 0;
  zx_channel_call_args_t args = {&message, NULL, &message, NULL, 4, 0, 4, 0};
  uint32_t bytes, handles;
  zx_channel_call(channel, 0, deadline, &args, &bytes, &handles);
}

static void* call(void* index) {
  call_until(clients[(uintptr_t)index], FOREVER);
  return NULL;
}

static void* await_packet(void* unused) {
  zx_handle_t port;
  zx_port_packet_t packet;
  OK(zx_port_create(0, &port));
  zx_port_wait(port, FOREVER, &packet);
  return unused;
}

// Forks until there are three processes. Each serves the channel whose index it returns.
static int split(void) {
  make_channels();
  const int own = fork() == 0 ? 1 : fork() == 0 ? 2 : 0;
  zx_handle_close(servers[(own + 1) % 3]);
  zx_handle_close(servers[(own + 2) % 3]);
  return own;
}

SCENE(ring) { call(AS_ARGUMENT((split() + 1) % 3)); }

SCENE(ring_with_a_deadline) {
  call_until(clients[(split() + 1) % 3], zx_deadline_after(ZX_HOUR(1)));
}

SCENE(ring_of_forks_that_close_nothing) {
  make_channels();
  call(AS_ARGUMENT(fork() == 0));
}

SCENE(ring_with_a_free_thread) {
  const int own = split();
  if (own == 1) {
    start(await_packet, NULL);
  }
  call(AS_ARGUMENT((own + 1) % 3));
}

SCENE(chain) {
  const int own = split();
  own == 2 ? (void)pause() : (void)call(AS_ARGUMENT(own + 1));
}

SCENE(slow_server_in_the_same_process) {
  make_channels();
  start(await_packet, NULL);
  call(0);
}

SCENE(threads_calling) {
  make_channels();
  start(call, AS_ARGUMENT(0));
  start(call, AS_ARGUMENT(1));
  zx_nanosleep(FOREVER);
}

static zx_futex_t futexes[2];
static zx_handle_t futex_owners[2];

static void* wait_on_owned_futex(void* argument) {
  const uintptr_t own = (uintptr_t)argument;
  futex_owners[own] = zx_thread_self();
  pthread_barrier_wait(&both);
  zx_futex_wait(&futexes[own], 0, futex_owners[!own], FOREVER);
  return NULL;
}

static sync_mutex_t sync_mutexes[2];

static void* lock_sync_mutexes(void* argument) {
  const uintptr_t own = (uintptr_t)argument;
  sync_mutex_lock(&sync_mutexes[own]);
  pthread_barrier_wait(&both);
  sync_mutex_lock(&sync_mutexes[!own]);
  return NULL;
}

static pthread_mutex_t mutexes[2] = {PTHREAD_MUTEX_INITIALIZER, PTHREAD_MUTEX_INITIALIZER};

static void* lock_mutexes(void* argument) {
  const uintptr_t own = (uintptr_t)argument;
  pthread_mutex_lock(&mutexes[own]);
  pthread_barrier_wait(&both);
  pthread_mutex_lock(&mutexes[!own]);
  return NULL;
}

static void* call_under_the_servers_lock(void* argument) {
  if (argument == NULL) {
    sync_mutex_lock(&sync_mutexes[0]);
  }
  pthread_barrier_wait(&both);
  argument == NULL ? (void)call(0) : sync_mutex_lock(&sync_mutexes[0]);
  return NULL;
}

static void run_pair(void* (*routine)(void*)) {
  pthread_barrier_init(&both, NULL, 2);
  start(routine, AS_ARGUMENT(1));
  routine(AS_ARGUMENT(0));
}

SCENE(owned_futexes) { run_pair(wait_on_owned_futex); }

SCENE(two_sync_mutexes) { run_pair(lock_sync_mutexes); }

SCENE(mutex_and_call) {
  make_channels();
  run_pair(call_under_the_servers_lock);
}

SCENE(two_pthread_mutexes) {
  zx_process_self();
  run_pair(lock_mutexes);
}

SCENE(joining_a_caller) {
  make_channels();
  pthread_join(start(call, 0), NULL);
}

static void* wait_as(void* argument) {
  const char* kind = argument;
  set_name(zx_thread_self(), kind);
  zx_handle_t object;
  if (strcmp(kind, "one") == 0) {
    zx_object_wait_one(clients[1], ZX_CHANNEL_READABLE | ZX_CHANNEL_PEER_CLOSED, FOREVER, NULL);
  } else if (strcmp(kind, "many") == 0) {
    OK(zx_event_create(0, &object));
    zx_wait_item_t items[] = {{object, ZX_EVENT_SIGNALED, 0}, {clients[2], ZX_USER_SIGNAL_1, 0}};
    zx_object_wait_many(items, 2, FOREVER);
  } else if (strcmp(kind, "port") == 0) {
    zx_port_packet_t packet;
    OK(zx_port_create(0, &object));
    OK(zx_object_wait_async(clients[1], object, 77, ZX_CHANNEL_READABLE, 0));
    zx_port_wait(object, FOREVER, &packet);
  } else if (strcmp(kind, "futex") == 0) {
    zx_futex_wait(&futexes[0], 0, futex_owners[0], FOREVER);
  } else if (strcmp(kind, "interrupt") == 0) {
    OK(zx_interrupt_create(ZX_HANDLE_INVALID, 0, ZX_INTERRUPT_VIRTUAL, &object));
    zx_interrupt_wait(object, NULL);
  } else if (strcmp(kind, "call") == 0) {
    call(AS_ARGUMENT(1));
  } else if (strcmp(kind, "exception") == 0) {
    OK(zx_task_create_exception_channel(zx_thread_self(), 0, &object));
    __builtin_trap();
  } else if (strcmp(kind, "suspended") == 0) {
    zx_handle_t victim = thrd_get_zx_handle(start(await_packet, NULL));
    set_name(victim, "victim");
    OK(zx_task_suspend(victim, &object));
  }
  zx_nanosleep(zx_deadline_after(ZX_HOUR(1)));
  return NULL;
}

SCENE(waits) {
  if (split() == 0) {
    zx_handle_t job;
    OK(zx_job_create(zx_job_default(), 0, &job));
    set_name(job, "inner");
    set_name(zx_process_self(), HOSTILE_NAME);
    futex_owners[0] = zx_thread_self();
    char* kinds[] = {"one",  "many",      "port",      "futex", "interrupt",
                     "call", "exception", "suspended", "sleep"};
    for (size_t index = 0; index < sizeof(kinds) / sizeof(*kinds); index++) {
      start(wait_as, kinds[index]);
    }
  }
  pause();
}

SCENE(holdings) {
  if (split() == 0) {
    zx_handle_t ends[2], object, reduced;
    OK(zx_channel_write(clients[0], 0, "ab", 2, NULL, 0));
    OK(zx_channel_write(clients[0], 0, "cd", 2, NULL, 0));
    OK(zx_socket_create(0, &ends[0], &ends[1]));
    OK(zx_socket_write(ends[0], 0, "hello", 5, NULL));
    zx_handle_close(ends[0]);
    OK(zx_fifo_create(8, 4, 0, &ends[0], &ends[1]));
    OK(zx_fifo_write(ends[0], 4, "aaaabbbbcccc", 3, NULL));
    OK(zx_channel_write(clients[1], 0, NULL, 0, &ends[0], 1));
    OK(zx_port_create(0, &object));
    OK(zx_port_queue(object, &(zx_port_packet_t){0}));
    OK(zx_vmo_create(4096, 0, &object));
    set_name(object, HOSTILE_NAME);
    OK(zx_handle_replace(object, ZX_RIGHT_READ | ZX_RIGHT_MAP, &reduced));
    pthread_join(start(await_packet, NULL), NULL);
  }
  pause();
}

SCENE(first_thread_ends) {
  zx_process_self();
  start(await_packet, NULL);
  pthread_exit(NULL);
}

SCENE(spawns_a_plain_program) {
  zx_handle_t child;
  const char* argv[] = {"/bin/sleep", "1000", NULL};
  OK(fdio_spawn(ZX_HANDLE_INVALID, FDIO_SPAWN_DEFAULT_LDSVC, argv[0], argv, &child));
  zx_object_wait_many(NULL, 0, FOREVER);
}

SCENE(no_call) { pause(); }

SCENE(forks_off) {
  if (fork() == 0) {
    await_packet(NULL);
  }
  pause();
}

// Between transactions, all of the events are in the table or all are in the message. Moving them
// takes more than the undo log's buffer holds.
SCENE(juggler) {
  zx_handle_t events[ZX_CHANNEL_MAX_MSG_HANDLES];
  make_channels();
  for (size_t index = 0; index < ZX_CHANNEL_MAX_MSG_HANDLES; index++) {
    OK(zx_event_create(0, &events[index]));
  }
  set_name(zx_process_self(), "ready");
  for (;;) {
    OK(zx_channel_write(clients[0], 0, NULL, 0, events, ZX_CHANNEL_MAX_MSG_HANDLES));
    OK(zx_channel_read(servers[0], 0, NULL, events, 0, ZX_CHANNEL_MAX_MSG_HANDLES, NULL, NULL));
  }
}

static void* churn_briefly(void* unused) {
  zx_handle_t job, port, ends[2];
  OK(zx_job_create(zx_job_default(), 0, &job));
  OK(zx_port_create(0, &port));
  for (int round = 0; round < 20; round++) {
    OK(zx_channel_create(0, &ends[0], &ends[1]));
    OK(zx_object_wait_async(ends[0], port, round, ZX_CHANNEL_PEER_CLOSED, 0));
    OK(zx_channel_write(clients[2], 0, NULL, 0, &ends[1], 1));
    OK(zx_channel_read(servers[2], 0, NULL, &ends[1], 0, 1, NULL, NULL));
    sync_mutex_lock(&sync_mutexes[0]);
    call(0);
    sync_mutex_unlock(&sync_mutexes[0]);
    zx_handle_close_many(ends, 2);
  }
  zx_handle_close(port);
  zx_handle_close(job);
  return unused;
}

// Tasks, handles, messages and waits come and go, and nothing ever deadlocks.
SCENE(busy) {
  make_channels();
  if (fork() == 0) {
    for (zx_txid_t message;;) {
      OK(zx_object_wait_one(servers[0], ZX_CHANNEL_READABLE, FOREVER, NULL));
      OK(zx_channel_read(servers[0], 0, &message, NULL, 4, 0, NULL, NULL));
      OK(zx_channel_write(servers[0], 0, &message, 4, NULL, 0));
    }
  }
  zx_handle_close(servers[0]);
  for (;;) {
    const pid_t child = fork();
    if (child == 0) {
      call(0);
      _exit(0);
    }
    const pthread_t other = start(churn_briefly, NULL);
    churn_briefly(NULL);
    pthread_join(other, NULL);
    waitpid(child, NULL, 0);
  }
}
