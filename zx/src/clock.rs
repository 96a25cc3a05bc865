//! Clocks: timelines that a maintainer sets and steers.

use crate::*;

object_type! {
    /// A timeline derived from the monotonic one, or from the boot one.
    Clock
}

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct ClockOpts: u64 {
        const MONOTONIC = sys::ZX_CLOCK_OPT_MONOTONIC;
        const CONTINUOUS = sys::ZX_CLOCK_OPT_CONTINUOUS;
        const AUTO_START = sys::ZX_CLOCK_OPT_AUTO_START;
        const BOOT = sys::ZX_CLOCK_OPT_BOOT;
        const MAPPABLE = sys::ZX_CLOCK_OPT_MAPPABLE;
    }
}

pub type ClockDetails = sys::zx_clock_details_v1_t;

const fn args_version(version: u64) -> u64 {
    version << sys::ZX_CLOCK_ARGS_VERSION_SHIFT
}

impl Clock {
    /// Makes a clock that never reads earlier than `backstop`.
    pub fn create(options: ClockOpts, backstop: Option<Time>) -> Result<Self, Status> {
        let args = sys::zx_clock_create_args_v1_t {
            backstop_time: backstop.unwrap_or(Time::ZERO).into_nanos(),
        };
        // SAFETY: `args` is of the version named, and `out` is writable.
        created(|out| unsafe {
            sys::zx_clock_create(options.bits() | args_version(1), (&raw const args).cast(), out)
        })
    }

    pub fn read(&self) -> Result<Time, Status> {
        // SAFETY: `now` is writable.
        output(|now| unsafe { sys::zx_clock_read(self.raw_handle(), now) }).map(Time::from_nanos)
    }

    pub fn get_details(&self) -> Result<ClockDetails, Status> {
        // SAFETY: `details` is of the version named.
        output(|details: *mut ClockDetails| unsafe {
            sys::zx_clock_get_details(self.raw_handle(), args_version(1), details.cast())
        })
    }

    pub fn update(&self, update: ClockUpdate) -> Result<(), Status> {
        let options = update.options | args_version(2);
        // SAFETY: the arguments are of the version named.
        ok(unsafe {
            sys::zx_clock_update(self.raw_handle(), options, (&raw const update.args).cast())
        })
    }
}

/// The changes to make to a clock, at once.
#[derive(Clone, Copy, Debug, Default)]
pub struct ClockUpdate {
    options: u64,
    args: sys::zx_clock_update_args_v2_t,
}

impl ClockUpdate {
    pub fn builder() -> Self {
        Self::default()
    }

    /// The clock reads `synthetic_value` when the update is applied.
    pub fn approximate_value(mut self, synthetic_value: Time) -> Self {
        self.options |= sys::ZX_CLOCK_UPDATE_OPTION_SYNTHETIC_VALUE_VALID;
        self.args.synthetic_value = synthetic_value.into_nanos();
        self
    }

    /// The clock reads `synthetic_value` when its reference reads `reference_value`.
    pub fn absolute_value(mut self, reference_value: Time, synthetic_value: Time) -> Self {
        self.options |= sys::ZX_CLOCK_UPDATE_OPTION_REFERENCE_VALUE_VALID;
        self.args.reference_value = reference_value.into_nanos();
        self.approximate_value(synthetic_value)
    }

    pub fn rate_adjust(mut self, parts_per_million: i32) -> Self {
        self.options |= sys::ZX_CLOCK_UPDATE_OPTION_RATE_ADJUST_VALID;
        self.args.rate_adjust = parts_per_million;
        self
    }

    pub fn error_bounds(mut self, nanos: u64) -> Self {
        self.options |= sys::ZX_CLOCK_UPDATE_OPTION_ERROR_BOUND_VALID;
        self.args.error_bound = nanos;
        self
    }

    pub fn build(self) -> Self {
        self
    }
}
