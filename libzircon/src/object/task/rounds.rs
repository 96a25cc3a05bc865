//! When to look for what Linux does not announce.
//!
//! The next look is as far off as the system's last wake-up is past. So a busy system is looked at
//! four times a second, and an idle one fifteen times in its first hour.

use std::sync::atomic::{AtomicI64, AtomicU32, Ordering};

use crate::arena::Context;
use crate::host::clock;
use crate::prelude::*;

const SHORTEST_INTERVAL: zx_duration_t = 250_000_000;

/// Those in line wait another shortest interval for each this many threads, which bounds their cost.
const THREADS_PER_INTERVAL: u32 = 64;

/// Only a hint, so it takes no lock.
#[repr(C)]
#[derive(Default)]
pub struct Rounds {
    last_stir: AtomicI64,
    rings_by_then: AtomicU32,
}

impl Rounds {
    /// For whoever does the warden's work: the time until the next round.
    pub fn complete(&self) -> zx_duration_t {
        self.interval_after(Context::rings(), clock::monotonic())
    }

    /// For a thread in line: when to look whether the warden is stopped.
    pub fn next_check(&self) -> zx_instant_mono_t {
        let now = clock::monotonic();
        let crowd = i64::from(Context::high_water() / THREADS_PER_INTERVAL);
        now + self.interval(now) + crowd * SHORTEST_INTERVAL
    }

    /// A process has come, and the warden may not be running to see it.
    pub fn note_arrival(&self) {
        self.last_stir.store(clock::monotonic(), Ordering::Relaxed);
    }

    fn interval_after(&self, rings: u32, now: zx_instant_mono_t) -> zx_duration_t {
        if self.rings_by_then.swap(rings, Ordering::Relaxed) != rings {
            self.last_stir.store(now, Ordering::Relaxed);
        }
        self.interval(now)
    }

    fn interval(&self, now: zx_instant_mono_t) -> zx_duration_t {
        SHORTEST_INTERVAL.max(now - self.last_stir.load(Ordering::Relaxed))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounds_die_away_in_an_idle_system_and_resume_in_a_busy_one() {
        const HOUR: zx_duration_t = 3_600_000_000_000;
        let rounds = Rounds::default();
        let times =
            std::iter::successors(Some(HOUR), |&now| Some(now + rounds.interval_after(7, now)));
        assert_eq!(times.take_while(|&now| now < 2 * HOUR).count(), 15);
        assert_eq!(rounds.interval_after(8, 3 * HOUR), SHORTEST_INTERVAL);
    }
}
