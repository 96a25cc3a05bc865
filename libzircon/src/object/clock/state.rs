//! What a clock reads, and the rules for changing that.

use crate::host::clock::{self, Timeline};
use crate::prelude::*;

const MILLION: u32 = 1_000_000;

/// A line from a reference timeline to the clock's own, and its history.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct State {
    options: u64,
    backstop: zx_time_t,
    /// Its rate is zero until the clock has started.
    line: zx_clock_transformation_t,
    error_bound: u64,
    value_updated: zx_ticks_t,
    rate_updated: zx_ticks_t,
    error_bound_updated: zx_ticks_t,
    generation: u32,
}

/// The changes that one call asks for.
#[derive(Clone, Copy, Default)]
pub struct Update {
    pub value: Option<zx_time_t>,
    /// The reference time at which the value or the rate takes effect, if that is not now.
    pub reference: Option<zx_time_t>,
    pub rate_adjust_ppm: Option<i32>,
    pub error_bound: Option<u64>,
    /// The first version of the arguments has looser rules for monotonic clocks.
    pub is_first_version: bool,
}

impl State {
    pub fn new(options: u64, backstop: zx_time_t) -> Result<Self> {
        let mut state = Self {
            options,
            backstop,
            line: line(0, backstop, 0, 1),
            error_bound: ZX_CLOCK_UNKNOWN_ERROR,
            value_updated: 0,
            rate_updated: 0,
            error_bound_updated: 0,
            generation: 0,
        };
        let coherent = state.has(ZX_CLOCK_OPT_MONOTONIC) || !state.has(ZX_CLOCK_OPT_CONTINUOUS);
        require(
            options & !ZX_CLOCK_OPTS_ALL == 0 && coherent && backstop >= 0,
            Status::INVALID_ARGS,
        )?;
        if state.has(ZX_CLOCK_OPT_AUTO_START) {
            let now = state.timeline().now();
            require(backstop <= now, Status::INVALID_ARGS)?;
            state = Self { line: line(0, 0, 1, 1), value_updated: now, rate_updated: now, ..state };
        }
        Ok(state)
    }

    pub fn has(&self, option: u64) -> bool {
        self.options & option != 0
    }

    pub fn is_started(&self) -> bool {
        self.line.rate.synthetic_ticks != 0
    }

    pub fn read(&self) -> zx_time_t {
        self.value_at(self.timeline().now())
    }

    pub fn details(&self) -> zx_clock_details_v1_t {
        // A tick is a nanosecond, so the two lines differ only in that one is in lowest terms.
        let zx_clock_rate_t { synthetic_ticks, reference_ticks } = self.line.rate;
        let common = greatest_common_divisor(synthetic_ticks, reference_ticks);
        let rate = zx_clock_rate_t {
            synthetic_ticks: synthetic_ticks / common,
            reference_ticks: reference_ticks / common,
        };
        zx_clock_details_v1_t {
            options: self.options,
            backstop_time: self.backstop,
            reference_ticks_to_synthetic: zx_clock_transformation_t { rate, ..self.line },
            reference_to_synthetic: self.line,
            error_bound: self.error_bound,
            query_ticks: self.timeline().now(),
            last_value_update_ticks: self.value_updated,
            last_rate_adjust_update_ticks: self.rate_updated,
            last_error_bounds_update_ticks: self.error_bound_updated,
            generation_counter: self.generation,
            ..Default::default()
        }
    }

    /// The state after `update`, if that is allowed.
    pub fn updated(&self, update: Update) -> Result<Self> {
        self.check_permits(update)?;
        let now = self.timeline().now();
        // Programs know the generation as a sequence lock's count, which goes up in twos.
        let mut next = Self { generation: self.generation.wrapping_add(2), ..*self };
        if let Some(line) = self.line_after(update, now) {
            next.line = line;
            let goes_back =
                self.has(ZX_CLOCK_OPT_MONOTONIC) && next.value_at(now) < self.value_at(now);
            require(!goes_back && next.value_at(now) >= self.backstop, Status::INVALID_ARGS)?;
        }
        if update.value.is_some() {
            next.value_updated = now;
        }
        if update.rate_adjust_ppm.is_some() || !self.is_started() {
            next.rate_updated = now;
        }
        if let Some(error_bound) = update.error_bound {
            (next.error_bound, next.error_bound_updated) = (error_bound, now);
        }
        Ok(next)
    }

