// <lib/zx/time.h>: durations, instants and ticks. Their arithmetic saturates.

#pragma once

#include <zircon/availability.h>
#include <zircon/syscalls.h>
#include <zircon/time.h>
#include <zircon/types.h>

#include <compare>
#include <ctime>
#include <limits>

namespace zx {
namespace internal {

// A signed count, which compares only with its own kind.
template <typename Self>
class quantity {
 public:
  constexpr quantity() = default;
  explicit constexpr quantity(int64_t count) : count_(count) {}

  static constexpr Self infinite() { return Self(ZX_TIME_INFINITE); }
  static constexpr Self infinite_past() { return Self(ZX_TIME_INFINITE_PAST); }

  constexpr int64_t get() const { return count_; }

  friend constexpr bool operator==(Self a, Self b) { return a.get() == b.get(); }
  friend constexpr std::strong_ordering operator<=>(Self a, Self b) { return a.get() <=> b.get(); }

  friend constexpr Self& operator+=(Self& a, const auto& b) { return a = a + b; }
  friend constexpr Self& operator-=(Self& a, const auto& b) { return a = a - b; }
  friend constexpr Self& operator*=(Self& a, const auto& b) { return a = a * b; }
  friend constexpr Self& operator/=(Self& a, const auto& b) { return a = a / b; }
  friend constexpr Self& operator%=(Self& a, const auto& b) { return a = a % b; }

 protected:
  int64_t count_ = 0;
};

}  // namespace internal

class duration final : public internal::quantity<duration> {
 public:
  using quantity::quantity;
  explicit constexpr duration(std::timespec span) : quantity(zx_duration_from_timespec(span)) {}

  constexpr int64_t to_nsecs() const { return get(); }
  constexpr int64_t to_usecs() const { return to_nsecs() / 1000; }
  constexpr int64_t to_msecs() const { return to_usecs() / 1000; }
  constexpr int64_t to_secs() const { return to_msecs() / 1000; }
  constexpr int64_t to_mins() const { return to_secs() / 60; }
  constexpr int64_t to_hours() const { return to_mins() / 60; }
  constexpr std::timespec to_timespec() const { return zx_timespec_from_duration(get()); }
};

constexpr duration operator+(duration a, duration b) {
  return duration(zx_duration_add_duration(a.get(), b.get()));
}
constexpr duration operator-(duration a, duration b) {
  return duration(zx_duration_sub_duration(a.get(), b.get()));
}
constexpr duration operator-(duration a) { return duration() - a; }
constexpr duration operator*(duration a, int64_t n) {
  return duration(zx_duration_mul_int64(a.get(), n));
}
constexpr duration operator*(int64_t n, duration a) { return a * n; }
constexpr duration operator/(duration a, int64_t n) { return duration(a.get() / n); }
constexpr duration operator%(duration a, int64_t n) { return duration(a.get() % n); }
constexpr int64_t operator/(duration a, duration b) { return a.get() / b.get(); }
constexpr int64_t operator%(duration a, duration b) { return a.get() % b.get(); }

constexpr duration nsec(int64_t count) { return duration(count); }
constexpr duration usec(int64_t count) { return nsec(count) * 1000; }
constexpr duration msec(int64_t count) { return usec(count) * 1000; }
constexpr duration sec(int64_t count) { return msec(count) * 1000; }
constexpr duration min(int64_t count) { return sec(count) * 60; }
constexpr duration hour(int64_t count) { return min(count) * 60; }

template <zx_clock_t Timeline>
class basic_time final : public internal::quantity<basic_time<Timeline>> {
 public:
  using basic_time::quantity::quantity;
  explicit constexpr basic_time(std::timespec instant)
      : basic_time(zx_time_from_timespec(instant)) {}

  zx_time_t* get_address() { return &this->count_; }
  constexpr std::timespec to_timespec() const { return zx_timespec_from_time(this->get()); }

  friend constexpr basic_time operator+(basic_time a, duration b) {
    return basic_time(zx_time_add_duration(a.get(), b.get()));
  }
  friend constexpr basic_time operator+(duration a, basic_time b) { return b + a; }
  friend constexpr basic_time operator-(basic_time a, duration b) {
    return basic_time(zx_time_sub_duration(a.get(), b.get()));
  }
  friend constexpr duration operator-(basic_time a, basic_time b) {
    return duration(zx_time_sub_time(a.get(), b.get()));
  }
};

template <zx_clock_t Timeline>
class basic_ticks final : public internal::quantity<basic_ticks<Timeline>> {
 public:
  using basic_ticks::quantity::quantity;

  static basic_ticks now() {
    return basic_ticks(Timeline == ZX_CLOCK_BOOT ? zx_ticks_get_boot() : zx_ticks_get());
  }
  static basic_ticks per_second() { return basic_ticks(zx_ticks_per_second()); }

  friend constexpr basic_ticks operator+(basic_ticks a, basic_ticks b) {
    return basic_ticks(zx_ticks_add_ticks(a.get(), b.get()));
  }
  friend constexpr basic_ticks operator-(basic_ticks a, basic_ticks b) {
    return basic_ticks(zx_ticks_sub_ticks(a.get(), b.get()));
  }
  friend constexpr basic_ticks operator*(basic_ticks a, uint64_t n) {
    return basic_ticks(zx_ticks_mul_int64(a.get(), n > INT64_MAX ? INT64_MAX : int64_t(n)));
  }
  friend constexpr basic_ticks operator/(basic_ticks a, uint64_t n) {
    return basic_ticks(int64_t(uint64_t(a.get()) / n));
  }
  friend constexpr basic_ticks operator%(basic_ticks a, uint64_t n) {
    return basic_ticks(int64_t(uint64_t(a.get()) % n));
  }
  friend constexpr uint64_t operator/(basic_ticks a, basic_ticks b) {
    return uint64_t(a.get() / b.get());
  }
  friend constexpr uint64_t operator%(basic_ticks a, basic_ticks b) {
    return uint64_t(a.get() % b.get());
  }
};

using time_monotonic = basic_time<ZX_CLOCK_MONOTONIC>;
using time_boot = basic_time<ZX_CLOCK_BOOT>;
using time = time_monotonic;
using ticks_monotonic = basic_ticks<ZX_CLOCK_MONOTONIC>;
using ticks_boot = basic_ticks<ZX_CLOCK_BOOT>;
using ticks = ticks_monotonic;

inline time deadline_after(duration delay) { return time(zx_deadline_after(delay.get())); }
inline zx_status_t nanosleep(time deadline) { return zx_nanosleep(deadline.get()); }

}  // namespace zx
