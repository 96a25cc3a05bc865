// Using up each resource, and giving some back. Only limits of the test's own process are reached.

#ifndef C_TESTS_LIMITS_RESOURCES_H_
#define C_TESTS_LIMITS_RESOURCES_H_

#include <sys/resource.h>

#include "../task/support.h"

#define COUNT(array) (sizeof(array) / sizeof(*(array)))

// The exit code of a child that has called SKIP.
enum { kSkipped = 77 };

typedef struct resource {
  void (*exhaust)(void);
  void (*relieve)(void);
} resource_t;

static inline bool is_shortage(zx_status_t status) {
  return status == ZX_ERR_NO_MEMORY || status == ZX_ERR_NO_RESOURCES;
}

// Before the first call.
static inline void use_small_arena(void) { setenv("ZIRCONIA_ARENA_MB", "16", true); }

static inline void set_soft_limit(int which, rlim_t value) {
  struct rlimit limit;
  ASSERT_EQ(getrlimit(which, &limit), 0);
  limit.rlim_cur = value < limit.rlim_max ? value : limit.rlim_max;
  ASSERT_EQ(setrlimit(which, &limit), 0);
}

// Descriptors: every number under a low limit is taken.

enum { kDescriptorLimit = 64 };
static int spare_descriptors[kDescriptorLimit];
static size_t spare_descriptor_count;

static inline void exhaust_descriptors(void) {
  set_soft_limit(RLIMIT_NOFILE, kDescriptorLimit);
  for (int fd; (fd = open("/dev/null", O_RDONLY | O_CLOEXEC)) >= 0;) {
    spare_descriptors[spare_descriptor_count++] = fd;
  }
}

static inline void free_one_descriptor(void) { close(spare_descriptors[--spare_descriptor_count]); }

static inline void relieve_descriptors(void) {
  while (spare_descriptor_count > 0) {
    free_one_descriptor();
  }
}

// Address space: no new mapping fits.

static inline void exhaust_address_space(void) {
  // A stack that has to grow would be refused as well.
  volatile char depth[1 << 20];
  depth[0] = 0, (void)depth[0];
  set_soft_limit(RLIMIT_AS, 0);
}

static inline void relieve_address_space(void) { set_soft_limit(RLIMIT_AS, RLIM_INFINITY); }

// Linux's threads and processes: the user may have no more. Root is exempt, and so steps down.

static bool was_root;

static inline void exhaust_tasks(void) {
  enum { kNobody = 65534 };
  was_root = geteuid() == 0;
  if (was_root && setresuid(kNobody, kNobody, 0) != 0) {
    SKIP("root has no other user to become");
  }
  set_soft_limit(RLIMIT_NPROC, 0);
}

static inline void relieve_tasks(void) {
  set_soft_limit(RLIMIT_NPROC, RLIM_INFINITY);
  ASSERT_TRUE(!was_root || setresuid(0, 0, 0) == 0);
}

// File size: it is finite, and writing past it raises SIGXFSZ.

static inline void exhaust_file_size(void) { set_soft_limit(RLIMIT_FSIZE, 1 << 30); }
static inline void relieve_file_size(void) { set_soft_limit(RLIMIT_FSIZE, RLIM_INFINITY); }

// Handles: the table is full of handles to one event.

enum { kMostHandles = 262144 };
static zx_handle_t spare_handles[kMostHandles];
static size_t spare_handle_count;

static inline void exhaust_handles(void) {
  if (spare_handle_count == 0) {
    spare_handles[spare_handle_count++] = new_event();
  }
  zx_status_t status;
  while ((status = zx_handle_duplicate(spare_handles[0], ZX_RIGHT_SAME_RIGHTS,
                                       &spare_handles[spare_handle_count])) == ZX_OK) {
    spare_handle_count++;
  }
  ASSERT_STATUS(status, ZX_ERR_NO_MEMORY);
}

static inline void relieve_handles(void) {
  spare_handle_count -= 64;
  ASSERT_OK(zx_handle_close_many(spare_handles + spare_handle_count, 64));
}

// The arena: it has no block left of any size, for data or for an object. Data is messages, a
// channel for each size, and objects are of each kind in turn.

