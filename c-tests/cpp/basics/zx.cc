// lib/zx: ownership, times, and that each class reaches its calls.

#include <lib/zx/clock.h>
#include <lib/zx/event.h>
#include <lib/zx/eventpair.h>
#include <lib/zx/fifo.h>
#include <lib/zx/job.h>
#include <lib/zx/port.h>
#include <lib/zx/socket.h>
#include <lib/zx/status.h>
#include <lib/zx/thread.h>
#include <lib/zx/timer.h>

#include "../support.h"

static_assert(sizeof(zx::channel) == sizeof(zx_handle_t));
static_assert(std::is_convertible_v<zx::channel, zx::handle>);
static_assert(std::is_constructible_v<zx::job, zx::handle> &&
              !std::is_convertible_v<zx::handle, zx::job>);
static_assert(!std::is_constructible_v<zx::event, zx::channel>);
static_assert(!std::is_convertible_v<zx_handle_t, zx::event>);
static_assert(!std::is_copy_constructible_v<zx::event> &&
              std::is_copy_constructible_v<zx::unowned_event>);

static_assert(zx::hour(1) == zx::sec(3600) && zx::msec(1500).to_secs() == 1);
static_assert(zx::min(90).to_hours() == 1 && zx::sec(7) / zx::sec(2) == 3 &&
              zx::sec(7) % zx::sec(2) == ZX_SEC(1));
static_assert(zx::hour(INT64_MAX / 2) == zx::duration::infinite() &&
              -zx::duration::infinite_past() == zx::duration::infinite());
static_assert(zx::time::infinite() + zx::sec(1) == zx::time::infinite());
static_assert(zx::time(5) - zx::time(7) == zx::nsec(-2) && zx::time(5) < zx::time(7));
static_assert(zx::ticks(2) * UINT64_MAX == zx::ticks::infinite());
static_assert(zx::duration(timespec{2, 5}).to_timespec().tv_nsec == 5);
static_assert(!std::equality_comparable_with<zx::time, zx::time_boot>);

TEST(a_handle_has_one_owner) {
  zx::event first(new_event());
  const zx_handle_t raw = first.get();
  zx::handle erased = std::move(first);
  EXPECT_FALSE(first);
  zx::event second(std::move(erased));
  EXPECT_TRUE(second == raw && second != first && first < second);
  {
    zx::unowned_event borrowed = second.borrow(), copy = borrowed;
    copy = zx::unowned_event(first);
    EXPECT_TRUE(borrowed == raw && copy != borrowed);
    EXPECT_OK(borrowed->signal(0, ZX_EVENT_SIGNALED));
  }
  EXPECT_EQ(signals_of(raw), ZX_EVENT_SIGNALED);
  second = zx::event(new_event());
  EXPECT_FALSE(is_open(raw));
}

TEST(a_result_may_be_an_input_too) {
  zx::event event(new_event());
  const zx_handle_t original = event.get();
  ASSERT_OK(event.duplicate(ZX_RIGHTS_BASIC, &event));
  EXPECT_FALSE(is_open(original));
  ASSERT_OK(event.replace(ZX_RIGHT_WAIT, &event));
  EXPECT_EQ(basic_info(event.get()).rights, ZX_RIGHT_WAIT);
  EXPECT_STATUS(event.replace(ZX_RIGHT_SIGNAL, &event), ZX_ERR_INVALID_ARGS);
  EXPECT_FALSE(event);
}

TEST(pairs_carry_data_and_signals) {
  char got[4] = {};
  size_t size = 0;
  zx::socket a, b;
  ASSERT_OK(zx::socket::create(0, &a, &b));
  EXPECT_OK(a.write(0, "abc", 4, nullptr));
  EXPECT_OK(b.read(0, got, 4, &size));
  EXPECT_STREQ(got, "abc");

  zx::fifo c, d;
  ASSERT_OK(zx::fifo::create(2, 4, 0, &c, &d));
  EXPECT_OK(c.write(4, "def", 1, nullptr));
  EXPECT_OK(d.read(4, got, 1, &size));
  EXPECT_STREQ(got, "def");

  zx::eventpair e, f;
  zx::port port;
  zx_port_packet_t packet;
  ASSERT_OK(zx::eventpair::create(0, &e, &f));
  ASSERT_OK(zx::port::create(0, &port));
  EXPECT_OK(f.wait_async(port, 9, ZX_USER_SIGNAL_1, 0));
  EXPECT_OK(e.signal_peer(0, ZX_USER_SIGNAL_1));
  EXPECT_OK(port.wait(zx::time::infinite(), &packet));
  EXPECT_EQ(packet.key, 9);
}

TEST(clocks_and_timers) {
  zx::clock clock;
  const zx_clock_create_args_v1_t args = {100};
  zx_clock_details_v1_t details;
  ASSERT_OK(zx::clock::create(0, &args, &clock));
  ASSERT_OK(clock.update(
      zx::clock::update_args().set_both_values(zx::time(7), zx::time(900)).set_error_bound(3)));
  ASSERT_OK(clock.get_details(&details));
  EXPECT_EQ(details.backstop_time, 100);
  EXPECT_EQ(details.error_bound, 3);
  EXPECT_EQ(details.reference_to_synthetic.synthetic_offset -
                details.reference_to_synthetic.reference_offset,
            893);

  zx::timer timer;
  zx::time deadline = zx::clock::get_monotonic();
  deadline += zx::msec(1);
  ASSERT_OK(zx::timer::create(0, ZX_CLOCK_MONOTONIC, &timer));
  ASSERT_OK(timer.set(deadline, {}));
  EXPECT_OK(timer.wait_one(ZX_TIMER_SIGNALED, zx::time::infinite(), nullptr));
  EXPECT_TRUE(zx::clock::get_monotonic() >= deadline);
}

TEST(tasks_know_their_children) {
  zx::thread thread;
  const zx_koid_t koid = basic_info(zx::thread::self()->get()).koid;
  ASSERT_OK(zx::process::self()->get_child(koid, ZX_RIGHT_SAME_RIGHTS, &thread));
  EXPECT_EQ(basic_info(thread.get()).koid, koid);
  EXPECT_EQ(basic_info(zx::job::default_job()->get()).type, zx::job::TYPE);
}

TEST(results_carry_a_status) {
  zx::event event;
  zx::result made = zx::make_result(zx::event::create(0, &event), std::move(event));
  EXPECT_OK(made.status_value());
  EXPECT_TRUE(made->is_valid());
  zx::status<int> failed = zx::error(ZX_ERR_NOT_FOUND);
  const zx::result<> passed_on = failed.take_error();
  EXPECT_STREQ(passed_on.status_string(), "ZX_ERR_NOT_FOUND");
  static_assert(zx::make_result(ZX_OK).is_ok());
  EXPECT_TRUE(aborts([] { static_cast<void>(zx::result<int>(zx::error(ZX_OK))); }));
}
