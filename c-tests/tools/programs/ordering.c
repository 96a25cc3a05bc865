// Each way in which the kernel orders two threads, for ThreadSanitizer.
//
//   ordering                     every way orders a write before a read: there is no report
//   ordering --role ways         prints their names
//   ordering --role apart WAY    each thread uses objects of its own: there is a race

#include <lib/sync/completion.h>
#include <lib/sync/condition.h>
#include <lib/sync/mutex.h>
#include <stdatomic.h>
#include <threads.h>

#include "kernel.h"

typedef struct things {
  zx_handle_t near, far, port;
  zx_futex_t futex;
  sync_completion_t completion;
  sync_mutex_t mutex;
  sync_condition_t condition;
  mtx_t c11_mutex;
  cnd_t c11_condition;
  bool is_given;
} things_t;

typedef struct way {
  const char* name;
  void (*make)(things_t*);
  void (*give)(things_t*);
  void (*take)(things_t*);
} way_t;

static void nothing(__UNUSED things_t* it) {}
static void channel(things_t* it) { ASSERT_OK(zx_channel_create(0, &it->near, &it->far)); }
static void socket(things_t* it) { ASSERT_OK(zx_socket_create(0, &it->near, &it->far)); }
static void fifo(things_t* it) { ASSERT_OK(zx_fifo_create(4, 4, 0, &it->near, &it->far)); }
static void pair(things_t* it) { ASSERT_OK(zx_eventpair_create(0, &it->near, &it->far)); }
static void event(things_t* it) { it->far = new_event(); }
static void port(things_t* it) { ASSERT_OK(zx_port_create(0, &it->port)); }
static void timer(things_t* it) { ASSERT_OK(zx_timer_create(0, ZX_CLOCK_MONOTONIC, &it->far)); }
static void counter(things_t* it) { ASSERT_OK(zx_counter_create(0, &it->far)); }

static void watch(things_t* it) {
  port(it);
  ASSERT_OK(zx_object_wait_async(it->far, it->port, 0, ZX_EVENT_SIGNALED, 0));
}

static void watched_event(things_t* it) { event(it), watch(it); }
static void watched_timer(things_t* it) { timer(it), watch(it); }

static void c11(things_t* it) {
  ASSERT_EQ(mtx_init(&it->c11_mutex, mtx_plain), thrd_success);
  ASSERT_EQ(cnd_init(&it->c11_condition), thrd_success);
}

static void send(things_t* it) { ASSERT_OK(zx_channel_write(it->near, 0, "news", 4, NULL, 0)); }
static void pour(things_t* it) { ASSERT_OK(zx_socket_write(it->near, 0, "news", 4, NULL)); }
static void push(things_t* it) { ASSERT_OK(zx_fifo_write(it->near, 4, "news", 1, NULL)); }
static void hang_up(things_t* it) { ASSERT_OK(zx_handle_close(it->near)); }
static void signal_it(things_t* it) { ASSERT_OK(zx_object_signal(it->far, 0, ZX_EVENT_SIGNALED)); }
static void poke(things_t* it) { ASSERT_OK(zx_object_signal_peer(it->near, 0, ZX_EVENT_SIGNALED)); }
static void queue(things_t* it) { ASSERT_OK(zx_port_queue(it->port, &(zx_port_packet_t){0})); }
static void arm(things_t* it) {
  ASSERT_OK(zx_timer_set(it->far, zx_deadline_after(ZX_MSEC(2)), 0));
}
static void count(things_t* it) { ASSERT_OK(zx_counter_add(it->far, 1)); }
static void complete(things_t* it) { sync_completion_signal(&it->completion); }

// These poll, so that it is the read which orders and not a wait.
static void receive(things_t* it) {
  char bytes[4];
  WAIT_UNTIL(zx_channel_read(it->far, 0, bytes, NULL, 4, 0, NULL, NULL) == ZX_OK);
}

static void drain(things_t* it) {
  char bytes[4];
  WAIT_UNTIL(zx_socket_read(it->far, 0, bytes, 4, NULL) == ZX_OK);
}

static void pop(things_t* it) {
  char bytes[4];
  WAIT_UNTIL(zx_fifo_read(it->far, 4, bytes, 1, NULL) == ZX_OK);
}

static void await_closing(things_t* it) { await_signals(it->far, ZX_CHANNEL_PEER_CLOSED); }
static void await_signal(things_t* it) { await_signals(it->far, ZX_EVENT_SIGNALED); }
static void await_count(things_t* it) { await_signals(it->far, ZX_COUNTER_POSITIVE); }

static void await_many(things_t* it) {
  zx_wait_item_t items[] = {{new_event(), ZX_EVENT_SIGNALED, 0}, {it->far, ZX_EVENT_SIGNALED, 0}};
  ASSERT_OK(zx_object_wait_many(items, 2, ZX_TIME_INFINITE));
}

