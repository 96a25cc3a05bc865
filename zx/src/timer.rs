//! Timers: objects that are signalled at a deadline.

use crate::*;

object_type! {
    /// A timer on the monotonic timeline.
    Timer
}

pub type TimerInfo = sys::zx_info_timer_t;

impl Timer {
    /// # Panics
    ///
    /// If the job's policy forbids it, or the kernel is out of memory.
    pub fn create() -> Self {
        Self::try_create().expect("a timer can be created")
    }

    pub fn try_create() -> Result<Self, Status> {
        // SAFETY: `out` is writable.
        created(|out| unsafe { sys::zx_timer_create(0, sys::ZX_CLOCK_MONOTONIC, out) })
    }

    /// Clears `TIMER_SIGNALED`, and asserts it within `slack` of `deadline`.
    pub fn set(&self, deadline: Time, slack: Duration) -> Result<(), Status> {
        // SAFETY: no pointers are passed.
        ok(unsafe {
            sys::zx_timer_set(self.raw_handle(), deadline.into_nanos(), slack.into_nanos())
        })
    }

    pub fn cancel(&self) -> Result<(), Status> {
        // SAFETY: no pointers are passed.
        ok(unsafe { sys::zx_timer_cancel(self.raw_handle()) })
    }

    pub fn info(&self) -> Result<TimerInfo, Status> {
        get_info(self.raw_handle(), sys::ZX_INFO_TIMER)
    }
}
