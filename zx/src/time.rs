//! Instants and durations, in nanoseconds. Their arithmetic saturates, as the C helpers' does.

use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};

use crate::*;

/// An instant: on the monotonic timeline, unless it came from a [`Clock`].
#[repr(transparent)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time(sys::zx_time_t);

pub type MonotonicInstant = Time;

#[repr(transparent)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Duration(sys::zx_duration_t);

impl Time {
    pub const INFINITE: Self = Self(sys::ZX_TIME_INFINITE);
    pub const INFINITE_PAST: Self = Self(sys::ZX_TIME_INFINITE_PAST);
    pub const ZERO: Self = Self(0);

    pub fn get_monotonic() -> Self {
        // SAFETY: the call takes nothing.
        Self(unsafe { sys::zx_clock_get_monotonic() })
    }

    /// The time since boot, with the time spent suspended.
    pub fn get_boot() -> Self {
        // SAFETY: the call takes nothing.
        Self(unsafe { sys::zx_clock_get_boot() })
    }

    /// The deadline that is `duration` from now.
    pub fn after(duration: Duration) -> Self {
        // SAFETY: no pointers are passed.
        Self(unsafe { sys::zx_deadline_after(duration.0) })
    }

    /// Blocks until this instant.
    pub fn sleep(self) {
        // SAFETY: no pointers are passed.
        unsafe { sys::zx_nanosleep(self.0) };
    }

    pub const fn from_nanos(nanos: i64) -> Self {
        Self(nanos)
    }

    pub const fn into_nanos(self) -> i64 {
        self.0
    }
}

macro_rules! units {
    ($($unit:ident $from:ident $into:ident = $nanos:expr;)*) => {
        impl Duration {$(
            pub const fn $from(count: i64) -> Self {
                Self(count.saturating_mul($nanos))
            }

            pub const fn $into(self) -> i64 {
                self.0.wrapping_div($nanos)
            }
        )*}

        /// Lets a duration be written as `5.seconds()`.
        pub trait DurationNum: Sized {
            $(fn $unit(self) -> Duration;)*
        }

        impl DurationNum for i64 {$(
            fn $unit(self) -> Duration {
                Duration::$from(self)
            }
        )*}
    };
}

units! {
    nanos from_nanos into_nanos = 1;
    micros from_micros into_micros = 1_000;
    millis from_millis into_millis = 1_000_000;
    seconds from_seconds into_seconds = 1_000_000_000;
    minutes from_minutes into_minutes = 60_000_000_000;
    hours from_hours into_hours = 3_600_000_000_000;
}

impl Duration {
    pub const INFINITE: Self = Self(i64::MAX);
    pub const INFINITE_PAST: Self = Self(i64::MIN);
    pub const ZERO: Self = Self(0);

    pub fn sleep(self) {
        Time::after(self).sleep();
    }
}

impl From<std::time::Duration> for Duration {
    fn from(duration: std::time::Duration) -> Self {
        Self(i64::try_from(duration.as_nanos()).unwrap_or(i64::MAX))
    }
}

macro_rules! shifts_by_duration {
    ($($name:ident)*) => {$(
        impl Add<Duration> for $name {
            type Output = Self;

            fn add(self, duration: Duration) -> Self {
                Self(self.0.saturating_add(duration.0))
            }
        }

        impl Sub<Duration> for $name {
            type Output = Self;

            fn sub(self, duration: Duration) -> Self {
                Self(self.0.saturating_sub(duration.0))
            }
        }

        impl AddAssign<Duration> for $name {
            fn add_assign(&mut self, duration: Duration) {
                *self = *self + duration;
            }
        }

        impl SubAssign<Duration> for $name {
            fn sub_assign(&mut self, duration: Duration) {
                *self = *self - duration;
            }
        }
    )*};
}

shifts_by_duration!(Time Duration);

impl Sub for Time {
    type Output = Duration;

    fn sub(self, earlier: Self) -> Duration {
        Duration(self.0.saturating_sub(earlier.0))
    }
}

impl Mul<i64> for Duration {
    type Output = Self;

    fn mul(self, factor: i64) -> Self {
        Self(self.0.saturating_mul(factor))
    }
}

impl Div<i64> for Duration {
    type Output = Self;

    fn div(self, divisor: i64) -> Self {
        Self(self.0.saturating_div(divisor))
    }
}

impl Neg for Duration {
    type Output = Self;

    fn neg(self) -> Self {
        Self(self.0.saturating_neg())
    }
}

pub fn ticks_get() -> sys::zx_ticks_t {
    // SAFETY: the call takes nothing.
    unsafe { sys::zx_ticks_get() }
}

pub fn ticks_per_second() -> sys::zx_ticks_t {
    // SAFETY: the call takes nothing.
    unsafe { sys::zx_ticks_per_second() }
}
