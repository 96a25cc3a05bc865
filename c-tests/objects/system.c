// Time, names, random numbers and facts: the calls that need no kernel objects.

#include <errno.h>
#include <lib/sync/mutex.h>
#include <zircon/exception.h>
#include <zircon/features.h>
#include <zircon/status.h>
#include <zircon/syscalls/exception.h>

#include "support.h"

static bool maps_an_arena(void) {
  FILE* maps = fopen("/proc/self/maps", "r");
  ASSERT_NONNULL(maps);
  char line[512];
  bool found = false;
  while (fgets(line, sizeof(line), maps)) {
    found |= strstr(line, "/memfd:") != NULL;
  }
  fclose(maps);
  return found;
}

TEST(simple_calls_map_no_arena_and_keep_errno) {
  errno = EDOM;
  sync_mutex_t mutex = SYNC_MUTEX_INIT;
  sync_mutex_lock(&mutex);
  sync_mutex_unlock(&mutex);
  zx_time_t deadline = zx_deadline_after(ZX_MSEC(2));
  EXPECT_OK(zx_nanosleep(deadline));
  EXPECT_GE(zx_clock_get_monotonic(), deadline);
  zx_cprng_draw(&deadline, sizeof(deadline));
  EXPECT_GE(zx_system_get_num_cpus(), 1);
  EXPECT_EQ(errno, EDOM);
  EXPECT_FALSE(maps_an_arena());
  EXPECT_NE(zx_process_self(), ZX_HANDLE_INVALID);
  EXPECT_TRUE(maps_an_arena());
}

TEST(clocks_agree) {
  EXPECT_EQ(zx_ticks_per_second(), ZX_SEC(1));
  zx_time_t first = zx_clock_get_monotonic(), second = zx_ticks_get(), third;
  ASSERT_OK(zx_clock_get(ZX_CLOCK_MONOTONIC, &third));
  zx_time_t fourth = zx_clock_get_boot();
  EXPECT_TRUE(first <= second && second <= third && third <= fourth &&
              fourth <= zx_ticks_get_boot());
  EXPECT_STATUS(zx_clock_get(3, &third), ZX_ERR_INVALID_ARGS);
  EXPECT_EQ(zx_deadline_after(ZX_TIME_INFINITE), ZX_TIME_INFINITE);
  EXPECT_OK(zx_nanosleep(ZX_TIME_INFINITE_PAST));
  EXPECT_OK(zx_thread_legacy_yield(0));
  EXPECT_STATUS(zx_thread_legacy_yield(1), ZX_ERR_INVALID_ARGS);
}

static void sleep_for_ever(__UNUSED void* unused) { zx_nanosleep(ZX_TIME_INFINITE); }

TEST(a_sleeper_shows_its_state) {
  test_wait_for_state(test_thread_start(sleep_for_ever, NULL)->handle,
                      ZX_THREAD_STATE_BLOCKED_SLEEPING);
}

TEST(names) {
  EXPECT_STREQ(zx_status_get_string(ZX_OK), "ZX_OK");
  EXPECT_STREQ(zx_status_get_string(ZX_ERR_PEER_CLOSED), "ZX_ERR_PEER_CLOSED");
  EXPECT_STREQ(zx_status_get_string(-9999), "(UNKNOWN)");
  EXPECT_STREQ(zx_exception_get_string(ZX_EXCP_FATAL_PAGE_FAULT), "ZX_EXCP_FATAL_PAGE_FAULT");
}

static void draw_into_nothing(__UNUSED void* unused) { zx_cprng_draw(BAD_POINTER, 1); }

TEST(random_bytes_fill_exactly_the_buffer) {
  uint64_t words[101] = {0};
  zx_cprng_draw(words, 100 * sizeof(words[0]));
  for (int i = 0; i < 100; i++) {
    EXPECT_NE(words[i], 0);
    EXPECT_NE(words[i], words[(i + 32) % 100]);
  }
  EXPECT_EQ(words[100], 0);
  EXPECT_STATUS(zx_cprng_add_entropy(words, 257), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_cprng_add_entropy(BAD_POINTER, 1), ZX_ERR_INVALID_ARGS);
  EXPECT_EQ(test_wait(test_fork(draw_into_nothing, NULL)), -SIGILL);
}

TEST(facts) {
  EXPECT_EQ(zx_system_get_page_size(), sysconf(_SC_PAGESIZE));
  EXPECT_EQ(zx_system_get_physmem(), sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE));
  EXPECT_GE(zx_system_get_dcache_line_size(), 32);
  char version[64];
  EXPECT_STATUS(zx_system_get_version(version, 1), ZX_ERR_BUFFER_TOO_SMALL);
  ASSERT_OK(zx_system_get_version(version, sizeof(version)));
  EXPECT_STREQ(zx_system_get_version_string().c_str, version);
  EXPECT_EQ(zx_system_get_version_string().length, strlen(version));
  uint32_t features;
  EXPECT_OK(zx_system_get_features(ZX_FEATURE_KIND_VM, &features));
  EXPECT_STATUS(zx_system_get_features(99, &features), ZX_ERR_INVALID_ARGS);
  EXPECT_OK(zx_cache_flush(version, sizeof(version), ZX_CACHE_FLUSH_DATA | ZX_CACHE_FLUSH_INSN));
  EXPECT_STATUS(zx_cache_flush(version, 1, ZX_CACHE_FLUSH_INVALIDATE), ZX_ERR_INVALID_ARGS);
}
