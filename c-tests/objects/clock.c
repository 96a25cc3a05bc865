#include <time.h>
#include <zircon/syscalls/clock.h>
#include <zircon/utc.h>

#include "support.h"

#define VALUE ZX_CLOCK_UPDATE_OPTION_SYNTHETIC_VALUE_VALID
#define REFERENCE ZX_CLOCK_UPDATE_OPTION_REFERENCE_VALUE_VALID
#define RATE ZX_CLOCK_UPDATE_OPTION_RATE_ADJUST_VALID
#define ERROR_BOUND ZX_CLOCK_UPDATE_OPTION_ERROR_BOUND_VALID

static zx_handle_t shared;

static zx_status_t create(uint64_t options, zx_time_t backstop, zx_handle_t* clock) {
  zx_clock_create_args_v1_t args = {backstop};
  return zx_clock_create(ZX_CLOCK_ARGS_VERSION(1) | options, &args, clock);
}

static zx_handle_t make_clock(uint64_t options, zx_time_t backstop) {
  zx_handle_t clock;
  ASSERT_OK(create(options, backstop, &clock));
  return clock;
}

static zx_status_t update(zx_handle_t clock, uint64_t fields, zx_time_t value, zx_time_t reference,
                          int32_t ppm) {
  zx_clock_update_args_v2_t args = {.rate_adjust = ppm,
                                    .synthetic_value = value,
                                    .reference_value = reference,
                                    .error_bound = 42};
  return zx_clock_update(clock, ZX_CLOCK_ARGS_VERSION(2) | fields, &args);
}

static zx_time_t read_clock(zx_handle_t clock) {
  zx_time_t now;
  ASSERT_OK(zx_clock_read(clock, &now));
  return now;
}

static zx_clock_details_v1_t details_of(zx_handle_t clock) {
  zx_clock_details_v1_t details;
  ASSERT_OK(zx_clock_get_details(clock, ZX_CLOCK_ARGS_VERSION(1), &details));
  return details;
}

static zx_time_t host_utc(void) {
  struct timespec now;
  clock_gettime(CLOCK_REALTIME, &now);
  return ZX_SEC(now.tv_sec) + now.tv_nsec;
}