    /// The update that would make this clock agree with the host's calendar time, unless it does.
    /// Linux slews all of its clocks alike, so they part only when somebody sets the date.
    pub fn correction_to_host(&self) -> Option<Update> {
        const TOLERANCE: zx_duration_t = 1000;
        let (before, utc, after) = (self.timeline().now(), clock::utc(), self.timeline().now());
        let agrees =
            self.value_at(before) - TOLERANCE <= utc && utc <= self.value_at(after) + TOLERANCE;
        let reference = Some(before.midpoint(after));
        (!agrees).then(|| Update { value: Some(utc), reference, ..Update::default() })
    }

    fn check_permits(&self, update: Update) -> Result<()> {
        let (sets, adjusts) = (update.value.is_some(), update.rate_adjust_ppm.is_some());
        let anchored = update.reference.is_some();
        require(
            !anchored || (!update.is_first_version && (sets || adjusts)),
            Status::INVALID_ARGS,
        )?;
        if !self.is_started() {
            return require(sets, Status::BAD_STATE);
        }
        require(!(sets && self.has(ZX_CLOCK_OPT_CONTINUOUS)), Status::INVALID_ARGS)?;
        // Whether any other change keeps a clock monotonic would depend on when it arrived.
        let predictable = sets == anchored && !(sets && adjusts);
        let is_strict = self.has(ZX_CLOCK_OPT_MONOTONIC) && !update.is_first_version;
        require(predictable || !is_strict, Status::INVALID_ARGS)
    }

    /// The new line, unless the old one serves. Redrawing it for nothing would add rounding errors.
    fn line_after(&self, update: Update, now: zx_time_t) -> Option<zx_clock_transformation_t> {
        let old = if self.is_started() { self.line.rate } else { rate(1, 1) };
        let new = update
            .rate_adjust_ppm
            .map_or(old, |ppm| rate(MILLION.wrapping_add_signed(ppm), MILLION));
        let same_rate = u64::from(new.synthetic_ticks) * u64::from(old.reference_ticks)
            == u64::from(old.synthetic_ticks) * u64::from(new.reference_ticks);
        if same_rate && update.value.is_none() && update.reference.is_none() {
            return None;
        }
        let reference = update.reference.unwrap_or(now);
        let value = update.value.unwrap_or_else(|| self.value_at(reference));
        Some(line(reference, value, new.synthetic_ticks, new.reference_ticks))
    }

    /// Rounds down, and saturates.
    fn value_at(&self, reference: zx_time_t) -> zx_time_t {
        let zx_clock_transformation_t { reference_offset, synthetic_offset, rate } = self.line;
        let elapsed = i128::from(reference) - i128::from(reference_offset);
        let scaled =
            (elapsed * i128::from(rate.synthetic_ticks)).div_euclid(rate.reference_ticks.into());
        (scaled + i128::from(synthetic_offset)).clamp(i64::MIN.into(), i64::MAX.into()) as i64
    }

    fn timeline(&self) -> Timeline {
        if self.has(ZX_CLOCK_OPT_BOOT) { Timeline::Boot } else { Timeline::Monotonic }
    }
}

fn line(reference: zx_time_t, value: zx_time_t, rise: u32, run: u32) -> zx_clock_transformation_t {
    zx_clock_transformation_t {
        reference_offset: reference,
        synthetic_offset: value,
        rate: rate(rise, run),
    }
}

fn rate(synthetic_ticks: u32, reference_ticks: u32) -> zx_clock_rate_t {
    zx_clock_rate_t { synthetic_ticks, reference_ticks }
}

fn greatest_common_divisor(a: u32, b: u32) -> u32 {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}
