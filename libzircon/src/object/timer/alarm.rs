//! Waking on time.
//!
//! A timer's waiter is woken by the service thread, which must be woken first. To hide that second
//! delay, the thread asks to wake early by as much as Linux has lately been late.

use crate::host::clock;
use crate::prelude::*;

/// Bounds the time spent spinning when Linux is prompt after all.
const LONGEST_LEAD: zx_duration_t = 100_000;

#[derive(Default)]
pub struct Alarm {
    /// Tends to the median of the recent delays.
    lead: zx_duration_t,
}

impl Alarm {
    /// Returns at `time`, or sooner if `sleep` does so without timing out.
    pub fn wait_until(
        &mut self,
        time: zx_instant_mono_t,
        sleep: impl FnOnce(zx_instant_mono_t) -> Result<()>,
    ) {
        let early = if time == ZX_TIME_INFINITE { time } else { time - self.lead };
        if !clock::has_passed(early) {
            if sleep(early).is_ok() {
                return;
            }
            let step = 1000 + self.lead / 16;
            let change = if clock::has_passed(time) { step } else { -step };
            self.lead = (self.lead + change).clamp(0, LONGEST_LEAD);
        }
        while !clock::has_passed(time) {
            std::hint::spin_loop();
        }
    }
}