TEST(creation_is_checked) {
  zx_handle_t clock;
  EXPECT_STATUS(create(ZX_CLOCK_OPT_CONTINUOUS, 0, &clock), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(create(1 << 20, 0, &clock), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(create(0, -1, &clock), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(create(ZX_CLOCK_OPT_AUTO_START, ZX_TIME_INFINITE, &clock), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_clock_create(0, &clock, &clock), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_clock_create(ZX_CLOCK_ARGS_VERSION(1), BAD_POINTER, &clock),
                ZX_ERR_INVALID_ARGS);
  ASSERT_OK(zx_clock_create(ZX_CLOCK_OPT_AUTO_START, NULL, &clock));
  EXPECT_EQ(basic_info(clock).rights, ZX_DEFAULT_CLOCK_RIGHTS);
  zx_time_t before = zx_clock_get_monotonic(), now = read_clock(clock);
  EXPECT_TRUE(before <= now && now <= zx_clock_get_monotonic());
  EXPECT_STATUS(zx_clock_read(clock, BAD_POINTER), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_clock_get_details(clock, 0, &now), ZX_ERR_INVALID_ARGS);
}

TEST(stands_at_its_backstop_until_set) {
  zx_handle_t clock = make_clock(0, 1000);
  EXPECT_EQ(read_clock(clock), 1000);
  EXPECT_STATUS(update(clock, RATE, 0, 0, 5), ZX_ERR_BAD_STATE);
  EXPECT_STATUS(update(clock, VALUE, 999, 0, 0), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(update(without(clock, ZX_RIGHT_WRITE), VALUE, 2000, 0, 0), ZX_ERR_ACCESS_DENIED);
  EXPECT_EQ(signals_of(clock), 0);
  ASSERT_OK(update(clock, VALUE, 2000, 0, 0));
  EXPECT_EQ(signals_of(clock), ZX_CLOCK_STARTED);
  EXPECT_GE(read_clock(clock), 2000);
}

TEST(follows_the_line_it_is_given) {
  zx_handle_t clock = make_clock(ZX_CLOCK_OPT_BOOT, 0);
  ASSERT_OK(update(clock, VALUE | REFERENCE | RATE | ERROR_BOUND, 500, 0, 1000));
  zx_time_t before = zx_clock_get_boot(), now = read_clock(clock), after = zx_clock_get_boot();
  EXPECT_TRUE(500 + before + before / 1000 <= now && now <= 500 + after + after / 1000);
  ASSERT_OK(update(clock, REFERENCE | RATE, 0, 1000000, -1000));
  zx_clock_details_v1_t details = details_of(clock);
  zx_clock_transformation_t line = {1000000, 1001500, {999000, 1000000}};
  EXPECT_BYTES_EQ(&details.reference_to_synthetic, &line, sizeof(line));
  EXPECT_EQ(details.error_bound, 42);
  EXPECT_STATUS(update(clock, RATE, 0, 0, 1001), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(update(clock, REFERENCE | ERROR_BOUND, 0, 0, 0), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(update(clock, 0, 0, 0, 0), ZX_ERR_INVALID_ARGS);
  EXPECT_EQ(details_of(clock).generation_counter, details.generation_counter);
  ASSERT_OK(update(clock, VALUE | REFERENCE, INT64_MAX, INT64_MIN, 0));
  EXPECT_EQ(read_clock(clock), INT64_MAX);
}

TEST(monotonic_and_continuous_clocks_refuse_jumps) {
  zx_handle_t clock = make_clock(ZX_CLOCK_OPT_MONOTONIC | ZX_CLOCK_OPT_AUTO_START, 0);
  EXPECT_STATUS(update(clock, VALUE, ZX_HOUR(100000), 0, 0), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(update(clock, VALUE | REFERENCE, 0, 1, 0), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(update(clock, VALUE | REFERENCE | RATE, 1, 0, 1), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(update(clock, REFERENCE | RATE, 0, 0, 1), ZX_ERR_INVALID_ARGS);
  EXPECT_OK(update(clock, VALUE | REFERENCE, 1, 0, 0));
  zx_clock_update_args_v1_t first = {.rate_adjust = 1, .value = ZX_HOUR(100000)};
  EXPECT_OK(zx_clock_update(clock, ZX_CLOCK_ARGS_VERSION(1) | VALUE | RATE, &first));
  clock = make_clock(ZX_CLOCK_OPT_MONOTONIC | ZX_CLOCK_OPT_CONTINUOUS, 0);
  EXPECT_OK(update(clock, VALUE, 1, 0, 0));
  EXPECT_STATUS(update(clock, VALUE | REFERENCE, ZX_HOUR(100000), 0, 0), ZX_ERR_INVALID_ARGS);
  EXPECT_OK(update(clock, RATE, 0, 0, -3));
}

static void set_shared(__UNUSED void* unused) {
  EXPECT_OK(update(shared, VALUE, ZX_HOUR(5), 0, 0));
}

TEST(another_process_pulses_updated) {
  shared = make_clock(0, 0);
  zx_handle_t port;
  ASSERT_OK(zx_port_create(0, &port));
  ASSERT_OK(zx_object_wait_async(shared, port, 0, ZX_CLOCK_UPDATED, 0));
  EXPECT_EQ(test_wait(test_fork(set_shared, NULL)), 0);
  zx_port_packet_t packet;
  ASSERT_OK(zx_port_wait(port, 0, &packet));
  EXPECT_EQ(packet.signal.observed, ZX_CLOCK_STARTED | ZX_CLOCK_UPDATED);
  EXPECT_EQ(signals_of(shared), ZX_CLOCK_STARTED);
  EXPECT_GE(read_clock(shared), ZX_HOUR(5));
}

TEST(utc_is_the_hosts_until_swapped) {
  zx_handle_t utc = zx_utc_reference_get(), earlier;
  zx_time_t before = host_utc(), now = read_clock(utc);
  EXPECT_TRUE(before <= now && now <= host_utc());
  zx_clock_transformation_t line = details_of(utc).reference_to_synthetic;
  now = line.synthetic_offset + zx_clock_get_boot() - line.reference_offset;
  EXPECT_TRUE(before - ZX_SEC(1) <= now && now <= host_utc() + ZX_SEC(1));
  EXPECT_EQ(signals_of(utc), ZX_CLOCK_STARTED);
  EXPECT_STATUS(update(utc, VALUE, 1, 0, 0), ZX_ERR_ACCESS_DENIED);

  zx_handle_t own = make_clock(0, 7), unreadable = without(own, ZX_RIGHT_READ);
  EXPECT_STATUS(zx_utc_reference_swap(unreadable, &earlier), ZX_ERR_ACCESS_DENIED);
  EXPECT_STATUS(zx_handle_close(unreadable), ZX_ERR_BAD_HANDLE);
  ASSERT_OK(zx_utc_reference_swap(own, &earlier));
  EXPECT_EQ(earlier, utc);
  EXPECT_EQ(read_clock(zx_utc_reference_get()), 7);
  ASSERT_OK(zx_utc_reference_swap(ZX_HANDLE_INVALID, &earlier));
  EXPECT_EQ(zx_utc_reference_get(), ZX_HANDLE_INVALID);
}

static zx_status_t map_clock(zx_handle_t clock, zx_vm_option_t options, size_t size, void** page) {
  return zx_vmar_map_clock(zx_vmar_root_self(), options, 0, clock, size, (zx_vaddr_t*)page);
}

static zx_time_t read_mapped(const void* page) {
  zx_time_t now;
  ASSERT_OK(zx_clock_read_mapped(page, &now));
  return now;
}

TEST(mapping_is_checked) {
  zx_handle_t clock = make_clock(ZX_CLOCK_OPT_MAPPABLE, 0);
  uint64_t size;
  void* page;
  zx_time_t now;
  ASSERT_OK(zx_object_get_info(clock, ZX_INFO_CLOCK_MAPPED_SIZE, &size, sizeof(size), NULL, NULL));
  EXPECT_EQ(size, zx_system_get_page_size());
  EXPECT_STATUS(map_clock(make_clock(0, 0), ZX_VM_PERM_READ, size, &page), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(map_clock(clock, ZX_VM_PERM_READ, 2 * size, &page), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(map_clock(clock, ZX_VM_PERM_READ | ZX_VM_PERM_WRITE, size, &page),
                ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(map_clock(without(clock, ZX_RIGHT_MAP), ZX_VM_PERM_READ, size, &page),
                ZX_ERR_ACCESS_DENIED);
  EXPECT_STATUS(zx_clock_read_mapped(&now, &now), ZX_ERR_INVALID_ARGS);
  ASSERT_OK(map_clock(zx_utc_reference_get(), ZX_VM_PERM_READ, size, &page));
  now = host_utc();
  EXPECT_GE(read_mapped(page), now);
}

static void slew_for_ever(void* page) {
  EXPECT_EQ(read_mapped(page), 9);
  ASSERT_OK(update(shared, VALUE, ZX_HOUR(5), 0, 0));
  for (int32_t ppm = 1000;; ppm = -ppm) {
    ASSERT_OK(update(shared, RATE, 0, 0, ppm));
    zx_thread_legacy_yield(0);
  }
}

TEST(a_mapping_outlives_the_handles_and_the_writer) {
  size_t size = zx_system_get_page_size();
  void* page;
  zx_vmar_root_self();
  uint64_t before = arena_used();
  shared = make_clock(ZX_CLOCK_OPT_MAPPABLE | ZX_CLOCK_OPT_MONOTONIC, 9);
  ASSERT_OK(map_clock(shared, ZX_VM_PERM_READ, size, &page));
  pid_t writer = test_fork(slew_for_ever, page);
  zx_handle_close(shared);
  WAIT_UNTIL(read_mapped(page) >= ZX_HOUR(5));
  zx_time_t last = 0;
  for (int i = 0; i < 2000; i++) {
    if (i == 1000) {
      kill_child(writer);
    }
    zx_time_t now = read_mapped(page);
    ASSERT_GE(now, last);
    last = now;
  }
  await_solitude();
  zx_clock_details_v1_t details;
  ASSERT_OK(zx_clock_get_details_mapped(page, ZX_CLOCK_ARGS_VERSION(1), &details));
  EXPECT_EQ(details.backstop_time, 9);
  ASSERT_OK(zx_vmar_unmap(zx_vmar_root_self(), (zx_vaddr_t)page, size));
  EXPECT_STATUS(zx_clock_read_mapped(page, &last), ZX_ERR_INVALID_ARGS);
  WAIT_UNTIL(arena_used() == before);
}
