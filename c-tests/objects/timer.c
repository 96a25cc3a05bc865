#include "support.h"

static zx_handle_t timer;

static zx_info_timer_t info_of(zx_handle_t handle) {
  zx_info_timer_t info;
  ASSERT_OK(zx_object_get_info(handle, ZX_INFO_TIMER, &info, sizeof(info), NULL, NULL));
  return info;
}

static zx_handle_t make_timer(void) {
  zx_handle_t made;
  ASSERT_OK(zx_timer_create(0, ZX_CLOCK_MONOTONIC, &made));
  return made;
}

TEST(bad_input) {
  EXPECT_STATUS(zx_timer_create(3, ZX_CLOCK_MONOTONIC, &timer), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_timer_create(0, 2, &timer), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_timer_create(0, ZX_CLOCK_MONOTONIC, BAD_POINTER), ZX_ERR_INVALID_ARGS);
  timer = make_timer();
  EXPECT_STATUS(zx_timer_set(timer, 0, -1), ZX_ERR_OUT_OF_RANGE);
  EXPECT_STATUS(zx_timer_set(without(timer, ZX_RIGHT_WRITE), 0, 0), ZX_ERR_ACCESS_DENIED);
  EXPECT_STATUS(zx_timer_cancel(zx_process_self()), ZX_ERR_WRONG_TYPE);
  EXPECT_STATUS(zx_object_signal(timer, 0, ZX_TIMER_SIGNALED), ZX_ERR_INVALID_ARGS);
}

TEST(a_past_deadline_signals_at_once_and_starts_no_thread) {
  long threads = own_status("Threads:");
  timer = make_timer();
  ASSERT_OK(zx_timer_set(timer, zx_clock_get_monotonic(), 0));
  EXPECT_EQ(signals_of(timer), ZX_TIMER_SIGNALED);
  ASSERT_OK(zx_timer_cancel(timer));
  EXPECT_EQ(signals_of(timer), 0);
  EXPECT_EQ(own_status("Threads:"), threads);
}

TEST(setting_again_replaces_the_deadline) {
  ASSERT_OK(zx_timer_create(ZX_TIMER_SLACK_LATE, ZX_CLOCK_BOOT, &timer));
  zx_time_t far = zx_clock_get_boot() + ZX_HOUR(1);
  ASSERT_OK(zx_timer_set(timer, 0, 0));
  ASSERT_OK(zx_timer_set(timer, far, 7));
  EXPECT_EQ(signals_of(timer), 0);
  zx_info_timer_t armed = {ZX_TIMER_SLACK_LATE, ZX_CLOCK_BOOT, far, 7}, seen = info_of(timer);
  EXPECT_BYTES_EQ(&seen, &armed, sizeof(armed));
  zx_time_t near = zx_clock_get_boot() + ZX_MSEC(5);
  ASSERT_OK(zx_timer_set(timer, near, 0));
  await_signals(timer, ZX_TIMER_SIGNALED);
  EXPECT_GE(zx_clock_get_boot(), near);
  EXPECT_EQ(info_of(timer).deadline, 0);
}

TEST(many_fire_on_time_unless_cancelled_or_closed) {
  enum { COUNT = 300 };
  zx_handle_t port, timers[COUNT];
  zx_time_t deadlines[COUNT];
  ASSERT_OK(zx_port_create(0, &port));
  for (int i = 0; i < COUNT; i++) {
    timers[i] = make_timer();
    deadlines[i] = zx_deadline_after(i % 3 == 0 ? ZX_USEC(i * 7919 % 20000) : ZX_HOUR(1) - i);
    ASSERT_OK(zx_object_wait_async(timers[i], port, (uint64_t)i, ZX_TIMER_SIGNALED, 0));
    ASSERT_OK(zx_timer_set(timers[i], deadlines[i], 0));
  }
  for (int i = 0; i < COUNT; i += 3) {
    ASSERT_OK(zx_timer_cancel(timers[i + 1]));
    ASSERT_OK(zx_handle_close(timers[i + 2]));
  }
  zx_port_packet_t packet;
  for (int i = 0; i < COUNT / 3; i++) {
    ASSERT_OK(zx_port_wait(port, ZX_TIME_INFINITE, &packet));
    ASSERT_EQ(packet.key % 3, 0);
    ASSERT_GE(zx_clock_get_monotonic(), deadlines[packet.key]);
  }
  EXPECT_STATUS(zx_port_wait(port, 0, &packet), ZX_ERR_TIMED_OUT);
}

static void set_soon(void) { ASSERT_OK(zx_timer_set(timer, zx_deadline_after(ZX_MSEC(100)), 0)); }

static void set_and_die(__UNUSED void* unused) {
  set_soon();
  raise(SIGKILL);
}

static void set_and_exec(__UNUSED void* unused) {
  set_soon();
  execlp("sleep", "sleep", "600", NULL);
}

TEST(fires_after_its_setter_is_killed_and_leaks_nothing) {
  timer = make_timer();
  uint64_t before = arena_used();
  EXPECT_EQ(test_wait(test_fork(set_and_die, NULL)), -SIGKILL);
  await_signals(timer, ZX_TIMER_SIGNALED);
  WAIT_UNTIL(arena_used() == before);
}

TEST(fires_after_its_setter_runs_another_program) {
  timer = make_timer();
  pid_t child = test_fork(set_and_exec, NULL);
  await_signals(timer, ZX_TIMER_SIGNALED);
  kill_child(child);
}

ROLE(await_timer) { await_signals((zx_handle_t)strtoul(argv[1], NULL, 10), ZX_TIMER_SIGNALED); }

TEST(fires_after_the_only_process_calls_exec) {
  timer = make_timer();
  char value[16];
  snprintf(value, sizeof(value), "%u", timer);
  set_soon();
  ASSERT_EQ(execv(test_program(), (char* const*)ROLE_ARGV("await_timer", value)), 0);
}