static void await_packet(things_t* it) {
  ASSERT_OK(zx_port_wait(it->port, ZX_TIME_INFINITE, &(zx_port_packet_t){0}));
}

static void await_completion(things_t* it) {
  ASSERT_OK(sync_completion_wait(&it->completion, ZX_TIME_INFINITE));
}

static void wake(things_t* it) {
  atomic_store_explicit(&it->futex, 1, memory_order_relaxed);
  ASSERT_OK(zx_futex_wake(&it->futex, 1));
}

static void await_wake(things_t* it) {
  EXPECT_NE(zx_futex_wait(&it->futex, 0, ZX_HANDLE_INVALID, ZX_TIME_INFINITE), ZX_ERR_TIMED_OUT);
}

static void notify(things_t* it) {
  sync_mutex_lock(&it->mutex);
  it->is_given = true;
  sync_mutex_unlock(&it->mutex);
  sync_condition_signal(&it->condition);
}

static void await_notice(things_t* it) {
  sync_mutex_lock(&it->mutex);
  while (!it->is_given) {
    sync_condition_wait(&it->condition, &it->mutex);
  }
  sync_mutex_unlock(&it->mutex);
}

static void notify_c11(things_t* it) {
  ASSERT_EQ(mtx_lock(&it->c11_mutex), thrd_success);
  EXPECT_EQ(mtx_trylock(&it->c11_mutex), thrd_busy);
  it->is_given = true;
  ASSERT_EQ(mtx_unlock(&it->c11_mutex), thrd_success);
  ASSERT_EQ(cnd_signal(&it->c11_condition), thrd_success);
}

static void await_c11(things_t* it) {
  ASSERT_EQ(mtx_lock(&it->c11_mutex), thrd_success);
  while (!it->is_given) {
    ASSERT_EQ(cnd_wait(&it->c11_condition, &it->c11_mutex), thrd_success);
  }
  ASSERT_EQ(mtx_unlock(&it->c11_mutex), thrd_success);
}

static const way_t kWays[] = {
    {"channel", channel, send, receive},
    {"socket", socket, pour, drain},
    {"fifo", fifo, push, pop},
    {"closing", channel, hang_up, await_closing},
    {"event", event, signal_it, await_signal},
    {"eventpair", pair, poke, await_many},
    {"counter", counter, count, await_count},
    {"packet", port, queue, await_packet},
    {"observer", watched_event, signal_it, await_packet},
    {"timer", timer, arm, await_signal},
    {"observed-timer", watched_timer, arm, await_packet},
    {"futex", nothing, wake, await_wake},
    {"completion", nothing, complete, await_completion},
    {"condition", nothing, notify, await_notice},
    {"c11", c11, notify_c11, await_c11},
};

// Nothing here orders the threads as far as the sanitizer can tell.
static struct {
  const way_t* way;
  things_t things;
  long data;
  atomic_bool has_given;
} scene;

static void mark_given(void) {
  atomic_store_explicit(&scene.has_given, true, memory_order_relaxed);
}

static void await_given(void) {
  WAIT_UNTIL(atomic_load_explicit(&scene.has_given, memory_order_relaxed));
}

static void take_at_once(__UNUSED void* unused) {
  scene.way->take(&scene.things);
  EXPECT_EQ(scene.data, 1);
}

static void take_afterwards(void* unused) {
  await_given();
  take_at_once(unused);
}

static bool is_blocked(zx_handle_t thread) {
  zx_info_thread_t info;
  ASSERT_OK(zx_object_get_info(thread, ZX_INFO_THREAD, &info, sizeof(info), NULL, NULL));
  return ZX_THREAD_STATE_BASIC(info.state) == ZX_THREAD_STATE_BLOCKED;
}

static void try_every_way(void (*take)(void*)) {
  for (const way_t* way = kWays; way < kWays + sizeof(kWays) / sizeof(*kWays); way++) {
    memset(&scene, 0, sizeof(scene));
    scene.way = way;
    way->make(&scene.things);
    test_thread_t* taker = test_thread_start(take, NULL);
    if (way->take == await_wake && take == take_at_once) {
      test_wait_for_state(taker->handle, ZX_THREAD_STATE_BLOCKED_FUTEX);
    }
    WAIT_UNTIL(is_blocked(taker->handle));
    scene.data = 1;
    way->give(&scene.things);
    mark_given();
    test_thread_join(taker);
  }
}

TEST(a_thread_that_was_waiting_is_ordered) { try_every_way(take_at_once); }
TEST(a_thread_that_comes_later_is_ordered) { try_every_way(take_afterwards); }

static void answer(__UNUSED void* unused) {
  zx_txid_t txid;
  await_signals(scene.things.far, ZX_CHANNEL_READABLE);
  ASSERT_OK(zx_channel_read(scene.things.far, 0, &txid, NULL, 4, 0, NULL, NULL));
  scene.data++;
  ASSERT_OK(zx_channel_write(scene.things.far, 0, &txid, 4, NULL, 0));
}

