// Timers, beside timerfd.

#include "bench.h"

#include <stdint.h>
#include <sys/timerfd.h>
#include <zircon/syscalls.h>

enum { kSamples = 500 };

static zx_handle_t timer;
static int timerfd;

static void set_timerfd(zx_time_t deadline) {
  struct itimerspec when = {.it_value = {deadline / ZX_SEC(1), deadline % ZX_SEC(1)}};
  CHECK_OK(timerfd_settime(timerfd, TFD_TIMER_ABSTIME, &when, NULL));
}

static void await_timer(zx_time_t deadline) {
  CHECK_OK(zx_timer_set(timer, deadline, 0));
  CHECK_OK(zx_object_wait_one(timer, ZX_TIMER_SIGNALED, ZX_TIME_INFINITE, NULL));
}

static void await_timerfd(zx_time_t deadline) {
  uint64_t expirations;
  set_timerfd(deadline);
  CHECK(read(timerfd, &expirations, sizeof(expirations)) > 0);
}

static double median_lateness(void (*await_deadline)(zx_time_t)) {
  double samples[kSamples];
  for (int i = 0; i < kSamples; i++) {
    zx_time_t deadline = zx_deadline_after(ZX_MSEC(1));
    await_deadline(deadline);
    samples[i] = (double)(zx_clock_get_monotonic() - deadline);
  }
  return median(samples, kSamples);
}

static zx_time_t distant_deadline(void) { return zx_deadline_after(ZX_HOUR(1) + rand()); }

static void set_and_cancel(__UNUSED void* unused) {
  CHECK_OK(zx_timer_set(timer, distant_deadline(), 0));
  CHECK_OK(zx_timer_cancel(timer));
}

static void set_and_cancel_timerfd(__UNUSED void* unused) {
  set_timerfd(distant_deadline());
  set_timerfd(0);
}

static double time_among_more(int count) {
  for (int i = 0; i < count; i++) {
    zx_handle_t other;
    CHECK_OK(zx_timer_create(0, ZX_CLOCK_MONOTONIC, &other));
    CHECK_OK(zx_timer_set(other, distant_deadline() - ZX_SEC(1), 0));
  }
  return measure(set_and_cancel, NULL);
}

int main(void) {
  CHECK_OK(zx_timer_create(0, ZX_CLOCK_MONOTONIC, &timer));
  timerfd = timerfd_create(CLOCK_MONOTONIC, 0);
  report_within("Timer lateness", median_lateness(await_timer), "ns", "timerfd",
                median_lateness(await_timerfd));

  report_faster("Timer set and cancel", measure(set_and_cancel, NULL), "ns", "timerfd",
                measure(set_and_cancel_timerfd, NULL));
  // A logarithm grows by as much in the second hundredfold as in the first.
  double ten = time_among_more(10), thousand = time_among_more(1000 - 10);
  report_within("  among 1,000", thousand, "ns", "among 10", ten);
  report_within("  among 100,000", time_among_more(100000 - 1000), "ns", "among 1,000", thousand);
}
