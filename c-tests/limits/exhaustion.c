// Every call, with each resource used up: it works, or says so and works once some is freed.

#include "attempt.h"

// A program needs these to get out of trouble.
static const char* const never_refused[] = {
    "zx_handle_close",       "zx_handle_close_many", "zx_handle_replace",  "zx_object_signal",
    "zx_object_signal_peer", "zx_port_cancel",       "zx_port_cancel_key", "zx_port_wait",
    "zx_socket_read",        "zx_fifo_read",         "zx_timer_cancel",    "zx_vmar_destroy",
    "zx_vmar_unmap",         "zx_pmt_unpin",         "zx_task_kill",       "zx_futex_wake",
    "zx_vmo_read",
};

static resource_t resource;

static bool may_be_refused(const call_t* call) {
  for (size_t i = 0; i < COUNT(never_refused); i++) {
    if (strcmp(call->name, never_refused[i]) == 0) {
      return false;
    }
  }
  return true;
}

static bool has_lost_a_handle(void) {
  for (size_t i = 0; i < kept_count; i++) {
    if (kept[i] != ZX_HANDLE_INVALID && !is_open(kept[i])) {
      return true;
    }
  }
  return false;
}

static void expect_vmo_unchanged(void) {
  char bytes[8];
  ASSERT_OK(zx_vmo_read(vmo(), bytes, 0, sizeof(bytes)));
  EXPECT_STREQ(bytes, "message");
}

// Says whether the call was refused.
static bool attempt_without(const call_t* call) {
  prepare(call);
  vmo();
  resource.exhaust();
  const zx_status_t status = perform();
  if (status == call->status) {
    discard_fixtures();
    resource.relieve();
    return false;
  }
  resource.relieve();
  EXPECT_TRUE(may_be_refused(call));
  // A socket that finds no memory is as good as full, as on Zircon.
  if (!is_shortage(status) &&
      !(status == ZX_ERR_SHOULD_WAIT && strstr(call->name, "socket_write"))) {
    EXPECT_STATUS(status, call->status);
  }
  // Nothing has changed, so the very same call now works. Two kinds consume what they are given.
  if (has_lost_a_handle()) {
    EXPECT_TRUE(strstr(call->name, "zx_channel_write") || strstr(call->name, "_swap"));
    discard_fixtures();
    prepare(call);
  }
  expect_vmo_unchanged();
  EXPECT_STATUS(perform(), call->status);
  discard_fixtures();
  return true;
}

static void every_call(resource_t lacking) {
  resource = lacking;
  begin_attempts();
  settle();
  // Making the fixtures gives each size of block a span.
  bool is_possible[COUNT(calls)];
  for (size_t i = 0; i < COUNT(calls); i++) {
    is_possible[i] = calls[i].status != ZX_ERR_NOT_SUPPORTED && is_available(&calls[i]);
  }
  size_t attempts = 0, refusals = 0;
  for (size_t i = 0; i < COUNT(calls) * setting("SOAK"); i++) {
    if (is_possible[i % COUNT(calls)]) {
      attempts++;
      refusals += attempt_without(&calls[i % COUNT(calls)]);
    }
  }
  EXPECT_GT(refusals, 0);
  printf("exhaustion: %zu attempts, %zu of them refused\n", attempts, refusals);
}

TEST_WITHOUT(handles, every_call)
TEST_WITHOUT(nearly_all_handles, every_call)
TEST_WITHOUT(arena, every_call)
TEST_WITHOUT(nearly_all_arena, every_call)

static void attempt_in_new_system(void* call) {
  begin_attempts();
  settle();
  if (!strstr(((const call_t*)call)->name, "zx_restricted_") || is_available(call)) {
    attempt_without(call);
  }
}

// What Linux limits is mostly needed at a call's first use.
static void every_first_use(resource_t lacking) {
  // The smallest has the fewest contexts to use up.
  setenv("ZIRCONIA_ARENA_MB", "8", true);
  resource = lacking;
  for (const call_t* call = calls; call < calls + COUNT(calls); call++) {
    const int code = call->status == ZX_ERR_NOT_SUPPORTED
                         ? 0
                         : test_wait(test_fork(attempt_in_new_system, (void*)call));
    if (code == kSkipped) {
      exit(code);
    }
    TEST_CHECK(true, call->name, code == 0);
  }
}

TEST(answers_too_large_for_the_address_space_are_refused) {
  enum { kMappings = 4000, kBlobSize = 1 << 20 };
  static const char blob[kBlobSize];
  zx_handle_t ends[2];
  zx_iob_region_t region = iob_regions()[0];
  region.size = 2 * kBlobSize;
  ASSERT_OK(zx_iob_create(0, &region, 1, &ends[0], &ends[1]));
  for (int i = 0; i < kMappings; i++) {
    zx_vaddr_t address;
    ASSERT_OK(zx_vmar_map(zx_vmar_root_self(), 0, 0, vmo(), 0, PAGE, &address));
  }
  exhaust_address_space();
  for (zx_status_t expected = ZX_ERR_NO_MEMORY;; expected = ZX_OK) {
    uint32_t id;
    EXPECT_STATUS(zx_iob_allocate_id(ends[0], 0, 0, blob, kBlobSize, &id), expected);
    EXPECT_STATUS(zx_object_get_info(own_process(), ZX_INFO_PROCESS_MAPS, NULL, 0, NULL, NULL),
                  expected);
    if (expected == ZX_OK) {
      break;
    }
    relieve_address_space();
  }
}

TEST_WITHOUT(address_space, every_first_use)
TEST_WITHOUT(descriptors, every_first_use)
TEST_WITHOUT(tasks, every_first_use)
TEST_WITHOUT(contexts, every_first_use)
TEST_WITHOUT(file_size, every_first_use)