TEST(a_call_orders_both_ways) {
  channel(&scene.things);
  test_thread_t* server = test_thread_start(answer, NULL);
  zx_txid_t request = 0, reply;
  const zx_channel_call_args_t args = {&request, NULL, &reply, NULL, 4, 0, 4, 0};
  uint32_t bytes, handles;
  scene.data = 1;
  ASSERT_OK(zx_channel_call(scene.things.near, 0, ZX_TIME_INFINITE, &args, &bytes, &handles));
  EXPECT_EQ(scene.data, 2);
  test_thread_join(server);
}

static void write_data(__UNUSED void* unused) { scene.data++; }

TEST(the_end_of_a_thread_orders_those_who_wait_for_it) {
  test_thread_t* thread = test_thread_start(write_data, NULL);
  await_signals(thread->handle, ZX_THREAD_TERMINATED);
  EXPECT_EQ(scene.data, 1);
  test_thread_join(thread);
}

static void run_raw(__UNUSED uintptr_t first, __UNUSED uintptr_t second) {
  scene.data++;
  zx_thread_exit();
}

TEST(a_raw_thread_is_ordered_at_both_ends) {
  static _Alignas(16) char stack[256 << 10];
  zx_handle_t thread;
  ASSERT_OK(zx_thread_create(zx_process_self(), "raw", 3, 0, &thread));
  scene.data = 1;
  ASSERT_OK(
      zx_thread_start(thread, (uintptr_t)run_raw, (uintptr_t)stack + sizeof(stack) - 8, 0, 0));
  await_signals(thread, ZX_THREAD_TERMINATED);
  EXPECT_EQ(scene.data, 2);
}

static void add_one(void) { scene.data++; }

static int run_c11(void* once) {
  call_once(once, add_one);
  return -(int)scene.data;
}

TEST(c11_threads_are_ordered) {
  once_flag once = ONCE_FLAG_INIT;
  thrd_t threads[2];
  scene.data = 6;
  for (int i = 0; i < 2; i++) {
    ASSERT_EQ(thrd_create(&threads[i], run_c11, &once), thrd_success);
  }
  for (int i = 0, result; i < 2; i++) {
    ASSERT_EQ(thrd_join(threads[i], &result), thrd_success);
    EXPECT_EQ(result, -7);
  }
  scene.data = 0;
}

// Linux gives the next mapping the same address.
static void use_a_mapping(void) {
  zx_handle_t vmo;
  zx_vaddr_t address;
  const size_t size = 16 * zx_system_get_page_size();
  ASSERT_OK(zx_vmo_create(size, 0, &vmo));
  ASSERT_OK(zx_vmo_write(vmo, "news", 0, 4));
  const zx_vm_option_t options = ZX_VM_PERM_READ | ZX_VM_PERM_WRITE;
  ASSERT_OK(zx_vmar_map(zx_vmar_root_self(), options, 0, vmo, 0, size, &address));
  *(long*)address = 1;
  ASSERT_OK(zx_vmar_unmap(zx_vmar_root_self(), address, size));
  ASSERT_OK(zx_handle_close(vmo));
}

static void map_afterwards(__UNUSED void* unused) {
  await_given();
  use_a_mapping();
}

TEST(a_new_mapping_has_no_history) {
  test_thread_t* thread = test_thread_start(map_afterwards, NULL);
  use_a_mapping();
  mark_given();
  test_thread_join(thread);
}

static void keep_busy(things_t* own) {
  use_a_mapping();
  EXPECT_OK(zx_handle_close(duplicate(zx_process_self(), ZX_RIGHT_SAME_RIGHTS)));
  EXPECT_OK(zx_nanosleep(zx_deadline_after(ZX_USEC(1))));
  scene.way->make(own);
  scene.way->give(own);
  scene.way->take(own);
  zx_handle_close_many((zx_handle_t[]){own->far, own->port}, 2);
}

// Its first call comes after the other thread's last.
static void* race(__UNUSED void* unused) {
  await_given();
  keep_busy(&(things_t){0});
  scene.data = 2;
  return NULL;
}

ROLE(apart) {
  for (scene.way = kWays; strcmp(scene.way->name, argv[1]) != 0; scene.way++) {
  }
  pthread_t thread;
  ASSERT_EQ(pthread_create(&thread, NULL, race, NULL), 0);
  scene.data = 1;
  keep_busy(&scene.things);
  mark_given();
  ASSERT_EQ(pthread_join(thread, NULL), 0);
}

ROLE(ways) {
  for (size_t i = 0; i < sizeof(kWays) / sizeof(*kWays); i++) {
    puts(kWays[i].name);
  }
}
