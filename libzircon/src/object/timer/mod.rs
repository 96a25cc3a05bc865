//! Timers: a signal that rises at a deadline.

pub mod alarm;
pub mod schedule;

use schedule::Schedule;

use super::prelude::*;
use crate::arena::{Branches, Ordered};
use crate::host::clock::Timeline;

#[repr(C)]
pub struct Timer {
    pub(super) object: Object,
    slack_mode: u32,
    timeline: Timeline,
    /// Where it is armed, if it is. This and the deadline change under both locks.
    schedule: Link<Schedule>,
    branches: Branches<Timer>,
    deadline: Field<zx_time_t>,
    /// Slack permits a timer to be early or late, and none needs to be.
    slack: Field<zx_duration_t>,
}

impl Ordered for Timer {
    type Key = zx_time_t;

    fn key(&self) -> zx_time_t {
        self.deadline.get()
    }

    fn branches(&self) -> &Branches<Self> {
        &self.branches
    }
}

/// What must happen outside a transaction that tried to set a timer.
pub enum FollowUp {
    Nothing,
    /// Ring the system's bell, for the warden expects no timer this soon.
    AlertWarden,
    /// Nothing was changed. Call [`Schedule::open`] and try again.
    OpenSchedule,
}

impl Timer {
    pub fn create(tx: &Txn, slack_mode: u32, timeline: Timeline) -> Result<&'static Self> {
        Object::create(tx, Signals::NONE, |object| Self {
            object,
            slack_mode,
            timeline,
            schedule: Link::default(),
            branches: Branches::default(),
            deadline: Field::new(0),
            slack: Field::new(0),
        })
    }

    pub fn set(&self, tx: &Txn, deadline: zx_time_t, slack: zx_duration_t) -> Result<FollowUp> {
        if deadline <= self.timeline.now() {
            self.cancel(tx)?;
            return self.fire(tx).map(|()| FollowUp::Nothing);
        }
        let Some(schedule) = Schedule::of_caller(tx)? else { return Ok(FollowUp::OpenSchedule) };
        self.cancel(tx)?;
        self.deadline.set(tx, deadline);
        self.slack.set(tx, slack);
        self.schedule.point_to(tx, schedule);
        schedule.add(tx, self)
    }

    pub fn cancel(&self, tx: &Txn) -> Result<()> {
        self.disarm(tx)?;
        self.update_signals(tx, Signals::TIMER_SIGNALED, Signals::NONE)
    }

    pub fn info(&self) -> zx_info_timer_t {
        let armed = self.schedule.get().is_some();
        zx_info_timer_t {
            options: self.slack_mode,
            clock_id: self.timeline as zx_clock_t,
            deadline: if armed { self.deadline.get() } else { 0 },
            slack: if armed { self.slack.get() } else { 0 },
        }
    }

    fn fire(&self, tx: &Txn) -> Result<()> {
        self.lock(tx)?;
        self.disarm(tx)?;
        self.update_signals(tx, Signals::NONE, Signals::TIMER_SIGNALED)
    }

    fn disarm(&self, tx: &Txn) -> Result<()> {
        self.schedule.take(tx).map_or(Ok(()), |schedule| schedule.remove(tx, self))
    }

    /// When the monotonic clock will reach the deadline, unless the host is suspended first.
    fn due(&self) -> zx_instant_mono_t {
        self.timeline.to_monotonic(self.deadline.get())
    }
}

impl Behavior for Timer {
    /// A schedule holds no reference, so a timer leaves it now.
    fn on_zero_handles(&self, tx: &Txn) -> Result<()> {
        self.disarm(tx)
    }
}