static const uint32_t message_sizes[] = {65536, 40000, 30000, 20000, 16000, 12000, 8000,
                                         6000,  4000,  3000,  2000,  1400,  1000,  700,
                                         450,   300,   200,   130,   64,    0};

enum { kKindsOfObject = 12, kBlocksFreed = 24, kMostUnread = 3000 };

typedef struct ballast {
  zx_handle_t writer, reader;
  size_t unread;
} ballast_t;

// A channel takes only so many messages, so a size has several.
static ballast_t ballast[COUNT(message_sizes)][8];
static zx_handle_t spare_objects[kKindsOfObject][1 << 15];
static size_t spare_object_counts[kKindsOfObject];

static inline zx_status_t add_message(size_t size_index) {
  static const char bytes[65536];
  ballast_t* channel = ballast[size_index];
  while (channel->unread == kMostUnread) {
    channel++;
  }
  const zx_status_t status =
      zx_channel_write(channel->writer, 0, bytes, message_sizes[size_index], NULL, 0);
  channel->unread += status == ZX_OK;
  return status;
}

static inline zx_status_t make_object(int kind, zx_handle_t* out, zx_handle_t* other) {
  switch (kind) {
      // clang-format off
    case 0: return zx_event_create(0, out);
    case 1: return zx_eventpair_create(0, out, other);
    case 2: return zx_channel_create(0, out, other);
    case 3: return zx_socket_create(0, out, other);
    case 4: return zx_port_create(0, out);
    case 5: return zx_timer_create(0, ZX_CLOCK_MONOTONIC, out);
    case 6: return zx_vmo_create(0, 0, out);
    case 7: return zx_clock_create(0, NULL, out);
    case 8: return zx_job_create(zx_job_default(), 0, out);
    case 9: return zx_thread_create(zx_process_self(), "", 0, 0, out);
    case 10: return zx_counter_create(0, out);
    default: return zx_pager_create(0, out);
      // clang-format on
  }
}

static inline zx_status_t add_object(size_t kind) {
  zx_handle_t other = ZX_HANDLE_INVALID;
  const zx_status_t status =
      make_object(kind, &spare_objects[kind][spare_object_counts[kind]], &other);
  spare_object_counts[kind] += status == ZX_OK;
  zx_handle_close(other);
  return status;
}

static inline void add_until_full(zx_status_t (*add)(size_t), size_t index) {
  zx_status_t status;
  while ((status = add(index)) == ZX_OK) {
  }
  ASSERT_STATUS(status, ZX_ERR_NO_MEMORY);
}

// Gives every size some blocks that can be freed later, and the table room for the objects.
static inline void lay_ballast(void) {
  for (size_t i = 0; i < COUNT(ballast); i++) {
    for (ballast_t* it = ballast[i]; it < ballast[i] + COUNT(ballast[i]); it++) {
      ASSERT_OK(zx_channel_create(0, &it->writer, &it->reader));
    }
    for (int count = 0; count < kBlocksFreed; count++) {
      ASSERT_OK(add_message(i));
    }
  }
  for (size_t i = 0; i < kKindsOfObject * kBlocksFreed; i++) {
    ASSERT_OK(add_object(i % kKindsOfObject));
  }
}

static inline void exhaust_arena(void) {
  if (ballast[0][0].writer == ZX_HANDLE_INVALID) {
    lay_ballast();
  }
  // The largest messages take every span that is free, and the rest fill the spans of their sizes.
  add_until_full(add_message, 0);
  for (size_t kind = 0; kind < kKindsOfObject; kind++) {
    add_until_full(add_object, kind);
  }
  for (size_t i = 1; i < COUNT(ballast); i++) {
    add_until_full(add_message, i);
  }
}

// Frees a block of each size and an object of each kind whose bit is set in `chosen`.
static inline void free_blocks(uint32_t chosen) {
  for (size_t i = 0; i < COUNT(ballast); i++, chosen >>= 1) {
    static char bytes[65536];
    if (chosen & 1 && ballast[i]->unread > 0) {
      ASSERT_OK(zx_channel_read(ballast[i]->reader, 0, bytes, NULL, sizeof(bytes), 0, NULL, NULL));
      ballast[i]->unread--;
    }
  }
  for (size_t kind = 0; kind < kKindsOfObject; kind++, chosen >>= 1) {
    if (chosen & 1 && spare_object_counts[kind] > 0) {
      ASSERT_OK(zx_handle_close(spare_objects[kind][--spare_object_counts[kind]]));
    }
  }
}

static inline void relieve_arena(void) {
  for (int i = 0; i < kBlocksFreed; i++) {
    free_blocks(UINT32_MAX);
  }
}

// Frees whole spans, for work that takes more than a few blocks.
static inline void drop_ballast(void) { ASSERT_OK(zx_handle_close(ballast[0][0].reader)); }

// Contexts: each is held by a thread that has made a call.

typedef struct holder {
  pthread_t thread;
  _Atomic zx_status_t status;
} holder_t;

static holder_t holders[512];
static size_t holder_count;
static pthread_rwlock_t holders_gate = PTHREAD_RWLOCK_INITIALIZER;

static inline void* hold_context(void* holder) {
  zx_handle_t event = ZX_HANDLE_INVALID;
  const zx_status_t status = zx_event_create(0, &event);
  zx_handle_close(event);
  ((holder_t*)holder)->status = status;
  pthread_rwlock_rdlock(&holders_gate);
  pthread_rwlock_unlock(&holders_gate);
  return NULL;
}

static inline void exhaust_contexts(void) {
  enum { kUnknown = 1 };
  ASSERT_OK(zx_handle_close(new_event()));
  pthread_rwlock_wrlock(&holders_gate);
  holder_t* holder;
  do {
    ASSERT_LT(holder_count, COUNT(holders));
    holder = &holders[holder_count++];
    holder->status = kUnknown;
    ASSERT_EQ(pthread_create(&holder->thread, NULL, hold_context, holder), 0);
    WAIT_UNTIL(holder->status != kUnknown);
  } while (holder->status == ZX_OK);
  ASSERT_STATUS(holder->status, ZX_ERR_NO_RESOURCES);
}

static inline void relieve_contexts(void) {
  pthread_rwlock_unlock(&holders_gate);
  while (holder_count > 0) {
    pthread_join(holders[--holder_count].thread, NULL);
  }
}

// The same with a little left, picked at random, so that a call runs out when it is half done.

static inline uint64_t setting(const char* name) {
  return getenv(name) ? strtoull(getenv(name), NULL, 0) : 1;
}

static inline void exhaust_nearly_all_arena(void) {
  exhaust_arena();
  free_blocks((uint32_t)mrand48());
}

static inline void exhaust_nearly_all_handles(void) {
  exhaust_handles();
  for (long spare = 1 + lrand48() % 3; spare > 0; spare--) {
    ASSERT_OK(zx_handle_close(spare_handles[--spare_handle_count]));
  }
}

static inline void exhaust_nearly_all_descriptors(void) {
  exhaust_descriptors();
  for (long spare = 1 + lrand48() % 4; spare > 0; spare--) {
    free_one_descriptor();
  }
}

#define relieve_nearly_all_arena relieve_arena
#define relieve_nearly_all_handles relieve_handles
#define relieve_nearly_all_descriptors relieve_descriptors

#define RESOURCE(name) ((resource_t){exhaust_##name, relieve_##name})

// Defines a case that passes the resource to `function`.
#define TEST_WITHOUT(name, function) \
  TEST(function##_without_##name) {  \
    use_small_arena();               \
    srand48(setting("SEED"));        \
    function(RESOURCE(name));        \
  }

#define TEST_WITHOUT_EACH(function)     \
  TEST_WITHOUT(handles, function)       \
  TEST_WITHOUT(arena, function)         \
  TEST_WITHOUT(address_space, function) \
  TEST_WITHOUT(descriptors, function)   \
  TEST_WITHOUT(tasks, function)         \
  TEST_WITHOUT(contexts, function)      \
  TEST_WITHOUT(file_size, function)

#endif  // C_TESTS_LIMITS_RESOURCES_H_
